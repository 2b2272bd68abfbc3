"""The layers of one display, composed into its frame."""

from collections.abc import Sequence

from ledchain.core.graphics.frames import Frame
from ledchain.core.layers.effect_runner import DrawingRunner
from ledchain.core.layers.running_transition import OutgoingPicture, Window
from ledchain.core.layers.view import LayerView
from ledchain.core.util.timing import AT_ONCE, NEVER


class Compositor:
    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.due = AT_ONCE
        """When `draw` must next be called."""
        self._topmost_first: list[LayerView] = []
        self._with_transitions: list[LayerView] = []
        self.shown: list[LayerView] = []
        self.alone: DrawingRunner | None = None
        """A layer that is all there is to draw. Clear this when any layer comes or goes."""

    def put_on_top(self, layer: DrawingRunner, window: Window) -> LayerView:
        sheet = LayerView(layer, self.frame, window, len(self._topmost_first))
        self._topmost_first.insert(0, sheet)
        if layer.cue.spec.transition:
            self._with_transitions.append(sheet)
        return sheet

    def draw(self, t: float) -> None:
        """Draw from the topmost layer that hides everything, upward."""
        if (layer := self.alone) and (picture := layer.result(t)) is not None:
            self.frame[...] = picture
            self.due = layer.due
            return
        remnants: Sequence[OutgoingPicture] = ()
        if self._with_transitions:
            remnants = [sheet.remnant() for sheet in reversed(self.shown) if not sheet.cue.on]
        due = NEVER
        shown = []
        for sheet in self._topmost_first:
            if sheet.cue.on:
                drawn = sheet.draw(t, remnants)
                if sheet.due < due:
                    due = sheet.due
                if drawn:
                    shown.append(sheet)
                    if sheet.hides_all:
                        break
        else:
            self.frame.fill(0)
        for sheet in reversed(shown):
            sheet.paint(t)
        for sheet in self._with_transitions:
            if sheet not in shown:
                sheet.forget()
        self.due = due
        self.shown = shown
        top = next((sheet for sheet in self._topmost_first if sheet.cue.on), None)
        plain = top and top.is_plain and shown == [top] and not self._with_transitions
        self.alone = top.layer if top and plain else None

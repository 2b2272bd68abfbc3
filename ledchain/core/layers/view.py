"""A layer's place in a display's frame."""

from collections.abc import Sequence

import numpy as np

from ledchain.core.graphics.blending import blended
from ledchain.core.graphics.frames import Frame
from ledchain.core.graphics.transitions import Transition
from ledchain.core.layers.effect_runner import DrawingRunner
from ledchain.core.layers.running_transition import OutgoingPicture, RunningTransition, Window
from ledchain.core.util.timing import NEVER


class LayerView:
    """For each frame, call `draw`, and if that succeeds `paint`."""

    def __init__(self, layer: DrawingRunner, frame: Frame, window: Window, height: int) -> None:
        self.layer = layer
        self.cue = layer.cue
        self.due = NEVER
        self.hides_all = False
        """After `draw`: whether nothing beneath can show."""
        self._window = window
        self._height = height
        self._part = frame[window]
        self._covers_all = self._part.shape == frame.shape and self.cue.spec.blend == "cover"
        spec = self.cue.spec
        self.is_plain = self._covers_all and not (self.cue.flashes or spec.look.live)
        """Whether its effect's picture is the display's frame, whenever it is on top."""
        self.is_plain &= self.cue.opacity == 1
        self._dark = np.broadcast_to(np.uint8(0), self._part.shape)
        self._picture = self._dark  # what the effect drew last
        self._shown = self._dark  # the same, part of the way through a transition
        self._lit = True
        self.came_on = self._was_shown = False
        self._values: object = None
        self._passage: RunningTransition | None = None

    def forget(self) -> None:
        """It isn't shown, so there is nothing to make a transition from."""
        self.came_on = False
        self._was_shown = False
        self._passage = None

    def remnant(self) -> OutgoingPicture:
        cue = self.cue
        picture = np.broadcast_to(self._shown if self._lit else self._dark, self._part.shape).copy()
        has_transition = cue.transition is not None
        return OutgoingPicture(
            picture, self._window, cue.spec.blend, cue.opacity, self._height, has_transition
        )

    def draw(self, t: float, remnants: Sequence[OutgoingPicture]) -> bool:
        """Ask the effect for its picture. `remnants` are of the layers that have just gone off."""
        cue = self.cue
        picture = self.layer.result(t)
        self.due = self.layer.due
        if picture is None:
            return False
        self.hides_all = self._covers_all and cue.opacity == 1
        if cue.flashes:
            self._lit, until = cue.flash(t)
            self.due = min(self.due, until)
        if cue.transition:
            picture = np.broadcast_to(picture, self._part.shape).copy()
            passage = self._new_passage(cue.transition, picture, t, remnants) or self._passage
            self._passage = passage if passage and not passage.is_over(t) else None
            self.came_on = False
            self._was_shown = True
            self._values = cue.values
            if self._passage:
                self.due = t
                self.hides_all &= self._passage.old is not None
        self._picture = picture
        return True

    def _new_passage(
        self, transition: Transition, picture: Frame, t: float, remnants: Sequence[OutgoingPicture]
    ) -> RunningTransition | None:
        if self.came_on:
            old = self._shown if self._was_shown else None
            return RunningTransition(transition, self.cue.since, old, remnants)
        above = [each for each in remnants if each.height > self._height]
        if any(each.had_transition and each.covers(self._window) for each in above):
            return RunningTransition(transition, t, picture, above)
        new_options = self._was_shown and self.cue.values is not self._values
        if new_options and not np.array_equal(picture, self._picture):
            return RunningTransition(transition, t, self._shown)
        return None

    def paint(self, t: float) -> None:
        picture = self._picture
        blend = self.cue.spec.blend
        opacity = self.cue.opacity
        if passage := self._passage:
            canvas = self.layer.canvas
            picture = passage.picture(
                t, picture, self._part, self._window, canvas, (blend, opacity)
            )
        self._shown = picture
        if not self._lit:
            picture = self._dark
        if blend != "cover" or opacity != 1:
            picture = blended(self._part, picture, blend, opacity)
        self._part[...] = picture

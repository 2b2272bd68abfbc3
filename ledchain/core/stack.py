"""The layers of one display, composed into its frame."""

from ledchain.core.frames import Frame
from ledchain.core.layer import DrawingLayer
from ledchain.core.timing import AT_ONCE, NEVER


class Stack:
    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.due = AT_ONCE
        """When `draw` must next be called."""
        self._topmost_first: list[tuple[DrawingLayer, Frame, bool]] = []

    def put_on_top(self, layer: DrawingLayer, part: Frame) -> None:
        """Add a layer that covers `part`, which is a view of the frame."""
        self._topmost_first.insert(0, (layer, part, part.shape == self.frame.shape))

    def draw(self, t: float) -> None:
        """Draw from the topmost layer that covers everything, upward."""
        due, patches = NEVER, []
        for layer, part, covers_all in self._topmost_first:
            if layer.on:
                picture = layer.result(t)
                if layer.due < due:
                    due = layer.due
                if picture is None:
                    continue
                if covers_all:
                    part[...] = picture
                    break
                patches.append((part, picture))
        else:
            self.frame.fill(0)
        while patches:
            part, picture = patches.pop()
            part[...] = picture
        self.due = due

"""A layer's way from one picture to the next."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ledchain.core.graphics.blending import Blend, blended, clear_picture
from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.frames import Frame
from ledchain.core.graphics.transitions import Transition
from ledchain.core.util.timing import SLACK

Window = tuple[slice, slice]


@dataclass(frozen=True)
class OutgoingPicture:
    """The last picture of a layer that has just gone off, and so can't be drawn again."""

    picture: Frame
    window: Window
    blend: Blend
    opacity: float
    height: int
    """Its place in the stack, from the bottom."""
    had_transition: bool

    def covers(self, window: Window) -> bool:
        pairs = zip(self.window, window, strict=True)
        return all(own.start <= other.start and own.stop >= other.stop for own, other in pairs)

    def paint(self, target: Frame, window: Window, blend: Blend, opacity: float) -> None:
        """Put it into the picture of a layer that has this window, blend and opacity."""
        common = [
            (max(own.start, other.start), min(own.stop, other.stop))
            for own, other in zip(self.window, window, strict=True)
        ]
        if any(start >= stop for start, stop in common):
            return
        mine, theirs = (
            tuple(
                slice(start - axis.start, stop - axis.start)
                for (start, stop), axis in zip(common, each, strict=True)
            )
            for each in (self.window, window)
        )
        if (self.blend, self.opacity) == (blend, opacity):  # that layer will blend it as its own
            target[theirs] = self.picture[mine]
        elif blend == "cover":
            target[theirs] = blended(target[theirs], self.picture[mine], self.blend, self.opacity)


@dataclass(frozen=True)
class RunningTransition:
    """One playing of a transition."""

    transition: Transition
    began: float
    old: Frame | None
    """None for a layer that is arriving, which starts from whatever is beneath."""
    remnants: Sequence[OutgoingPicture] = ()

    def is_over(self, t: float) -> bool:
        return not 0 <= t + SLACK - self.began < self.transition.duration

    def picture(
        self,
        t: float,
        new: Frame,
        beneath: Frame,
        window: Window,
        canvas: Canvas,
        look: tuple[Blend, float],
    ) -> Frame:
        old = np.array(clear_picture(beneath, look[0]) if self.old is None else self.old)
        for remnant in self.remnants:
            remnant.paint(old, window, *look)
        progress = max(t - self.began, 0) / self.transition.duration
        return self.transition.between(old, new, progress, canvas)

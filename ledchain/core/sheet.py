"""A layer's place in a display's frame, and the transition that it is in."""

from collections.abc import Sequence

import numpy as np

from ledchain.core.blending import blended, clear_picture
from ledchain.core.frames import Frame
from ledchain.core.layer import DrawingLayer
from ledchain.core.timing import NEVER, SLACK
from ledchain.core.transitions import Transition


class Sheet:
    """For each frame, call `draw`, and if that succeeds `paint`."""

    def __init__(self, layer: DrawingLayer, part: Frame, covers_all: bool) -> None:
        self.layer = layer
        self.cue = layer.cue
        self.due = NEVER
        self.hides_all = False
        """After `draw`: whether nothing beneath can show."""
        self._part = part
        self._covers_all = covers_all and self.cue.spec.blend == "cover"
        self._dark = np.broadcast_to(np.uint8(0), part.shape)
        self._picture = self._dark
        self._lit = True
        self._came_on = False
        self._values: object = None
        self._target: Frame | None = None  # what the effect drew last, if that was shown
        self._shown: Frame | None = None  # the same, part of the way through a transition
        self._moving: Transition | None = None
        self._began = 0.0
        self._old: Frame | None = None  # None for whatever is beneath

    def follow(self, t: float, came_on: bool, first: bool) -> None:
        self.layer.follow(t, came_on)
        self._came_on |= came_on and not first

    def forget(self) -> None:
        """It isn't shown, so there is nothing to make a transition from."""
        self._came_on, self._target, self._shown, self._moving = False, None, None, None

    def draw(self, t: float, departed: Sequence["Sheet"]) -> bool:
        """Ask the effect for its picture. `departed` were shown last time, and are off now."""
        cue, picture = self.cue, self.layer.result(t)
        self.due = self.layer.due
        if picture is None:
            return False
        self._picture = picture
        self.hides_all = self._covers_all and cue.opacity == 1
        if cue.flashes:
            self._lit, until = cue.flash(t)
            self.due = min(self.due, until)
        if cue.transition:
            self._follow_transition(cue.transition, t, departed)
        return True

    def _follow_transition(self, wanted: Transition, t: float, departed: Sequence["Sheet"]) -> None:
        cue, target = self.cue, self._target
        self._picture = self._target = np.broadcast_to(self._picture, self._part.shape).copy()
        new_options = cue.values is not self._values
        uncovered = target is None and any(sheet.cue.transition for sheet in departed)
        if self._came_on or uncovered:
            # What has just gone off can't be drawn again, so its last frame stands in.
            replaces = departed and cue.spec.blend == "cover"
            self._old = self._part.copy() if replaces else self._shown
            self._moving, self._began = wanted, cue.since if self._came_on else t
        elif target is not None and new_options and not np.array_equal(target, self._target):
            self._moving, self._began, self._old = wanted, t, self._shown
        self._came_on, self._values = False, cue.values
        if self._moving and not 0 <= t + SLACK - self._began < self._moving.duration:
            self._moving = None
        if self._moving:
            self.due = t
            self.hides_all &= self._old is not None

    def paint(self, t: float) -> None:
        picture, blend, opacity = self._picture, self.cue.spec.blend, self.cue.opacity
        if moving := self._moving:
            old = clear_picture(self._part, blend) if self._old is None else self._old
            progress = max(t - self._began, 0) / moving.duration
            picture = moving.between(old, picture, progress, self.layer.canvas)
        self._shown = picture
        if not self._lit:
            picture = self._dark
        if blend != "cover" or opacity != 1:
            picture = blended(self._part, picture, blend, opacity)
        self._part[...] = picture

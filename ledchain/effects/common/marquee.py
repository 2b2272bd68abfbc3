"""A picture that passes by, at a cost per frame that doesn't depend on its length."""

import math
import re

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.frames import Direction, Frame, facing_left, turned_back
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.timing import NEVER, NUDGE

_MOST_PIXELS = 64 << 20
_FIGURES = re.compile(r"-?\d+")


def same_message(first: str | None, second: str | None) -> bool:
    """Whether only numbers differ, so that a reader needn't begin again."""
    return _FIGURES.sub("0", first or "") == _FIGURES.sub("0", second or "")


def reading_speed(speed: float | None, canvas: Canvas) -> float:
    """The speed that was given, or one at which text is easy to read."""
    if speed is not None:
        return speed
    return 4.0 if canvas.kind == "digits" else 20.0


class Marquee:
    """Each pass enters from outside, rests once, and is followed by the gap.

    Time is counted in steps, so a rest is some steps in which nothing moves.
    """

    def __init__(
        self,
        picture: Frame,
        canvas: Canvas,
        direction: Direction,
        *,
        speed: float,
        pause: float,
        gap: int | None,
        passes: int = 0,
    ) -> None:
        """`picture` must be as large as the canvas across the way in which it moves."""
        ahead = facing_left(picture, direction)
        self._direction = direction
        self._room = room = canvas.width if direction in ("left", "right") else canvas.height
        length = ahead.shape[1]
        self._period = period = max(length + (room if gap is None else gap), 1)
        self._speed = speed
        self._passes = passes
        self._rest = pause * speed
        # It rests in the middle if it fits, and otherwise with its start at the far edge.
        self._rest_at = (room - max(room - length, 0) // 2 - 1) % period + 1
        if (period + room) * ahead.shape[0] > _MOST_PIXELS:
            raise InvalidValue(
                "it is too long to scroll on a display of this size. Shorten it, or its gap"
            )
        # What shows after n steps of a pass is the window of the ring that starts at n.
        padded = np.zeros((ahead.shape[0], period, *ahead.shape[2:]), np.uint8)
        padded[:, :length] = ahead
        ring = padded.take(np.arange(-room, period), axis=1, mode="wrap")
        ring = facing_left(np.ascontiguousarray(turned_back(ring, direction)), direction)
        first = turned_back(ring[:, :room], direction)
        self._windows = as_strided(
            first, (period, *first.shape), (ring.strides[1], *first.strides), writeable=False
        )
        self._is_steady = not (passes or pause)
        self.due = NEVER
        """When the last frame changes."""
        self._origin_t = 0.0
        self._origin_steps = 0.0

    def start(self, t: float, at_rest: bool = False) -> None:
        self._origin_t = t
        self._origin_steps = self._rest_at * at_rest

    def has_ended(self, t: float) -> bool:
        return bool(self._passes) and self._steps(t) >= self._passes * (self._period + self._rest)

    def carry_on_from(self, before: "Marquee", t: float) -> None:
        """Start where another has got to, so that a new text or speed makes no jump."""
        passes, steps = divmod(before._steps(t), before._period + before._rest)
        if steps > before._rest_at + before._rest:
            steps += self._rest - before._rest
        elif steps > before._rest_at:
            steps = min(steps, self._rest_at + self._rest)
        cycle = self._period + self._rest
        # A shorter picture may have gone by already. Then its pass is still to come.
        self._origin_t = t
        self._origin_steps = passes * cycle + (steps if steps < cycle else 0)

    def _steps(self, t: float) -> float:
        return self._origin_steps + (t - self._origin_t) * self._speed

    def _position(self, t: float) -> tuple[int, float]:
        """How far it has moved, and how many steps of time are left until it moves again."""
        passes, steps = divmod(self._steps(t + NUDGE), self._period + self._rest)
        if self._passes and passes >= self._passes:  # the last pass leaves without another rest
            steps += (passes - self._passes) * (self._period + self._rest)
            passes = self._passes
        elif self._rest and steps >= self._rest_at:
            if steps < self._rest_at + self._rest:
                wait = self._rest_at + self._rest + 1 - steps
                return int(passes) * self._period + self._rest_at, wait
            steps -= self._rest
        return int(passes) * self._period + math.floor(steps), 1 - steps % 1

    def frame(self, t: float) -> Frame:
        if self._is_steady:
            steps = self._origin_steps + (t + NUDGE - self._origin_t) * self._speed
            moved = math.floor(steps)
            wait = 1 - steps % 1
        else:
            moved, wait = self._position(t)
        self.due = t + NUDGE + wait / self._speed if self._speed else NEVER
        window: Frame = self._windows[moved % self._period]
        beyond_last = moved - self._passes * self._period if self._passes else 0
        if moved < self._room or beyond_last > 0:
            window = window.copy()
            ahead = facing_left(window, self._direction)
            ahead[:, : max(self._room - moved, 0)] = 0
            ahead[:, max(self._room - max(beyond_last, 0), 0) :] = 0
            if beyond_last >= self._room:
                self.due = NEVER
        return window

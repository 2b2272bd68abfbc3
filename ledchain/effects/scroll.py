from collections.abc import Iterator

import numpy as np
from pydantic import NonNegativeInt

from ledchain.core.graphics.canvas import Canvas, face_for
from ledchain.core.graphics.frames import Direction, Frame, aligned, placed, tinted
from ledchain.effects.common.bitmaps import Rows, from_rows
from ledchain.effects.common.geometry import refuse_vertical_digits
from ledchain.effects.common.lettering import Lettered
from ledchain.effects.common.marquee import Marquee, reading_speed, same_message
from ledchain.effects.common.quantities import Gap, Pause, Speed
from ledchain.effects.common.wrapping import wrapped


class Scroll(Lettered):
    """Text or a picture that enters from outside, leaves by the far side, and repeats."""

    one_of = ("text", "rows")

    text: str | None = None
    """Going up or down, it is broken into lines at spaces and line ends."""
    rows: Rows | None = None
    """A picture in place of text: strings of `#` and `.`."""
    speed: Speed | None = None
    """By default 20 columns, or 4 digits, a second."""
    direction: Direction = "left"
    pause: Pause = 0.0
    """Seconds of rest in each pass: in the middle if it fits, or else when its start is across."""
    gap: Gap | None = None
    """Dark columns or rows between passes. By default one leaves before the next enters."""
    repeat: NonNegativeInt = 0
    """So many passes of each message, and then dark. 0 is for ever."""

    def check(self, canvas: Canvas) -> Iterator[str]:
        self._new_marquee(canvas)
        if self.speed == 0:
            yield 'with speed = 0 it never comes into view. For still text, use effect = "text"'
        if self.text is not None:
            yield from self._check_text(canvas, self.text)

    def start(self, canvas: Canvas) -> None:
        self._marquee = self._new_marquee(canvas)
        self._message = self.text
        self._stale = False

    def options_changed(self, canvas: Canvas, t: float) -> None:
        self._stale = True

    def draw(self, canvas: Canvas, t: float) -> Frame:
        if self._stale:
            before = self._marquee
            self._marquee = self._new_marquee(canvas)
            # Where passes are counted, a new message gets all of its own.
            if self.repeat and (before.has_ended(t) or not same_message(self._message, self.text)):
                self._marquee.start(t)
            else:
                self._marquee.carry_on_from(before, t)
            self._message = self.text
            self._stale = False
        return tinted(self._marquee.frame(t), self.color)

    def _new_marquee(self, canvas: Canvas) -> Marquee:
        return Marquee(
            self._picture(canvas),
            canvas,
            self.direction,
            speed=reading_speed(self.speed, canvas),
            pause=self.pause,
            gap=self.gap,
            passes=self.repeat,
        )

    def _picture(self, canvas: Canvas) -> Frame:
        refuse_vertical_digits(canvas, self.direction)
        across = self.direction in ("left", "right")
        if self.rows is None:
            return self._set(canvas, self.text or "") if across else self._lines(canvas)
        picture = from_rows(self.rows)
        tall, wide = picture.shape
        if across:
            return placed(picture, wide, canvas.height, y=max(canvas.height - tall, 0) // 2)
        return aligned(picture, canvas.width, "center")

    def _lines(self, canvas: Canvas) -> Frame:
        face = face_for(canvas, self.font, self.font_size)
        lines = wrapped(self.text or "", lambda line: face.strip(line).shape[1] <= canvas.width)
        rows = [
            placed(aligned(face.strip(line), canvas.width, "center"), canvas.width, face.height + 1)
            for line in lines
        ]
        return np.vstack(rows)[:-1]

    def plays_once(self) -> bool:
        return self.repeat > 0

    def next_change(self, t: float) -> float:
        return self._marquee.due

from collections.abc import Iterator

import numpy as np
from pydantic import NonNegativeInt

from ledchain.core.canvas import Canvas
from ledchain.core.fonts import load_font
from ledchain.core.frames import Direction, Frame, aligned, placed, tinted
from ledchain.effects.parts.bitmaps import Rows, from_rows
from ledchain.effects.parts.geometry import refuse_vertical_digits
from ledchain.effects.parts.lettering import Lettered
from ledchain.effects.parts.marquee import Gap, Marquee, Pause, Speed, reading_speed
from ledchain.effects.parts.wrapping import wrapped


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
    """So many passes, and then dark. 0 is for ever."""

    def check(self, canvas: Canvas) -> Iterator[str]:
        refuse_vertical_digits(canvas, self.direction)
        if self.text is not None:
            yield from self._check_text(canvas, self.text)

    def start(self, canvas: Canvas) -> None:
        self._options: object = None

    def draw(self, canvas: Canvas, t: float) -> Frame:
        options = (
            *(self.text, self.rows, self.font, self.font_size, self.color),
            *(self.speed, self.direction, self.pause, self.gap, self.repeat),
        )
        if options != self._options:
            marquee = Marquee(
                tinted(self._picture(canvas), self.color),
                canvas,
                self.direction,
                speed=reading_speed(self.speed, canvas),
                pause=self.pause,
                gap=self.gap,
                passes=self.repeat,
            )
            if self._options:
                marquee.carry_on_from(self._marquee, t)
            self._marquee: Marquee = marquee
            self._options = options
        return self._marquee.frame(t)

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
        face = load_font(self.font, canvas.height, self.font_size)
        lines = wrapped(self.text or "", lambda line: face.strip(line).shape[1] <= canvas.width)
        rows = [
            placed(aligned(face.strip(line), canvas.width, "center"), canvas.width, face.height + 1)
            for line in lines
        ]
        return np.vstack(rows)[:-1]

    def next_change(self, t: float) -> float:
        return self._marquee.next_change(t)

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from ledchain.core.bitmaps import Rows, from_rows
from ledchain.core.canvas import Canvas
from ledchain.core.colors import WHITE, Color
from ledchain.core.effect import Effect
from ledchain.core.fonts import DEFAULT_FONT, FontName, load_font
from ledchain.core.frames import Frame, placed, tinted
from ledchain.core.lettering import check_text
from ledchain.core.timing import next_tick, ticks

_COLUMNS_A_SECOND, _DIGITS_A_SECOND = 20.0, 4.0


class Scroll(Effect):
    """Text or a picture that enters from outside, leaves by the far side, and repeats."""

    one_of = ("text", "rows")

    text: str | None = None
    rows: Rows | None = None
    speed: Annotated[float, Field(ge=0, le=1e6)] | None = None
    direction: Literal["left", "right", "up", "down"] = "left"
    font: FontName = DEFAULT_FONT
    color: Color = WHITE

    def check(self, canvas: Canvas) -> Iterator[str]:
        self._refuse_vertical_digits(canvas)
        if self.text is not None:
            yield from check_text(canvas, self.text, self.font)

    def _refuse_vertical_digits(self, canvas: Canvas) -> None:
        if canvas.kind == "digits" and self.direction in ("up", "down"):
            raise ValueError('digits can scroll only "left" or "right"')

    def start(self, canvas: Canvas) -> None:
        self._options: object = None
        self._rate, self._period, self._origin = 0.0, 1, 0

    def draw(self, canvas: Canvas, t: float) -> Frame:
        options = self.text, self.rows, self.speed, self.direction, self.font, self.color
        if options != self._options:
            self._lay_track(canvas, t)
            self._options = options
        moved = (ticks(t, self._rate) - self._origin) % self._period
        start = moved if self.direction in ("left", "up") else self._period - moved
        if self.direction in ("left", "right"):
            return self._track[:, start : start + canvas.width]
        return self._track[start : start + canvas.height]

    def _lay_track(self, canvas: Canvas, t: float) -> None:
        """Put the picture between two dark screens, so that every frame is a slice."""
        self._refuse_vertical_digits(canvas)
        width, height = canvas.width, canvas.height
        across = self.direction in ("left", "right")
        if self.rows is not None:
            picture = from_rows(self.rows)
        elif across:
            picture = canvas.text(self.text or "", self.font)
        else:
            picture = load_font(self.font).strip(self.text or "")
        tall, wide = picture.shape
        if across:
            period = wide + width
            track = placed(picture, period + width, height, width, max(height - tall, 0) // 2)
        else:
            period = tall + height
            track = placed(picture, width, period + height, max(width - wide, 0) // 2, height)
        self._track = tinted(track, self.color)

        rate = self.speed
        if rate is None:
            rate = _DIGITS_A_SECOND if canvas.kind == "digits" else _COLUMNS_A_SECOND
        if self._options is not None:  # a new text or speed carries on from the same place
            moved = (ticks(t, self._rate) - self._origin) % self._period
            self._origin = ticks(t, rate) - (moved if moved < period else 0)
        self._rate, self._period = rate, period

    def next_change(self, t: float) -> float:
        return next_tick(t, self._rate)

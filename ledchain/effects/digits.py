from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Annotated

from pydantic import Field

from ledchain.core import limits
from ledchain.core.canvas import Canvas
from ledchain.core.colors import WHITE, Color
from ledchain.core.effect import Effect
from ledchain.core.fonts import DEFAULT_FONT, FontName
from ledchain.core.frames import Frame, aligned, tinted
from ledchain.core.lettering import check_marks, check_text, dashes
from ledchain.core.timing import NEVER

_ANY_FLOAT = Context(prec=310 + limits.FORMAT_SIZE, rounding=ROUND_HALF_UP)


class Digits(Effect):
    """A number, right-aligned. One that doesn't fit shows as dashes."""

    value: int | float
    decimals: Annotated[int, Field(ge=0, le=limits.FORMAT_SIZE)] = 0
    zeros: bool = False
    font: FontName = DEFAULT_FONT
    color: Color = WHITE

    def check(self, canvas: Canvas) -> Iterator[str]:
        yield from check_text(canvas, "0", self.font)
        zero = canvas.text(f"{0:.{self.decimals}f}", self.font)
        if zero.shape[1] > canvas.width:
            yield "not even 0 fits, so it will always show dashes. Use fewer decimals"
        else:
            yield from check_marks(canvas, aligned(zero, canvas.width, "right"))

    def draw(self, canvas: Canvas, t: float) -> Frame:
        sign, figures = self._figures()
        strip = canvas.text(sign + figures, self.font)
        spare = canvas.width - strip.shape[1]
        if spare < 0:
            return tinted(dashes(canvas, self.font), self.color)
        if self.zeros and spare:
            step = canvas.text(f"{sign}0{figures}", self.font).shape[1] - strip.shape[1]
            strip = canvas.text(sign + "0" * (spare // step) + figures, self.font)
        return tinted(aligned(strip, canvas.width, "right"), self.color)

    def _figures(self) -> tuple[str, str]:
        if isinstance(self.value, int):
            point = "." + "0" * self.decimals if self.decimals else ""
            return "-" if self.value < 0 else "", f"{abs(self.value)}{point}"
        # Round what a person would write: the float nearest 1.005 lies just below it, and
        # arithmetic leaves noise past the 15th figure.
        written = Decimal(f"{self.value:.15g}" if abs(self.value) < 1e9 else repr(self.value))
        rounded = _ANY_FLOAT.quantize(written, Decimal(f"1e-{self.decimals}"))
        return "-" if rounded < 0 else "", f"{rounded.copy_abs():f}"

    def next_change(self, t: float) -> float:
        return NEVER

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Annotated

from pydantic import Field

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.frames import Frame, tinted
from ledchain.core.graphics.segments import DP
from ledchain.core.util import limits
from ledchain.core.util.colors import WHITE
from ledchain.core.util.timing import NEVER
from ledchain.effects.common.lettering import Lettered

_ANY_FLOAT = Context(prec=310 + limits.FORMAT_SIZE, rounding=ROUND_HALF_UP)


class Digits(Lettered):
    """A number, right-aligned, with halves rounded away from zero. One too wide shows as dashes."""

    value: int | float
    decimals: Annotated[int, Field(ge=0, le=limits.FORMAT_SIZE)] = 0
    zeros: bool = False
    """Whether zeros fill the display at the left."""

    def check(self, canvas: Canvas) -> Iterator[str]:
        yield from self._check_text(canvas, "0123456789-")
        zero = self._set(canvas, f"{0:.{self.decimals}f}")
        if zero.shape[1] > canvas.width:
            fix = "Use fewer decimals" if self.decimals else "Use a smaller font"
            yield f"not even 0 fits, so it will always show dashes. {fix}"
        yield from self._check_marks(canvas, zero)

    def start(self, canvas: Canvas) -> None:
        self._has_half_digit = canvas.kind == "digits" and not canvas.fitted[:DP].all()
        self._pads_text = canvas.kind == "digits" and not self._has_half_digit

    def draw(self, canvas: Canvas, t: float) -> Frame:
        if self._pads_text:  # on digits, padding the text is quicker than moving the picture
            whole = type(self.value) is int and not self.decimals
            text = str(self.value) if whole else "".join(self._figures())
            room = canvas.width + (self.decimals > 0)
            strip = canvas.text(text.zfill(room) if self.zeros else text.rjust(room))
            if strip.shape[1] == canvas.width:
                return strip if self.color == WHITE else tinted(strip, self.color)
        sign, figures = self._figures()
        strip = self._set(canvas, sign + figures)
        if self.zeros and (spare := canvas.width - strip.shape[1]) > 0:
            step = self._set(canvas, f"{sign}0{figures}").shape[1] - strip.shape[1]
            strip = self._set(canvas, sign + "0" * (spare // max(step, 1)) + figures)
        # A leading digit that can show only 1 would turn 35 into 15.
        partial = self._has_half_digit and strip.shape[1] <= canvas.width
        if partial and strip[:DP][~canvas.fitted[:DP, -strip.shape[1] :]].any():
            return self._dashes(canvas)
        return self._whole_or_dashes(canvas, strip, "right")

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

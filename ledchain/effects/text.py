from collections.abc import Iterator

from ledchain.core.canvas import Canvas
from ledchain.core.colors import WHITE, Color
from ledchain.core.effect import Effect
from ledchain.core.fonts import DEFAULT_FONT, FontName
from ledchain.core.frames import Align, Frame, aligned, tinted
from ledchain.core.lettering import check_marks, check_text, dashes
from ledchain.core.messages import shown
from ledchain.core.timing import NEVER


class Text(Effect):
    """Still text."""

    text: str
    align: Align | None = None
    font: FontName = DEFAULT_FONT
    color: Color = WHITE

    def check(self, canvas: Canvas) -> Iterator[str]:
        yield from check_text(canvas, self.text, self.font)
        yield from check_marks(canvas, self._mono(canvas))
        width = canvas.text(self.text, self.font).shape[1]
        if width > canvas.width:
            on_digits = canvas.kind == "digits"
            yield (
                f"{shown(self.text)} needs {width} {'digits' if on_digits else 'columns'} and has "
                f"{canvas.width}, so it will {'show as dashes' if on_digits else 'be cut off'}. "
                'Shorten it, or use effect = "scroll"'
            )

    def draw(self, canvas: Canvas, t: float) -> Frame:
        return tinted(self._mono(canvas), self.color)

    def _mono(self, canvas: Canvas) -> Frame:
        strip = canvas.text(self.text, self.font)
        if canvas.kind != "digits":
            return aligned(strip, canvas.width, self.align or "center")
        if strip.shape[1] > canvas.width:
            return dashes(canvas, self.font)
        return aligned(strip, canvas.width, self.align or "right")

    def next_change(self, t: float) -> float:
        return NEVER

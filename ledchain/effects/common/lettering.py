"""The base of the effects that show text."""

import unicodedata
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from ledchain.core.graphics.canvas import Canvas, face_for
from ledchain.core.graphics.effect import Effect
from ledchain.core.graphics.fonts import Font
from ledchain.core.graphics.fonts.outline import OutlineFace
from ledchain.core.graphics.fonts.spelling import STAND_IN, substitute
from ledchain.core.graphics.frames import Align, Frame, aligned, tinted
from ledchain.core.graphics.segments import COLON, DP
from ledchain.core.util.colors import WHITE, Color
from ledchain.core.util.messages import format_value, join_words, pluralize


class Lettered(Effect):
    works_on = ("matrix", "digits")

    font: Font | None = None
    """`"3x5"`, `"5x7"`, `"bold"` or a font file. By default 5x7, or 3x5 on fewer than 7 rows."""
    font_size: Annotated[int, Field(ge=1, le=256)] | None = None
    """A TrueType font's size in pixels. By default the largest that fits."""
    color: Color = WHITE

    def _set(self, canvas: Canvas, text: str) -> Frame:
        return canvas.text(text, self.font, self.font_size)

    def _whole_or_dashes(self, canvas: Canvas, strip: Frame, align: Align | None = None) -> Frame:
        """A frame of the strip if it fits: a part of a number must never pass for the whole."""
        if strip.shape[1] > canvas.width:
            return self._dashes(canvas)
        return self._framed(canvas, strip, align)

    def _dashes(self, canvas: Canvas) -> Frame:
        step = self._set(canvas, "--").shape[1] - self._set(canvas, "-").shape[1]
        return self._framed(canvas, self._set(canvas, "-" * max(canvas.width // max(step, 1), 1)))

    def _framed(self, canvas: Canvas, strip: Frame, align: Align | None = None) -> Frame:
        if strip.shape[1] != canvas.width:
            usual: Align = "right" if canvas.kind == "digits" else "center"
            strip = aligned(strip, canvas.width, align or usual)
        return strip if self.color == WHITE else tinted(strip, self.color)

    def _check_text(self, canvas: Canvas, text: str) -> Iterator[str]:
        """Warn of what the font can't show of a text."""

        def has(char: str) -> bool:
            return canvas.has_glyph(char, self.font, self.font_size)

        if canvas.kind != "digits":
            face = face_for(canvas, self.font, self.font_size)
            if self.font_size and not isinstance(face, OutlineFace):
                yield "font_size does nothing, since only a TrueType font can be scaled"
            ink = face.strip(text[:200]).astype(bool).sum()
            if self._set(canvas, text[:200]).astype(bool).sum() < ink:
                rows = pluralize(canvas.height, "row")
                yield f"the font is {face.height} rows high, so {rows} will cut it off"
        chars = dict.fromkeys(unicodedata.normalize("NFC", text))
        swaps = {char: substitute(char, has) for char in chars if not (has(char) or char.isspace())}
        if swaps:
            likes = (
                "a stand-in" if each == STAND_IN else format_value(each) for each in swaps.values()
            )
            shows = join_words(dict.fromkeys(likes))
            yield f"there is no glyph for {join_words(map(format_value, swaps))}, so {shows} will show"

    def _check_marks(
        self, canvas: Canvas, strip: Frame, align: Align | None = None
    ) -> Iterator[str]:
        """Warn of a dot or colon with no LED: 1.5 without its dot reads as 15."""
        if canvas.kind != "digits" or strip.shape[1] > canvas.width:
            return
        frame = aligned(strip, canvas.width, align or "right")
        for row, mark in (DP, "decimal point"), (COLON, "colon"):
            for digit in (frame[row].astype(bool) & ~canvas.fitted[row]).nonzero()[0][:1]:
                yield f"no {mark} is wired after digit {digit} (from 0), so it won't show"

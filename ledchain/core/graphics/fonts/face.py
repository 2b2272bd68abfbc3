"""What every font has: glyphs of one height, and a way to set them in a row."""

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ledchain.core.graphics.fonts.line import Cell, Line
from ledchain.core.graphics.fonts.spelling import spell
from ledchain.core.graphics.frames import Frame, placed
from ledchain.core.util.errors import InvalidValue

LARGEST = 1024
"""The most pixels that a glyph may be high or wide."""

_KEPT_GLYPHS = 4096


class Face(ABC):
    """A font at one size."""

    height: int
    top_margin = 0
    """Rows above the capitals, which a display that is too low loses first."""

    def __init__(self) -> None:
        self._cell = lru_cache(maxsize=_KEPT_GLYPHS)(self._make_cell)

    @abstractmethod
    def has(self, char: str) -> bool: ...

    @abstractmethod
    def _make_cell(self, char: str) -> Cell:
        """The cell of a character that the font has, or of the stand-in."""

    def _spell(self, text: str) -> str:
        return spell(text, self.has)

    def line(self, text: str) -> Line:
        text = self._spell(text)
        return Line(text, {char: self._cell(char) for char in set(text)}, self.height)

    def strip(self, text: str) -> Frame:
        """The text as a mono frame of the font's height."""
        line = self.line(text)
        return line.columns(0, line.width)

    def on_rows(self, strip: Frame, rows: int) -> Frame:
        """A strip in this font, in the middle of so many rows."""
        spare = rows - self.height
        if not spare:
            return strip
        return placed(strip, strip.shape[1], rows, y=max(spare // 2, -self.top_margin))


class Glyph(NamedTuple):
    """A character as a font file describes it."""

    pixels: Frame
    left: int
    """From the pen to the first column."""
    above: int
    """From the baseline up to the top of the first row."""
    advance: int


class FileFace(Face):
    """A font whose glyphs are decoded as they are needed, and may overhang their neighbours."""

    def __init__(self, ascent: int, descent: int) -> None:
        if not 0 < ascent + descent <= LARGEST:
            raise InvalidValue(f"its height isn't from 1 to {LARGEST} pixels")
        super().__init__()
        self.height = ascent + descent
        self._ascent = ascent
        self._glyph = lru_cache(maxsize=_KEPT_GLYPHS)(self._fetch)
        capital = self._glyph("H") or self._glyph("0")
        if capital and capital.pixels.any():
            first_lit_row = int(capital.pixels.any(axis=1).argmax())
            self.top_margin = max(ascent - capital.above + first_lit_row, 0)

    @abstractmethod
    def _fetch(self, char: str) -> Glyph | None: ...

    def has(self, char: str) -> bool:
        return char == " " or (char.isprintable() and self._glyph(char) is not None)

    def _make_cell(self, char: str) -> Cell:
        glyph = self._glyph(char) or self._space_or_box(char)
        height, width = glyph.pixels.shape
        left = min(glyph.left, 0)
        right = max(glyph.left + width, glyph.advance)
        # An accent that would be cut off moves its letter down instead.
        y = max(self._ascent - glyph.above, min(self.height - height, 0))
        pixels = placed(glyph.pixels, right - left, self.height, glyph.left - left, y)
        # The space after the last letter would push centred text to the left.
        return Cell(pixels, left, glyph.advance, end=None if glyph.pixels.any() else right)

    def _space_or_box(self, char: str) -> Glyph:
        height = max(min(self._ascent, self.height) - self.top_margin, 1)
        width = max(height * 2 // 3, 3)
        box = np.full((height, width), 0 if char == " " else 255, np.uint8)
        box[1:-1, 1:-1] = 0
        return Glyph(box, 0, height, width + 1)

"""What every font has: glyphs of one height, and a way to set them in a row."""

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ledchain.core.graphics.fonts.spelling import spell
from ledchain.core.graphics.frames import Frame, placed
from ledchain.core.util.errors import InvalidValue

LARGEST = 1024
"""The most pixels that a glyph may be high or wide."""

_MOST_PIXELS = 64 << 20


class Face(ABC):
    height: int
    top_margin = 0
    """Rows above the capitals, which a display that is too low loses first."""

    @abstractmethod
    def has(self, char: str) -> bool: ...

    @abstractmethod
    def strip(self, text: str) -> Frame:
        """The text as a mono frame of the font's height."""


class Glyph(NamedTuple):
    pixels: Frame
    left: int
    """From the pen to the first column."""
    above: int
    """From the baseline up to the top of the first row."""
    advance: int


class FileFace(Face):
    """A font whose glyphs are fetched as they are needed, and may overhang their neighbours."""

    def __init__(self, ascent: int, descent: int) -> None:
        if not 0 < ascent + descent <= LARGEST:
            raise InvalidValue(f"its height isn't from 1 to {LARGEST} pixels")
        self.height = ascent + descent
        self._ascent = ascent
        self._glyph = lru_cache(maxsize=4096)(self._fetch)
        capital = self._glyph("H") or self._glyph("0")
        inked = np.flatnonzero(capital.pixels.any(axis=1)).tolist() if capital else []
        self.top_margin = max(ascent - capital.above + inked[0], 0) if capital and inked else 0

    @abstractmethod
    def _fetch(self, char: str) -> Glyph | None: ...

    def has(self, char: str) -> bool:
        return char == " " or (char.isprintable() and self._glyph(char) is not None)

    def strip(self, text: str) -> Frame:
        glyphs = [self._glyph(char) or self._made_up(char) for char in spell(text, self.has)]
        if not glyphs:
            return np.zeros((self.height, 0), np.uint8)
        pens = np.cumsum([0, *(glyph.advance for glyph in glyphs)]).tolist()
        lefts = [pen + glyph.left for pen, glyph in zip(pens, glyphs, strict=False)]
        start = min(0, *lefts)
        end = max(pens[-1], *(x + g.pixels.shape[1] for x, g in zip(lefts, glyphs, strict=True)))
        if (end - start) * self.height > _MOST_PIXELS:
            raise InvalidValue("the text is too long for a font of this size. Shorten it")
        strip = np.zeros((self.height, end - start), np.uint8)
        for x, glyph in zip(lefts, glyphs, strict=True):
            tall, wide = glyph.pixels.shape
            # An accent that would be cut off moves its letter down instead.
            y = max(self._ascent - glyph.above, min(self.height - tall, 0))
            strip[:, x - start : x - start + wide] |= placed(glyph.pixels, wide, self.height, 0, y)
        inked = np.flatnonzero(strip.any(axis=0))
        # The space after the last letter would push centred text to the left.
        return strip[:, : inked[-1] + 1] if inked.size and glyphs[-1].pixels.any() else strip

    def _made_up(self, char: str) -> Glyph:
        """A space, or else a box."""
        tall = max(min(self._ascent, self.height) - self.top_margin, 1)
        box = np.full((tall, max(tall * 2 // 3, 3)), 255 * (char != " "), np.uint8)
        box[1:-1, 1:-1] = 0
        return Glyph(box, 0, tall, box.shape[1] + 1)

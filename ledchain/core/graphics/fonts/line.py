"""A line of text whose pixels are made only where they are asked for."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from itertools import accumulate

import numpy as np

from ledchain.core.graphics.frames import Frame
from ledchain.core.util.errors import InvalidValue

_MOST_PIXELS = 64 << 20


class Cell:
    """A glyph as high as its font, and at least as wide as its advance.

    Columns count from the pen. `left` is that of the first column of `pixels`, and is 0 or less.
    """

    def __init__(self, pixels: Frame, left: int, advance: int, end: int | None) -> None:
        self.pixels = pixels
        self.left = left
        self.advance = advance
        self.end = end
        """Where a line that ends with this glyph stops, or None for after its last lit column."""
        self.right: int = left + pixels.shape[1]
        self.overhang = max(-left, self.right - advance)
        """How far the pixels reach into a neighbour."""
        lit = np.flatnonzero(pixels.any(axis=0)).tolist()
        self.ink = range(left + lit[0], left + lit[-1] + 1) if lit else range(0)
        """The columns from the first lit one to the last."""


class Line:
    """Glyphs set in a row. A long line costs a few bytes for each character."""

    def __init__(self, text: str, cells: Mapping[str, Cell], height: int) -> None:
        self.text = text
        """The characters that show, after substitutions."""
        self._height = height
        self._cells = cells
        self._overhang = max([cell.overhang for cell in cells.values()]) if text else 0
        self._pens = array("i", accumulate([cells[char].advance for char in text], initial=0))
        self._origin = 0  # the line's first column, counted from the first pen
        if self._overhang:
            self._origin = min(pen + cell.left for pen, cell in self._placed_cells())
        self.width = self._end() - self._origin if text else 0

    def _placed_cells(self) -> Iterator[tuple[int, Cell]]:
        return zip(self._pens, map(self._cells.__getitem__, self.text), strict=False)

    def _end(self) -> int:
        last = self._cells[self.text[-1]]
        if last.end is not None and not self._overhang:
            return self._pens[-2] + last.end
        if last.end is None:
            ends = [pen + cell.ink.stop for pen, cell in self._placed_cells() if cell.ink]
            if ends:
                return max(ends)
        return max(pen + cell.right for pen, cell in self._placed_cells())

    def columns(self, start: int, stop: int) -> Frame:
        """A part of the line, within its width, as a mono frame of the font's height."""
        if (stop - start) * self._height > _MOST_PIXELS:
            raise InvalidValue("the text is too long for a font of this size. Shorten it")
        if stop <= start:
            return np.zeros((self._height, 0), np.uint8)
        start += self._origin
        stop += self._origin
        first = max(bisect_right(self._pens, start - self._overhang) - 1, 0)
        last = bisect_left(self._pens, stop + self._overhang)
        cells = [self._cells[char] for char in self.text[first:last]]
        left = self._pens[first] - self._overhang
        if self._overhang:
            strip = self._overlaid(cells)
        else:
            strip = np.concatenate([cell.pixels for cell in cells], axis=1)
        return strip[:, start - left : stop - left]

    def _overlaid(self, cells: list[Cell]) -> Frame:
        """The cells in a row, with a margin of the overhang at each end."""
        width = sum(cell.advance for cell in cells) + 2 * self._overhang
        strip = np.zeros((self._height, width), np.uint8)
        pen = self._overhang
        for cell in cells:
            x = pen + cell.left
            strip[:, x : x + cell.pixels.shape[1]] |= cell.pixels
            pen += cell.advance
        return strip

    def is_cut(self, first: int, last: int, column: int) -> bool:
        """Whether `text[first:last]` has lit pixels both before this column and from it on."""
        column += self._origin
        if not self._pens[first] - self._overhang < column < self._pens[last] + self._overhang:
            return False
        before = False
        after = False
        for place in range(first, last):
            if ink := self._cells[self.text[place]].ink:
                before |= self._pens[place] + ink.start < column
                after |= self._pens[place] + ink.stop > column
        return before and after

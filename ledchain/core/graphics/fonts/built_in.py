"""The fonts that are drawn in this folder.

A file is made of blocks. A block's first line lists characters, and their glyphs are drawn
beneath. Characters with no space between them share a glyph, and `sp` is the space.
"""

from functools import cache
from pathlib import Path

import numpy as np

from ledchain.core.graphics.fonts.face import Face
from ledchain.core.graphics.fonts.line import Cell
from ledchain.core.graphics.frames import placed

BUILT_IN = {"3x5": 1, "5x7": 1, "bold": 2}
"""Each font, with the dark columns between its letters."""


class _BuiltInFace(Face):
    """A font that is drawn in a text file."""

    def __init__(self, drawing: str, spacing: int) -> None:
        super().__init__()
        self._spacing = spacing
        self._rows: dict[str, list[str]] = {}
        for block in drawing.strip().split("\n\n"):
            headings, *lines = (line.split() for line in block.splitlines())
            for heading, *rows in zip(headings, *lines, strict=True):
                self._rows |= dict.fromkeys(" " if heading == "sp" else heading, rows)
        self.height = len(self._rows[" "])

    def has(self, char: str) -> bool:
        return char in self._rows

    def _spell(self, text: str) -> str:
        return text if self._rows.keys() >= set(text) else super()._spell(text)

    def _make_cell(self, char: str) -> Cell:
        lit = np.array([list(row) for row in self._rows[char]]) == "#"
        width = lit.shape[1]
        advance = width + self._spacing
        pixels = placed(lit.astype(np.uint8) * np.uint8(255), advance, self.height)
        return Cell(pixels, 0, advance, end=width)


@cache
def built_in_font(name: str) -> Face:
    drawing = Path(__file__).parent.joinpath(f"{name}.txt").read_text("utf-8")
    return _BuiltInFace(drawing, BUILT_IN[name])

"""The fonts that are drawn in this folder.

A file is made of blocks. A block's first line lists characters, and their glyphs are drawn
beneath. Characters with no space between them share a glyph, and `sp` is the space.
"""

from functools import cache
from importlib.resources import files

import numpy as np

from ledchain.core.graphics.fonts.face import Face
from ledchain.core.graphics.fonts.spelling import spell
from ledchain.core.graphics.frames import Frame

BUILT_IN = {"3x5": 1, "5x7": 1, "bold": 2}
"""Each font, with the dark columns between its letters."""


class _Drawn(Face):
    def __init__(self, drawing: str, spacing: int) -> None:
        self._spacing = spacing
        self._rows: dict[str, list[str]] = {}
        self._glyphs: dict[str, Frame] = {}
        for block in drawing.strip().split("\n\n"):
            headings, *lines = (line.split() for line in block.splitlines())
            for heading, *rows in zip(headings, *lines, strict=True):
                self._rows |= dict.fromkeys(" " if heading == "sp" else heading, rows)
        self.height = len(self._rows[" "])

    def has(self, char: str) -> bool:
        return char in self._rows

    def strip(self, text: str) -> Frame:
        if not self._rows.keys() >= set(text):
            text = spell(text, self.has)
        if not text:
            return np.zeros((self.height, 0), np.uint8)
        for char in set(text).difference(self._glyphs):
            rows = [list(row + "." * self._spacing) for row in self._rows[char]]
            self._glyphs[char] = (np.array(rows) == "#").astype(np.uint8) * np.uint8(255)
        return np.concatenate([self._glyphs[char] for char in text], axis=1)[:, : -self._spacing]


@cache
def built_in_font(name: str) -> Face:
    drawing = files("ledchain.core.graphics.fonts").joinpath(f"{name}.txt").read_text("utf-8")
    return _Drawn(drawing, BUILT_IN[name])

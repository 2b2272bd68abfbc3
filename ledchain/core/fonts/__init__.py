"""Bitmap fonts for matrices."""

import unicodedata
from functools import cache
from importlib.resources import files
from typing import Literal

import numpy as np

from ledchain.core.bitmaps import from_rows
from ledchain.core.errors import Invalid
from ledchain.core.frames import Frame
from ledchain.core.messages import shown

FontName = Literal["5x7"]
DEFAULT_FONT: FontName = "5x7"

_STAND_IN = "□"
_LOOK_ALIKES = {
    "‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "-", "−": "-",
    "\n": " ", "\r": " ", "\t": " ",
}  # fmt: skip


def spell(text: str, known: frozenset[str]) -> str:
    """The text with each unknown character swapped for known ones that are like it, if any are."""
    if known.issuperset(text):
        return text
    return "".join(_respell(char, known) for char in unicodedata.normalize("NFC", text))


def _respell(char: str, known: frozenset[str]) -> str:
    if char in known:
        return char
    plain = _LOOK_ALIKES.get(char) or unicodedata.normalize("NFKD", char)
    # "½" and "²" must not turn into digits, which would read as part of another number.
    if unicodedata.category(char) == "No":
        return char
    plain = "".join(part for part in plain if not unicodedata.combining(part))
    return plain if known.issuperset(plain) else char


class Font:
    """Glyphs of one height, set one column apart."""

    def __init__(self, glyphs: dict[str, Frame]) -> None:
        self.characters = frozenset(glyphs)
        self.height: int = glyphs[_STAND_IN].shape[0]
        self._spaced = {char: np.pad(glyph, ((0, 0), (0, 1))) for char, glyph in glyphs.items()}

    def strip(self, text: str) -> Frame:
        stand_in = self._spaced[_STAND_IN]
        glyphs = [self._spaced.get(char, stand_in) for char in spell(text, self.characters)]
        if not glyphs:
            return np.zeros((self.height, 0), np.uint8)
        return np.concatenate(glyphs, axis=1)[:, :-1]


@cache
def load_font(name: str) -> Font:
    """Read a built-in font: blocks of a line of characters, with their glyphs drawn beneath."""
    if name != DEFAULT_FONT:
        raise Invalid(f"no font called {shown(name)}: use {shown(DEFAULT_FONT)}")
    glyphs = {}
    drawing = files(__name__).joinpath(f"{name}.txt").read_text("utf-8")
    for block in drawing.strip().split("\n\n"):
        characters, *rows = (line.split() for line in block.splitlines())
        for char, *glyph in zip(characters, *rows, strict=True):
            glyphs[" " if char == "sp" else char] = from_rows(glyph)
    return Font(glyphs)

"""Setting text on digits."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from ledchain.core.graphics.fonts.spelling import STAND_IN, spell
from ledchain.core.graphics.frames import Frame
from ledchain.core.graphics.segments import COLON, DP, STYLES, parts_of
from ledchain.core.graphics.segments.shapes import SHAPES

_DOT = 1
_COLON = 2
_BYTE = np.dtype(np.uint8)


class Alphabet:
    """The glyphs of one display. `own` adds or changes some, by the names of their segments."""

    def __init__(self, style: int, own: Mapping[str, Iterable[str]]) -> None:
        self.segments = STYLES[style]
        self.key = style, frozenset((char, *shape) for char, shape in own.items())
        """The same for two alphabets that draw the same glyphs."""
        built_in = {
            char: re.findall(r"dp|[a-n]\d?", shape) for char, shape in SHAPES[style].items()
        }
        glyphs: dict[str, Iterable[str]] = {**built_in, **own}
        # The other case follows, unless it has a glyph of its own.
        glyphs = {
            c.swapcase(): shape for c, shape in glyphs.items() if len(c.swapcase()) == 1
        } | glyphs
        # Four columns for each glyph: plain, with the dot, with the colon, and with both.
        self._columns = np.zeros((len(self.segments), 4 * len(glyphs)), np.uint8)
        self._columns[DP, _DOT::2] = 255
        self._columns[COLON, _COLON::4] = self._columns[COLON, _COLON + _DOT :: 4] = 255
        self._places = {char: 4 * number for number, char in enumerate(glyphs)}
        for char, shape in glyphs.items():
            rows = [
                self.segments.index(part)
                for name in shape
                for part in parts_of(name, self.segments)
            ]
            self._columns[rows, self._places[char] : self._places[char] + 4] = 255
        marks = {".": _DOT, ",": _DOT, ":": _COLON}
        self._marks = {char: mark for char, mark in marks.items() if char not in own}
        self._characters = frozenset(self._places | self._marks)
        self._plain = {
            char: self._columns[:, place].tobytes()
            for char, place in self._places.items()
            if char not in self._marks
        }

    def has(self, char: str) -> bool:
        return char in self._characters

    def strip(self, text: str) -> Frame:
        """A column for each digit. A dot or colon joins the digit before it, if that has room."""
        try:  # most text is one glyph for each character
            columns = bytearray().join(map(self._plain.__getitem__, text))
        except KeyError:
            return self._spelt_strip(text)
        return np.ndarray((len(self.segments), len(text)), _BYTE, columns, 0, None, "F")

    def _spelt_strip(self, text: str) -> Frame:
        if not self._characters.issuperset(text):
            text = spell(text, self.has)
        places: list[int] = []
        for char in text:
            mark = self._marks.get(char)
            if mark is None:
                places.append(self._places.get(char, self._places[STAND_IN]))
            elif places and places[-1] % 4 < mark:
                places[-1] += mark
            else:
                places.append(self._places[" "] + mark)
        return self._columns.take(np.array(places, np.intp), axis=1)

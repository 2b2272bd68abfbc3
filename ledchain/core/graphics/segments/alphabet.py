"""Setting text on digits."""

import re
from codecs import charmap_encode
from collections.abc import Iterable, Mapping

import numpy as np

from ledchain.core.graphics.fonts.spelling import STAND_IN, spell
from ledchain.core.graphics.frames import Frame
from ledchain.core.graphics.segments import COLON, DP, STYLES, parts_of
from ledchain.core.graphics.segments.shapes import SHAPES

_UINT8 = np.dtype(np.uint8)
_MARKS = {".": DP, ",": DP, ":": COLON}
"""The characters that join the digit before them, each with its row."""


class Alphabet:
    """The glyphs of one display. `own` adds or changes some, by the names of their segments."""

    def __init__(self, style: int, own: Mapping[str, Iterable[str]]) -> None:
        self.segments = STYLES[style]
        self.key = style, frozenset((char, *shape) for char, shape in own.items())
        """The same for two alphabets that draw the same glyphs."""
        shapes: dict[str, Iterable[str]] = {
            char: re.findall(r"dp|[a-n]\d?", shape) for char, shape in SHAPES[style].items()
        }
        shapes.update(own)
        # The other case follows, unless it has a glyph of its own.
        for char, shape in list(shapes.items()):
            if len(char.swapcase()) == 1:
                shapes.setdefault(char.swapcase(), shape)
        self._columns = {char: self._column(shape) for char, shape in shapes.items()}
        self._marks = {char: row for char, row in _MARKS.items() if char not in own}
        self._characters = frozenset([*self._columns, *self._marks])
        self._by_code = {
            ord(char): column for char, column in self._columns.items() if char not in self._marks
        }

    def _column(self, shape: Iterable[str]) -> bytes:
        lit = {part for name in shape for part in parts_of(name, self.segments)}
        return bytes(255 if name in lit else 0 for name in self.segments)

    def has(self, char: str) -> bool:
        return char in self._characters

    def spell(self, text: str) -> str:
        """The characters that show for a text."""
        return text if self._characters.issuperset(text) else spell(text, self.has)

    def strip(self, text: str) -> Frame:
        """A column for each digit. A dot or colon joins the digit before it, if that has room."""
        try:
            data = bytearray(self.encode(text))
        except UnicodeEncodeError:
            data = self._encode_with_marks(self.spell(text))
        rows = len(self.segments)
        return np.ndarray((rows, len(data) // rows), _UINT8, data, 0, None, "F")

    def encode(self, text: str) -> bytes:
        """The columns of a text that has a glyph for each character. Raises UnicodeEncodeError."""
        return charmap_encode(text, "strict", self._by_code)[0]

    def _encode_with_marks(self, text: str) -> bytearray:
        data = bytearray()
        free_row = 0  # the last digit takes marks from this row on, so no dot follows its colon
        for char in text:
            row = self._marks.get(char)
            if row is None:
                data += self._columns.get(char) or self._columns[STAND_IN]
                free_row = DP
                continue
            if row < free_row:
                data += self._columns[" "]
            data[row] = 255
            free_row = row + 1
        return data

    def chars_by_shape(self, text: str) -> dict[bytes, str]:
        """A text's characters, by the booleans of their segments without the dot and colon.

        Where a figure and a letter look alike, the figure wins.
        """
        chars = sorted(self._columns.keys() & set(self.spell(text)), key=lambda c: (c.isdigit(), c))
        return {bytes(map(bool, self._columns[char][:DP])): char for char in [*chars, " "]}

"""Text on seven-segment digits.

 aaa
f   b
 ggg     colon
e   c
 ddd  dp
"""

import numpy as np

from ledchain.core.fonts import spell
from ledchain.core.frames import Frame

NAMES = ("a", "b", "c", "d", "e", "f", "g", "dp", "colon")
"""The rows of a frame of digits."""

DP, COLON = NAMES.index("dp"), NAMES.index("colon")

# A letter that is listed in one case only looks the same in the other.
_SHAPES = {
    "0": "abcdef", "1": "bc", "2": "abdeg", "3": "abcdg", "4": "bcfg",
    "5": "acdfg", "6": "acdefg", "7": "abc", "8": "abcdefg", "9": "abcdfg",
    "A": "abcefg", "b": "cdefg", "C": "adef", "c": "deg", "d": "bcdeg", "E": "adefg",
    "F": "aefg", "G": "acdef", "H": "bcefg", "h": "cefg", "I": "ef", "i": "e", "J": "bcde",
    "K": "acefg", "L": "def", "M": "aceg", "N": "abcef", "n": "ceg", "O": "abcdef", "o": "cdeg",
    "P": "abefg", "q": "abcfg", "r": "eg", "S": "acdfg", "t": "defg", "U": "bcdef", "u": "cde",
    "V": "bcdef", "v": "cde", "W": "bdfg", "X": "bcefg", "y": "bcdfg", "Z": "abdeg",
    " ": "", "-": "g", "_": "d", "=": "dg", "°": "abfg", "'": "f", '"': "bf", "?": "abeg",
    "[": "adef", "]": "abcd", "(": "adef", ")": "abcd", "/": "beg", "\\": "cfg", "|": "ef",
}  # fmt: skip
_STAND_IN = "adg"  # three bars, which no one will read as a digit or a letter
_MARKS = {".": 1 << DP, ",": 1 << DP, ":": 1 << COLON}


def _mask(shape: str) -> int:
    return sum(1 << NAMES.index(name) for name in shape)


_MASKS = {char.swapcase(): _mask(shape) for char, shape in _SHAPES.items()}
_MASKS |= {char: _mask(shape) for char, shape in _SHAPES.items()}
_STAND_IN_MASK = _mask(_STAND_IN)
CHARACTERS = frozenset(_MASKS | _MARKS)

# Column n is the digit whose mask is n.
_COLUMNS = (np.arange(1 << len(NAMES)) >> np.arange(len(NAMES))[:, None] & 1).astype(np.uint8) * 255


def strip(text: str) -> Frame:
    """A column for each digit. A dot or colon joins the digit before it, if that has room."""
    masks: list[int] = []
    for char in spell(text, CHARACTERS):
        mark = _MARKS.get(char)
        if mark is None:
            masks.append(_MASKS.get(char, _STAND_IN_MASK))
        elif masks and masks[-1] < mark:
            masks[-1] |= mark
        else:
            masks.append(mark)
    return _COLUMNS.take(np.array(masks, np.intp), axis=1)

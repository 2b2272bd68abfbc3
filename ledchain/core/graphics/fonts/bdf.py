"""BDF bitmap fonts.

They are read here because Pillow's own reader stops at code point 255, and FreeType through
Pillow draws some other glyph for a missing one without telling.
"""

import re

import numpy as np

from ledchain.core.graphics.fonts.charsets import numbering
from ledchain.core.graphics.fonts.face import LARGEST, FileFace, Glyph
from ledchain.core.util.errors import InvalidValue


def _field(text: str, name: str) -> list[str]:
    match = re.search(rf"(?m)^{name}[ \t]+(.*)", text)
    return match[1].replace('"', "").split() if match else []


class BdfFace(FileFace):
    """A BDF font, kept as its text with an index of the glyphs."""

    def __init__(self, data: bytes) -> None:
        self._text = data.decode("latin-1")
        self._starts = {
            int(match[1]): match.end() for match in re.finditer(r"\nENCODING\s+(\d+)", self._text)
        }
        if not self._starts or "ENDFONT" not in self._text[-1024:]:
            raise InvalidValue("it is cut off, or has no glyphs")
        header = self._text[: self._text.index("STARTCHAR")]
        registry = "".join(_field(header, "CHARSET_REGISTRY"))
        self._code_of = numbering(registry, "".join(_field(header, "CHARSET_ENCODING")))
        _, height, _, bottom = map(int, _field(header, "FONTBOUNDINGBOX"))
        ascent = _field(header, "FONT_ASCENT")
        descent = _field(header, "FONT_DESCENT")
        if ascent and descent:
            super().__init__(int(ascent[0]), int(descent[0]))
        else:
            super().__init__(height + bottom, -bottom)

    def _fetch(self, char: str) -> Glyph | None:
        number = self._code_of(char)
        if number not in self._starts:
            return None
        start = self._starts[number]
        try:
            header, bitmap = self._text[start : self._text.index("ENDCHAR", start)].split("BITMAP")
            width, height, left, bottom = map(int, _field(header, "BBX"))
            advance = int((_field(header, "DWIDTH") or [str(width + 1)])[0])
            if max(map(abs, (width, height, left, advance))) > LARGEST:
                return None
            rows = np.frombuffer(bytes.fromhex(bitmap), np.uint8).reshape(
                height, -1 if height else 0
            )
            pixels = np.unpackbits(rows, axis=1)[:, :width] * np.uint8(255)
        except ValueError:  # one damaged glyph counts as missing
            return None
        return Glyph(pixels, left, height + bottom, max(advance, 0))

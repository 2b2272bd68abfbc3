"""TrueType and OpenType fonts, drawn by FreeType in whole pixels, which LEDs need."""

from io import BytesIO

import numpy as np
from PIL import Image

from ledchain.core.graphics.fonts.face import LARGEST, FileFace, Glyph

_NO_FONT_HAS = "\U0010ffff"
_ROOM_FOR_ACCENTS = 14  # rows


class OutlineFace(FileFace):
    """A TrueType font at one size: by default the largest whose letters fit the rows."""

    def __init__(self, data: bytes, rows: int, size: int | None) -> None:
        # This import is late, since FreeType costs memory that most panels needn't spend.
        from PIL import ImageFont

        rows = min(rows, LARGEST // 4)
        tallest = "ÉHbgjy中" if max(rows, size or 0) >= _ROOM_FOR_ACCENTS else "Hbgjy"
        for pixels in [size] if size else range(rows + rows // 4, 0, -1):
            self._font = ImageFont.FreeTypeFont(
                BytesIO(data), pixels, layout_engine=ImageFont.Layout.BASIC
            )
            self._missing = self._draw(_NO_FONT_HAS)
            glyphs = [*filter(None, map(self._fetch, tallest))] or [self._missing]
            ascent = max(glyph.above for glyph in glyphs)
            descent = max(glyph.pixels.shape[0] - glyph.above for glyph in glyphs)
            if ascent + descent <= rows:
                break
        if ascent + descent <= 0:  # a font of symbols, with none of those letters
            ascent, descent = self._font.getmetrics()
        super().__init__(ascent, descent)

    def _fetch(self, char: str) -> Glyph | None:
        glyph = self._draw(char)
        # Pillow doesn't say that a glyph is missing: it draws the font's own stand-in.
        same_metrics = glyph[1:] == self._missing[1:]
        is_stand_in = same_metrics and np.array_equal(glyph.pixels, self._missing.pixels)
        return None if is_stand_in else glyph

    def _draw(self, char: str) -> Glyph:
        from PIL import ImageDraw

        left, top, right, bottom = map(int, self._font.getbbox(char, mode="1", anchor="ls"))
        image = Image.new("1", (right - left, bottom - top))
        ImageDraw.Draw(image).text((-left, -top), char, fill=1, font=self._font, anchor="ls")
        pixels = np.asarray(image.convert("L")).reshape(bottom - top, right - left)
        inked = np.flatnonzero(pixels.any(axis=1))
        first = int(inked[0]) if inked.size else 0
        last = int(inked[-1]) + 1 if inked.size else 0
        advance = round(self._font.getlength(char, mode="1"))
        return Glyph(pixels[first:last], left, -top - first, max(advance, 0))

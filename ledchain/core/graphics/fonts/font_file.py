"""A font file, read whole into memory."""

import gzip
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from ledchain.core.graphics.fonts.bdf import BdfFace
from ledchain.core.graphics.fonts.face import Face
from ledchain.core.graphics.fonts.outline import OutlineFace
from ledchain.core.graphics.fonts.pcf import PcfFace
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.messages import printable

_MOST_BITMAP_BYTES = 64 << 20
_MOST_OUTLINE_BYTES = 256 << 20
_MOST_SIZES = 64
_TRIAL_ROWS = 16
_GZIP_MAGIC = b"\x1f\x8b"
_PCF_MAGIC = b"\1fcp"


class FontFile:
    """A BDF, PCF or TrueType font that no longer needs its file. Raises InvalidValue."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with _explaining_faults(path):
            self._bitmap_face = _read_bitmap_font(path)
            self._outlines = b"" if self._bitmap_face else _read_outlines(path)
        # Pillow copies the font's bytes for each size, so a large font keeps fewer sizes.
        sizes = min(_MOST_OUTLINE_BYTES // max(len(self._outlines), 1), _MOST_SIZES)
        self._sized = lru_cache(maxsize=sizes)(self._scale)
        if not self._bitmap_face:
            self._scale(_TRIAL_ROWS, None)

    def face(self, rows: int, size: int | None) -> Face:
        """The font for a display of so many rows. Only an outline font takes a size."""
        return self._bitmap_face or self._sized(rows, size)

    def _scale(self, rows: int, size: int | None) -> Face:
        with _explaining_faults(self._path):
            return OutlineFace(self._outlines, rows, size)


@contextmanager
def _explaining_faults(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, ValueError, LookupError, struct.error, zlib.error) as error:
        reason = error if isinstance(error, InvalidValue) else "it is damaged, or of another kind"
        message = f"can't read the font {path}: {reason}. Give a BDF, PCF or TrueType file"
        raise InvalidValue(printable(message)) from None


def _read_bitmap_font(path: Path) -> Face | None:
    """The font in a BDF or PCF file, or None if the file is of another kind."""
    with path.open("rb") as file:
        is_gzipped = file.read(2) == _GZIP_MAGIC
    with gzip.open(path) if is_gzipped else path.open("rb") as source:
        start = source.read(64)
        is_pcf = start.startswith(_PCF_MAGIC)
        if not is_pcf and b"STARTFONT" not in start:
            return None
        data = start + source.read(_MOST_BITMAP_BYTES)
    if len(data) > _MOST_BITMAP_BYTES:
        raise InvalidValue(f"it is over {_MOST_BITMAP_BYTES >> 20} MiB")
    return PcfFace(data) if is_pcf else BdfFace(data)


def _read_outlines(path: Path) -> bytes:
    """The bytes of a TrueType file. Given its path, FreeType would read each glyph as needed."""
    if path.stat().st_size > _MOST_OUTLINE_BYTES:
        raise InvalidValue(f"it is over {_MOST_OUTLINE_BYTES >> 20} MiB")
    return path.read_bytes()

"""Fonts for matrices: built in, or from a BDF, PCF or TrueType file."""

import gzip
import struct
import zlib
from functools import lru_cache
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, ValidationInfo, WithJsonSchema

from ledchain.core.graphics.fonts.bdf import BdfFace
from ledchain.core.graphics.fonts.built_in import BUILT_IN, built_in_font
from ledchain.core.graphics.fonts.face import Face
from ledchain.core.graphics.fonts.outline import OutlineFace
from ledchain.core.graphics.fonts.pcf import PcfFace
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.messages import format_value, printable, suggestion
from ledchain.core.util.paths import file_version, find_file

_MOST_BYTES = 64 << 20
_TRIAL_HEIGHT = 16


def load_font(name: str | None, rows: int, size: int | None = None) -> Face:
    """A font for a display of so many rows. `size` is in pixels, for a font that can be scaled."""
    name = name or ("5x7" if rows >= 7 else "3x5")
    if name in BUILT_IN:
        return built_in_font(name)
    return _from_file(Path(name), file_version(name), rows, size)


@lru_cache(maxsize=16)
def _from_file(path: Path, saved: object, rows: int, size: int | None) -> Face:
    try:
        return _bitmap_font(path, saved) or OutlineFace(path, rows, size)
    except (OSError, EOFError, ValueError, LookupError, struct.error, zlib.error) as error:
        reason = error if isinstance(error, InvalidValue) else "it is damaged, or of another kind"
        message = f"can't read the font {path}: {reason}. Give a BDF, PCF or TrueType file"
        raise InvalidValue(printable(message)) from None


@lru_cache(maxsize=8)
def _bitmap_font(path: Path, saved: object) -> Face | None:
    with path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
    with gzip.open(path) if packed else path.open("rb") as source:
        start = source.read(64)
        is_pcf = start.startswith(b"\1fcp")
        if not is_pcf and b"STARTFONT" not in start:
            return None
        data = start + source.read(_MOST_BYTES)
    if len(data) > _MOST_BYTES:
        raise InvalidValue("it is over 64 MiB")
    return PcfFace(data) if is_pcf else BdfFace(data)


def _find_font(name: str, info: ValidationInfo) -> str:
    if name.strip().lower() in BUILT_IN:
        return name.strip().lower()
    if "." not in name and "/" not in name:
        hint = suggestion(name, BUILT_IN).rstrip("?")
        ending = "?" if hint.startswith("Did") else ", or give a BDF, PCF or TrueType file"
        raise InvalidValue(f"no font called {format_value(name)}. {hint}{ending}")
    path = str(find_file(Path(name), info))
    load_font(path, _TRIAL_HEIGHT)
    return path


Font = Annotated[
    str,
    AfterValidator(_find_font),
    WithJsonSchema({"title": "font", "type": "string", "examples": [*BUILT_IN]}),
]
"""An option that takes a built-in font's name or a font file, ready for `canvas.text`."""

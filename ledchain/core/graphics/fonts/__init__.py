"""Fonts for matrices: built in, or from a BDF, PCF or TrueType file."""

from functools import lru_cache
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, ValidationInfo, WithJsonSchema

from ledchain.core.graphics.fonts.built_in import BUILT_IN, built_in_font
from ledchain.core.graphics.fonts.face import Face
from ledchain.core.graphics.fonts.font_file import FontFile
from ledchain.core.graphics.loaded_files import LoadedFiles, collecting_files, read_shared
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.messages import format_value, suggestion
from ledchain.core.util.paths import FileVersion, file_version, find_file


def load_font(
    name: str | None, rows: int, size: int | None = None, files: LoadedFiles | None = None
) -> Face:
    """A font for a display of so many rows. `size` is in pixels, for a font that can be scaled."""
    name = name or ("5x7" if rows >= 7 else "3x5")
    if name in BUILT_IN:
        return built_in_font(name)
    return (files or LoadedFiles()).read(FontFile, name).face(rows, size)


@lru_cache(maxsize=256)
def _check_font_file(path: str, version: FileVersion) -> None:
    """Raise InvalidValue for a bad font. A live option asks at every change of any option."""
    read_shared(FontFile, Path(path))


def _find_font(name: str, info: ValidationInfo) -> str:
    if name.strip().lower() in BUILT_IN:
        return name.strip().lower()
    if "." not in name and "/" not in name:
        hint = suggestion(name, BUILT_IN).rstrip("?")
        ending = "?" if hint.startswith("Did") else ", or give a BDF, PCF or TrueType file"
        raise InvalidValue(f"no font called {format_value(name)}. {hint}{ending}")
    path = str(find_file(Path(name), info))
    if files := collecting_files():
        files.read(FontFile, path)
    else:
        _check_font_file(path, file_version(path))
    return path


Font = Annotated[
    str,
    AfterValidator(_find_font),
    WithJsonSchema({"title": "font", "type": "string", "examples": [*BUILT_IN]}),
]
"""An option that takes a built-in font's name or a font file, ready for `canvas.text`."""

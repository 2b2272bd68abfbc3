"""Options that name a file."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, ValidationInfo

from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.messages import closest, format_value, printable
from ledchain.core.util.unicode import fold_name, for_file_system


def resolve_in(folder: Path, name: Path) -> Path:
    """The full path. A name from Windows or macOS may be spelt otherwise than the file is here."""
    path = (folder / for_file_system(str(name))).absolute()
    if os.path.lexists(path):
        return path
    found = folder.absolute()
    with suppress(OSError, ValueError):
        for part in Path(str(name).strip().replace("\\", "/")).parts:
            own = found / for_file_system(part)
            if not os.path.lexists(own):
                (own,) = (
                    each for each in found.iterdir() if fold_name(each.name) == fold_name(part)
                )
            found = own
        return found
    return path


def locate(name: Path, folder: Path) -> Path:
    """The ordinary file of this name, counting from `folder`. Raises InvalidValue."""
    path = resolve_in(folder, name)
    if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on an odd name)
        return path
    try:
        match = closest(path.name, (each.name for each in path.parent.iterdir() if each.is_file()))
    except (OSError, ValueError):
        match = None
    hint = (
        f"Did you mean {format_value(match)}?"
        if match
        else "Names count from the panel file's folder"
    )
    raise InvalidValue(f'no file "{printable(str(name)[-200:])}". {hint}')


def find_file(name: Path, info: ValidationInfo) -> Path:
    return locate(name, info.context["folder"] if info.context else Path())


def _place_file(name: Path, info: ValidationInfo) -> Path:
    folder: Path = info.context["folder"] if info.context else Path()
    return resolve_in(folder, name)


def file_version(path: Path | str) -> tuple[int, int] | None:
    """What changes when a file is saved, for a cache's key."""
    try:
        stat = Path(path).stat()
    except (OSError, ValueError):
        return None
    return stat.st_mtime_ns, stat.st_size


File = Annotated[Path, AfterValidator(find_file)]
"""An option that names a file, relative to the panel file. It holds the full path."""

RuntimeFile = Annotated[Path, AfterValidator(_place_file)]
"""The same for a file that need be there only where the panel runs, such as a password's."""

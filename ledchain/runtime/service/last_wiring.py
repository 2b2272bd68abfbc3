"""A copy of the file that last drove the pins, for `off` to use if that file is spoilt later."""

import os
import zlib
from contextlib import suppress
from pathlib import Path

from ledchain.core.panel_spec import PanelSpec
from ledchain.runtime.control.sockets import runtime_folder


def _place(panel: Path) -> Path | None:
    folder = runtime_folder()
    return folder and folder / f"{zlib.crc32(os.fsencode(panel.absolute())):08x}.toml"


def save(spec: PanelSpec) -> None:
    if place := _place(spec.path):
        with suppress(OSError):
            new = place.with_suffix(".new")
            new.touch(0o600)
            new.write_text(spec.text, "utf-8")
            new.replace(place)


def load(panel: Path) -> str | None:
    with suppress(OSError, UnicodeError):
        if place := _place(panel):
            return place.read_text("utf-8")
    return None

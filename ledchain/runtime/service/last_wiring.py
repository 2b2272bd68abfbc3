"""A record of the chains that last drove the pins, for `off` to use if the files are spoilt.

It is JSON, with the merged [panel] and [chains]. Release 0.1 kept the panel file's text instead.
"""

import json
import os
import zlib
from contextlib import suppress
from pathlib import Path

from ledchain.config.load import Loaded
from ledchain.config.salvage import Salvage, salvage, salvage_tables
from ledchain.config.source.flatten import flatten
from ledchain.core.util.errors import PanelError
from ledchain.runtime.control.sockets import runtime_folder

_VERSION = 1


def _place(panel: Path) -> Path | None:
    folder = runtime_folder()
    return folder and folder / f"{zlib.crc32(os.fsencode(panel.absolute())):08x}.json"


def save(loaded: Loaded) -> None:
    if not (place := _place(loaded.spec.path)):
        return
    tables = flatten(loaded.sources)
    wiring = {key: tables[key] for key in ("panel", "chains") if key in tables}
    with suppress(OSError):
        new = place.with_suffix(".new")
        new.touch(0o600)
        new.write_text(json.dumps({"version": _VERSION, "tables": wiring}, default=str), "utf-8")
        new.replace(place)
        place.with_suffix(".toml").unlink(missing_ok=True)


def load(panel: Path) -> Salvage | None:
    """The chains that were last driven from this file, if there is a record that can be read."""
    if not (place := _place(panel)):
        return None
    with suppress(OSError, UnicodeError, PanelError):
        if text := place.with_suffix(".toml").read_text("utf-8"):
            return salvage(panel, text)
    with suppress(OSError, ValueError, PanelError):
        match json.loads(place.read_text("utf-8")):
            case {"version": version, "tables": dict(tables)} if version == _VERSION:
                return salvage_tables(panel, tables)
    return None

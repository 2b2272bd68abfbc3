"""A panel that a program gives as a dict."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, time
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from ledchain.config.source.diagnostics import FaultyFile
from ledchain.config.source.nodes import Node, Place, SourceFile
from ledchain.core.util import limits
from ledchain.core.util.messages import format_value
from ledchain.core.util.unicode import to_nfc

_NAME_IN_MESSAGES = Path("<dict>")
_MOST_BITS = 10_000  # Python refuses to print a much longer number


@dataclass(frozen=True)
class PanelDict:
    """The tables of a panel file as a caller's own dict, which is never changed."""

    tables: Mapping[str, Any]
    folder: Path
    """The folder that its file names count from."""

    @property
    def path(self) -> Path:
        """What stands for the file, where something is named after the panel."""
        return self.folder / "dict"

    def read(self) -> Node:
        """A copy of what the dict holds now, in TOML's types. Raises FaultyFile."""
        place = Place(SourceFile(_NAME_IN_MESSAGES, self.folder, text=None))
        return Node(_Copier().copy(self.tables, place), place)


class _Copier:
    """A walk over a dict, which holds it to the limits of a file."""

    def __init__(self) -> None:
        self._size = 0

    def copy(self, value: object, place: Place) -> Any:
        self._size += len(value) + 1 if isinstance(value, str) else 1
        if self._size > limits.FILE_BYTES:
            raise _refusal(Place(place.file), "a panel can hold at most 1 MiB")
        if len(place.key) >= limits.NESTING:
            reason = f"lists or tables are nested over {limits.NESTING} levels deep"
            raise _refusal(Place(place.file, place.key[:1]), reason)
        if isinstance(value, Mapping):
            return self._copy_table(value, place)
        if isinstance(value, list | tuple | range):
            return [self.copy(item, place.inside(index)) for index, item in enumerate(value)]
        return _scalar(value, place)

    def _copy_table(self, table: Mapping[object, object], place: Place) -> dict[str, Any]:
        copied = {}
        for given, item in table.items():
            key = self.copy(given, place)
            if isinstance(key, int | float):  # as the keys of `labels` may be
                key = str(key).lower()
            if not isinstance(key, str):
                raise _refusal(place, f"a key should be text, not {format_value(key)}")
            if key in copied:
                raise _refusal(place.inside(key), "this key is given twice. Remove one")
            copied[key] = self.copy(item, place.inside(key))
        return copied


def _scalar(value: object, place: Place) -> object:
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if isinstance(value, str):
        return to_nfc(str.__str__(value))  # which gives an enum's value, and not its name
    if isinstance(value, bool | date | time):
        return value
    if isinstance(value, Integral):
        if int(value).bit_length() > _MOST_BITS:
            raise _refusal(place, "the number has too many digits. Shorten it")
        return int(value)
    if isinstance(value, Real):
        return float(value)
    if value is None:
        raise _refusal(place, "a panel can't hold None. Leave the key out")
    kinds = "text, a number, a bool, a list or a dict"
    raise _refusal(place, f"should be {kinds}, not a Python {type(value).__name__}")


def _refusal(place: Place, reason: str) -> FaultyFile:
    return FaultyFile.at(place.origin(), reason)

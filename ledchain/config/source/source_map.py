"""A panel's data, and the file and line that each value in it came from."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ledchain.config.source.diagnostics import Origin
from ledchain.config.source.positions import Positions
from ledchain.config.source.text import parse, read_toml
from ledchain.core.util.errors import KeyPath


@dataclass(frozen=True)
class SourceFile:
    """One TOML file, as it was read."""

    path: Path
    text: str

    @cached_property
    def positions(self) -> Positions:
        return Positions(self.text)  # only a file with something to report pays for the scan


class SourceMap:
    """The way back from a key path in the panel's data to where the value was written."""

    def __init__(self, panel_file: SourceFile) -> None:
        self.panel_file = panel_file

    def locate(self, where: KeyPath) -> tuple[SourceFile, KeyPath]:
        """The file that a value was written in, and its key path there.

        Nothing else in the loader knows that all values come from the panel file.
        """
        return self.panel_file, where

    def path(self, where: KeyPath) -> Path:
        file, _ = self.locate(where)
        return file.path

    def folder(self, where: KeyPath) -> Path:
        """The folder that a file's name in this value counts from."""
        return self.path(where).parent

    def origin(self, where: KeyPath, word: int | None = None) -> Origin:
        """The file and line of a value. `word` picks one word of a string."""
        file, key = self.locate(where)
        return Origin(file.path, file.positions.line(key, word), key)

    def cite(self, other: KeyPath, seen_from: KeyPath) -> str:
        """Where another value is, for a message about this one: "line 7", or with its file."""
        origin = self.origin(other)
        if origin.path == self.path(seen_from):
            return f"line {origin.line}"
        return f"line {origin.line} of {origin.path}"


@dataclass(frozen=True)
class Source:
    """What the first stage of loading gives: plain data that nothing has checked yet."""

    data: dict[str, Any]
    map: SourceMap


def read_source(path: Path) -> Source:
    """Read and parse a panel file. Raises FaultyFile."""
    return parse_source(path, read_toml(path))


def parse_source(path: Path, text: str) -> Source:
    return Source(parse(path, text), SourceMap(SourceFile(path, text)))

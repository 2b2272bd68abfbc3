"""A panel's values, each with the place where it was written."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from ledchain.config.source.diagnostics import Origin, Turn
from ledchain.config.source.positions import Positions
from ledchain.core.util.errors import KeyPath


@dataclass(frozen=True, eq=False)
class SourceFile:
    """One TOML file as it was read, or a dict that stands for one."""

    path: Path
    folder: Path
    """The folder that the file names in it count from."""
    text: str | None
    """None for a dict."""

    @cached_property
    def positions(self) -> Positions | None:
        return None if self.text is None else Positions(self.text)


class Place(NamedTuple):
    """Where a value was written: the file, the key path there, and the turn of a repeat."""

    file: SourceFile
    key: KeyPath = ()
    turn: Turn | None = None

    def inside(self, *steps: str | int) -> "Place":
        return Place(self.file, (*self.key, *steps), self.turn)

    def origin(self, word: int | None = None) -> Origin:
        """The place with its line. `word` picks one word of a string."""
        positions = self.file.positions
        line = positions.line(self.key, word) if positions else None
        return Origin(self.file.path, line, self.key, self.turn)


@dataclass(slots=True)
class Node:
    """A value of the merged panel, and its place."""

    data: Any
    place: Place
    moved: dict[str | int, "Node"] = field(default_factory=dict)
    """The items that may come from elsewhere. Any other is under its own key, inside `place`."""

    def item(self, step: str | int) -> "Node":
        return self.moved.get(step) or Node(self.data[step], self.place.inside(step))

    def put(self, key: str, item: "Node") -> None:
        self.data[key] = item.data
        self.moved[key] = item

    def append(self, item: "Node") -> None:
        self.moved[len(self.data)] = item
        self.data.append(item.data)

    def locate(self, where: KeyPath) -> Place:
        """The place of a value inside this one, which need not exist."""
        node = self
        for depth, step in enumerate(where):
            if step not in node.moved:
                return node.place.inside(*where[depth:])
            node = node.moved[step]
        return node.place

"""Errors and warnings about a panel file, as data. They become text only when they are shown."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import islice
from pathlib import Path
from typing import Any

from ledchain.core.util.errors import KeyPath, PanelError
from ledchain.core.util.messages import format_value, pluralize, printable

_BARE_KEY = re.compile(r"[-\w]{1,60}")
_MOST_NAMED = 4


class Severity(Enum):
    """How much a diagnostic matters: an error refuses the file, and a warning doesn't."""

    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, eq=False)
class Turn:
    """One turn of a repeat."""

    number: int
    """Counted from 1."""
    values: Mapping[str, Any]
    """What each `$name` stands for, with those of the repeats round this one."""

    def __str__(self) -> str:
        named = islice(self.values.items(), _MOST_NAMED)
        values = ", ".join(f"{name} = {format_value(value)}" for name, value in named)
        return f"turn {self.number}, {values}"


@dataclass(frozen=True)
class Origin:
    """The place that a diagnostic is about."""

    path: Path
    line: int | None = None
    """None for the file as a whole, and in a dict."""
    key: KeyPath = ()
    """The key path as the file has it."""
    turn: Turn | None = None

    @property
    def file_and_line(self) -> str:
        return printable(str(self.path) if self.line is None else f"{self.path}:{self.line}")

    def __str__(self) -> str:
        """How a message at run time names a layer or a rule."""
        turn = f" ({self.turn})" if self.turn else ""
        return printable(f"{self.file_and_line}: {format_key_path(self.key)}{turn}")


@dataclass(frozen=True)
class Diagnostic:
    """One error or warning."""

    origin: Origin
    severity: Severity
    message: str
    more_turns: int = 0
    """How many other turns of the repeat have the same fault."""

    @property
    def detail(self) -> str:
        """The key and the message, without the file, the line or the severity."""
        key = format_key_path(self.origin.key)
        if self.origin.turn:
            more = f", and {pluralize(self.more_turns, 'more turn')}" if self.more_turns else ""
            key += f" ({self.origin.turn}{more})"
        return printable(f"{key}: {self.message}" if key else self.message)

    def __str__(self) -> str:
        place = self.origin.file_and_line
        if self.severity is Severity.WARNING:
            return f"{place}: warning: {self.detail}"
        return f"{place}: {self.detail}"


class FaultyFile(PanelError):
    """A PanelError that keeps the diagnostics which its message was made from."""

    diagnostics: Sequence[Diagnostic] = ()

    @classmethod
    def of(cls, diagnostics: Sequence[Diagnostic], last_line: str | None = None) -> "FaultyFile":
        lines = [str(diagnostic) for diagnostic in diagnostics]
        if last_line:
            lines.append(last_line)
        error = cls("\n".join(lines))
        error.diagnostics = diagnostics
        return error

    @classmethod
    def at(cls, origin: Origin, message: str) -> "FaultyFile":
        """The error for one fault, past which nothing can be read."""
        return cls.of([Diagnostic(origin, Severity.ERROR, message)])


def cite(other: Origin, seen_from: Origin) -> str:
    """Where another value is, for a message about this one: "line 7", or with its file."""
    text = format_key_path(other.key) if other.line is None else f"line {other.line}"
    if other.path != seen_from.path:
        text += f" of {other.path}"
    return f"{text}, {other.turn}" if other.turn else text


def format_key_path(where: KeyPath) -> str:
    """A key path as in `layers[2].effect`."""
    text = ""
    for step in where:
        if isinstance(step, int):
            text += f"[{step}]"
        elif _BARE_KEY.fullmatch(step):
            text += f".{step}"
        else:
            text += f".{format_value(step)}"
    return text.removeprefix(".")

"""Errors and warnings about a panel file, as data. They become text only when they are shown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from ledchain.core.util.errors import KeyPath, PanelError
from ledchain.core.util.messages import format_value, printable

_BARE_KEY = re.compile(r"[-\w]{1,60}")


class Severity(Enum):
    """How much a diagnostic matters: an error refuses the file, and a warning doesn't."""

    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True)
class Origin:
    """The place that a diagnostic is about."""

    path: Path
    line: int | None = None
    """None for the file as a whole."""
    key: KeyPath = ()


@dataclass(frozen=True)
class Diagnostic:
    """One error or warning."""

    origin: Origin
    severity: Severity
    message: str

    @property
    def detail(self) -> str:
        """The key and the message, without the file, the line or the severity."""
        key = self.origin.key
        return printable(f"{format_key_path(key)}: {self.message}" if key else self.message)

    def __str__(self) -> str:
        place = printable(str(self.origin.path))
        if self.origin.line is not None:
            place += f":{self.origin.line}"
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

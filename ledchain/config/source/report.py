"""Collecting every error and warning about a panel file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from ledchain.config.source.positions import Positions
from ledchain.core.util.errors import InvalidValue, KeyPath, PanelError
from ledchain.core.util.messages import format_value, pluralize, printable

_MOST_MESSAGES = 100
_BARE_KEY = r"[-\w]{1,60}"


def format_key_path(where: KeyPath) -> str:
    """A location as in `layers[2].effect`."""
    steps = [
        f"[{step}]"
        if isinstance(step, int)
        else f".{step if re.fullmatch(_BARE_KEY, step) else format_value(step)}"
        for step in where
    ]
    return "".join(steps).removeprefix(".")


class Report:
    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self._text = text
        self._errors: dict[str, int] = {}  # each message, with its line
        self._warnings: dict[str, int] = {}
        self._suspicions: list[tuple[KeyPath, str]] = []

    @cached_property
    def _positions(self) -> Positions:
        return Positions(self._text)  # only a file with something to report pays for the scan

    def line(self, where: KeyPath) -> int:
        return self._positions.line(where)

    def error(self, where: KeyPath, message: str, word: int | None = None) -> None:
        line = self._positions.line(where, word)
        self._errors[self._worded(line, where, message)] = line
        if len(self._errors) >= _MOST_MESSAGES:
            raise self._failure(f"stopped after {_MOST_MESSAGES} errors")

    def warn(self, where: KeyPath, message: str) -> None:
        if len(self._warnings) < _MOST_MESSAGES:
            line = self.line(where)
            self._warnings[self._worded(line, where, message, "warning: ")] = line

    def hint_if_errors(self, where: KeyPath, message: str) -> None:
        """A warning that is given only beside errors, which it may explain."""
        self._suspicions.append((where, message))

    @contextmanager
    def at(self, where: KeyPath) -> Iterator[None]:
        """Record an InvalidValue that is raised inside, and carry on after the block."""
        try:
            yield
        except InvalidValue as error:
            self.error((*where, *error.inside), str(error))

    @property
    def error_count(self) -> int:
        return len(self._errors)

    @property
    def warnings(self) -> list[str]:
        return sorted(self._warnings, key=self._warnings.__getitem__)

    def raise_errors(self) -> None:
        if self._errors:
            raise self._failure(pluralize(len(self._errors), "error"))

    def _failure(self, total: str) -> PanelError:
        for where, message in self._suspicions:
            self.warn(where, message)
        lines = self._errors | self._warnings
        ending = [total] if len(self._errors) > 1 else []
        return PanelError("\n".join([*sorted(lines, key=lines.__getitem__), *ending]))

    def _worded(self, line: int, where: KeyPath, message: str, kind: str = "") -> str:
        subject = f"{format_key_path(where)}: " if where else ""
        return printable(f"{self.path}:{line}: {kind}{subject}{message}")

"""Collecting every error and warning about a panel file."""

from collections.abc import Iterator
from contextlib import contextmanager

from ledchain.config.source.diagnostics import Diagnostic
from ledchain.config.source.fault_list import FaultList
from ledchain.config.source.source_map import SourceMap
from ledchain.core.util.errors import InvalidValue, KeyPath


class Report:
    """The diagnostics of one load. They are given by key path, and each is kept once."""

    def __init__(self, sources: SourceMap) -> None:
        self.sources = sources
        self._faults = FaultList()
        for warning in sources.warnings:
            self._faults.warn(warning.origin, warning.message)

    def error(self, where: KeyPath, message: str, word: int | None = None) -> None:
        """Record an error. `word` picks one word of a string that runs over several lines."""
        origin = self.sources.origin(where, word)
        if not origin.turn and self.sources.has_stray_dollar(where):
            stop = "" if message.endswith("?") else "."
            message += f"{stop} A $name is replaced only inside a repeat, as in [[repeat.layers]]"
        self._faults.error(origin, message)

    def warn(self, where: KeyPath, message: str) -> None:
        self._faults.warn(self.sources.origin(where), message)

    def hint_if_errors(self, where: KeyPath, message: str) -> None:
        """Record a warning that is given only beside errors, which it may explain."""
        self._faults.hints.append((self.sources.origin(where), message))

    @contextmanager
    def at(self, where: KeyPath) -> Iterator[None]:
        """Record an InvalidValue that is raised inside, and carry on after the block."""
        try:
            yield
        except InvalidValue as error:
            self.error((*where, *error.inside), str(error))

    @property
    def error_count(self) -> int:
        return self._faults.error_count

    @property
    def warnings(self) -> list[Diagnostic]:
        return self._faults.warnings

    def raise_errors(self) -> None:
        self._faults.raise_errors()

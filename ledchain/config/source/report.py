"""Collecting every error and warning about a panel file."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ledchain.config.source.diagnostics import Diagnostic, FaultyFile, Severity
from ledchain.config.source.source_map import SourceMap
from ledchain.core.util.errors import InvalidValue, KeyPath
from ledchain.core.util.messages import pluralize

_MOST_MESSAGES = 100


class Report:
    """The diagnostics of one load. They are given by key path, and each is kept once."""

    def __init__(self, sources: SourceMap) -> None:
        self.sources = sources
        self._errors: list[Diagnostic] = []
        self._warnings: list[Diagnostic] = []
        self._hints: list[tuple[KeyPath, str]] = []

    def error(self, where: KeyPath, message: str, word: int | None = None) -> None:
        """Record an error. `word` picks one word of a string that runs over several lines."""
        error = Diagnostic(self.sources.origin(where, word), Severity.ERROR, message)
        if error not in self._errors:
            self._errors.append(error)
        if len(self._errors) >= _MOST_MESSAGES:
            raise self._failure(f"stopped after {_MOST_MESSAGES} errors")

    def warn(self, where: KeyPath, message: str) -> None:
        if len(self._warnings) < _MOST_MESSAGES:
            warning = Diagnostic(self.sources.origin(where), Severity.WARNING, message)
            if warning not in self._warnings:
                self._warnings.append(warning)

    def hint_if_errors(self, where: KeyPath, message: str) -> None:
        """Record a warning that is given only beside errors, which it may explain."""
        self._hints.append((where, message))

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
    def warnings(self) -> list[Diagnostic]:
        return _in_reading_order(self._warnings)

    def raise_errors(self) -> None:
        if self._errors:
            count = len(self._errors)
            raise self._failure(pluralize(count, "error") if count > 1 else None)

    def _failure(self, total: str | None) -> FaultyFile:
        for where, message in self._hints:
            self.warn(where, message)
        return FaultyFile.of(_in_reading_order([*self._errors, *self._warnings]), total)


def _in_reading_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return sorted(diagnostics, key=lambda each: (each.origin.path, each.origin.line or 0))

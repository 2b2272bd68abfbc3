"""The errors and warnings of one load, with each fault told once."""

import re
from collections import defaultdict
from dataclasses import replace

from ledchain.config.source.diagnostics import Diagnostic, FaultyFile, Origin, Severity
from ledchain.core.util.messages import pluralize

_MOST_MESSAGES = 100
_MOST_IN_ALL_TURNS = 2_000  # each may cost a search for the name that was meant
_QUOTED = re.compile(r'"[^"]*"')


class FaultList:
    """A list of diagnostics, in which the same fault in many turns of a repeat is one entry."""

    def __init__(self) -> None:
        self.error_count = 0
        """Counts every turn's error, so that a reader can tell that its own table has failed."""
        self.hints: list[tuple[Origin, str]] = []
        """The warnings that are given only beside errors."""
        self._told: dict[Severity, list[_Fault]] = {severity: [] for severity in Severity}
        self._by_place: dict[tuple[Origin, Severity], list[_Fault]] = defaultdict(list)

    def error(self, origin: Origin, message: str) -> None:
        """Record an error. Raises FaultyFile once there are too many to read."""
        if self._add(Diagnostic(origin, Severity.ERROR, message)):
            self.error_count += 1
        if len(self._told[Severity.ERROR]) >= _MOST_MESSAGES:
            raise self._failure(f"stopped after {_MOST_MESSAGES} errors")
        if self.error_count > _MOST_IN_ALL_TURNS:
            raise self._failure(f"stopped after {_MOST_IN_ALL_TURNS:,} errors in all the turns")

    def warn(self, origin: Origin, message: str) -> None:
        if len(self._told[Severity.WARNING]) < _MOST_MESSAGES:
            self._add(Diagnostic(origin, Severity.WARNING, message))

    @property
    def warnings(self) -> list[Diagnostic]:
        return _in_reading_order(self._told[Severity.WARNING])

    def raise_errors(self) -> None:
        if count := len(self._told[Severity.ERROR]):
            raise self._failure(pluralize(count, "error") if count > 1 else None)

    def _add(self, diagnostic: Diagnostic) -> bool:
        """Return whether it is new."""
        turn = diagnostic.origin.turn
        faults = self._by_place[replace(diagnostic.origin, turn=None), diagnostic.severity]
        if any(fault.messages.get(turn) == diagnostic.message for fault in faults):
            return False
        for fault in faults:
            if turn not in fault.messages and _is_same_fault(fault.first, diagnostic):
                fault.messages[turn] = diagnostic.message
                return True
        faults.append(_Fault(diagnostic))
        self._told[diagnostic.severity].append(faults[-1])
        return True

    def _failure(self, total: str | None) -> FaultyFile:
        for origin, message in self.hints:
            self.warn(origin, message)
        faults = [*self._told[Severity.ERROR], *self._told[Severity.WARNING]]
        return FaultyFile.of(_in_reading_order(faults), total)


class _Fault:
    """One mistake, with the message that it gave in each turn."""

    def __init__(self, first: Diagnostic) -> None:
        self.first = first
        self.messages = {first.origin.turn: first.message}


def _is_same_fault(one: Diagnostic, other: Diagnostic) -> bool:
    """Whether two turns' messages differ only in words that can follow from the turns' values."""
    words = _words(one)
    other_words = _words(other)
    return _follow_turn(words - other_words, one) and _follow_turn(other_words - words, other)


def _words(diagnostic: Diagnostic) -> set[str]:
    """The words of the first sentence, without the quotations. The advice after it may vary."""
    return set(_QUOTED.sub("", diagnostic.message).split(". ")[0].split())


def _follow_turn(words: set[str], diagnostic: Diagnostic) -> bool:
    turn = diagnostic.origin.turn
    texts = [value for value in turn.values.values() if isinstance(value, str)] if turn else []
    parts = [part for text in texts for part in text.split()]
    return all(re.search(r"\d", word) or any(part in word for part in parts) for word in words)


def _in_reading_order(faults: list[_Fault]) -> list[Diagnostic]:
    diagnostics = [replace(fault.first, more_turns=len(fault.messages) - 1) for fault in faults]
    return sorted(diagnostics, key=lambda each: (each.origin.path, each.origin.line or 0))

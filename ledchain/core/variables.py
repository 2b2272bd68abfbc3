"""Variables: what they may hold, and their values over time. None stands for unknown."""

import copy
import math
import numbers
import sys
import threading
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np

from ledchain.core import limits
from ledchain.core.errors import Invalid, VariableError
from ledchain.core.messages import shown, suggestion
from ledchain.core.timing import NEVER, SLACK

Value = bool | int | float | str
WallClock = Callable[[float], float]
"""Gives the Unix time for a time of the panel."""

_WORDS = dict.fromkeys(("true", "on", "yes", "1"), True)
_WORDS |= dict.fromkeys(("false", "off", "no", "0"), False)
_WANTED = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
_LARGEST_INT = 2**64


@dataclass(frozen=True)
class VariableSpec:
    type: type
    default: Value | None = None
    labels: Mapping[Value, str] = field(default_factory=dict)
    range: tuple[float, float] | None = None
    timeout: float | None = None

    def convert(self, value: object) -> Value:
        """The value as this variable's type, or raise Invalid."""
        if isinstance(value, np.generic):
            value = value.item()
        if self.type is str and isinstance(value, str):
            if len(value) > limits.TEXT_LENGTH:
                raise Invalid(f"should have at most {limits.TEXT_LENGTH:,} characters")
            return value
        if self.type is bool and isinstance(value, int) and value in (0, 1):
            return bool(value)
        is_number = isinstance(value, int | float | numbers.Real) and not isinstance(value, bool)
        if self.type in (int, float) and is_number:
            return self._convert_number(value)
        raise Invalid(f"should be {_WANTED[self.type]}, not {shown(value)}")

    def _convert_number(self, value: Any) -> Value:
        largest = _LARGEST_INT if self.type is int else sys.float_info.max
        if not abs(value) <= largest:  # NaN fails this too
            raise Invalid(f"should be a finite number within ±{largest:.3g}, not {shown(value)}")
        if self.type is float:
            return float(value)
        if value != int(value):
            raise Invalid(f"should be a whole number, not {shown(value)}")
        return int(value)

    def parse(self, text: str) -> Value:
        """Read a value that was typed, or raise Invalid."""
        if self.type is str:
            return self.convert(text)
        word = text.strip()
        if self.type is bool:
            return self.convert(_WORDS.get(word.lower(), text))
        for read in (int, float):
            try:
                number = read(word)
            except ValueError:
                continue
            return self.convert(number)
        message = f"should be {_WANTED[self.type]}, not {shown(text)}"
        for value, label in self.labels.items():
            if label == word:
                raise Invalid(f"{message}, which is the label of {value}")
        raise Invalid(message)

    def in_range(self, value: Value) -> bool:
        return not self.range or isinstance(value, str) or self.range[0] <= value <= self.range[1]


def find_variable(specs: Mapping[str, VariableSpec], name: str) -> VariableSpec:
    if name not in specs:
        hint = suggestion(name, specs, "Declare it under [variables]")
        raise VariableError(f"no variable called {shown(name)}. {hint}")
    return specs[name]


class Variables:
    """The values that expressions read. Writes from any thread take effect at the next frame."""

    def __init__(self, specs: Mapping[str, VariableSpec], wall_clock: WallClock) -> None:
        self._specs = specs
        self._wall_clock = wall_clock
        self.values: dict[str, Value | None] = {name: spec.default for name, spec in specs.items()}
        self.previous: dict[str, Value | None] = dict.fromkeys(specs)
        self._changed_at = dict.fromkeys(specs, -math.inf)
        self._timeouts = {name: spec.timeout for name, spec in specs.items() if spec.timeout}
        self._expiries = dict(self._timeouts)
        self.next_expiry = min(self._expiries.values(), default=NEVER)
        self.written: dict[str, Value | None] = {}
        self.lock = threading.RLock()  # a signal handler may write while this thread reads
        self._watchers: list[tuple[frozenset[str], Callable[[Variables], None]]] = []
        self._started = False
        self._t = 0.0
        self._now: datetime | None = None

    def write(self, values: Mapping[str, object]) -> None:
        """Take all the values, or raise VariableError and take none."""
        checked: dict[str, Value | None] = {}
        for name, given in values.items():
            spec = find_variable(self._specs, name)
            try:
                value = None if given is None else spec.convert(given)
            except Invalid as error:
                raise VariableError(f"{name} {error}") from None
            checked[name] = value if value is not None and spec.in_range(value) else None
        with self.lock:
            self.written.update(checked)
            watchers = [each for names, each in self._watchers if not names.isdisjoint(checked)]
            if watchers and self._started:
                latest = self.latest()
                for watcher in watchers:
                    watcher(latest)

    def watch(self, names: Iterable[str], watcher: Callable[["Variables"], None]) -> None:
        """After the first frame, show every write of these variables to `watcher` as it happens."""
        self._watchers.append((frozenset(names), watcher))

    def latest(self) -> "Variables":
        """These variables as they will be once the writes have taken effect. Hold the lock."""
        if not self.written:
            return self
        latest = copy.copy(self)
        latest.values, latest.previous = dict(self.values), dict(self.previous)
        latest._changed_at = dict(self._changed_at)
        latest._apply(self.written, self._started)
        return latest

    def advance(self, t: float) -> Collection[str]:
        """Move to time `t`, and return the names of the variables that may have changed."""
        self._t, self._now = t, None
        if self._started and not self.written and t < self.next_expiry - SLACK:
            return ()
        with self.lock:
            updates, self.written = self.written, {}
            if self._timeouts:
                self._expire(updates, t)
            self._apply(updates, self._started)
            self._started = True
        return updates

    def _apply(self, updates: Mapping[str, Value | None], are_changes: bool) -> None:
        """What is written before the first frame is a starting value, and no change."""
        for name, value in updates.items():
            if are_changes and value != self.values[name]:
                self.previous[name], self._changed_at[name] = self.values[name], self._t
            self.values[name] = value

    def _expire(self, updates: dict[str, Value | None], t: float) -> None:
        """Renew the timeouts of what was written, and add what has run out to the updates."""
        for name in updates:
            if timeout := self._timeouts.get(name):
                self._expiries[name] = t + timeout
        for name, expiry in list(self._expiries.items()):
            if t >= expiry - SLACK:
                updates[name] = None
                del self._expiries[name]
        self.next_expiry = min(self._expiries.values(), default=NEVER)

    def age(self, name: str) -> float:
        # Rounded, so that 0.3 s after a change at 0.4 s is not 0.29999999999999993.
        return round(max(self._t - self._changed_at[name], 0.0), 6)

    def now(self) -> datetime:
        """The local time, which is the same for every expression in a frame."""
        if self._now is None:
            self._now = datetime.fromtimestamp(self._wall_clock(self._t)).astimezone()
        return self._now

"""The variables' values over time. None stands for unknown."""

import copy
import math
import threading
import time
from collections.abc import Callable, Collection, Iterable, Mapping

from ledchain.core.util.errors import InvalidValue, VariableError
from ledchain.core.util.timing import NEVER, SLACK
from ledchain.core.variables.scope import Scope, WallClock
from ledchain.core.variables.spec import Value, VariableSpec, find_variable


class Variables(Scope):
    """The values that expressions read. Writes from any thread take effect at the next frame."""

    def __init__(self, specs: Mapping[str, VariableSpec], wall_clock: WallClock) -> None:
        self.lock = threading.RLock()  # a signal handler may write while this thread reads
        self.specs: Mapping[str, VariableSpec] = {}
        self.values: dict[str, Value | None] = {}
        self.previous: dict[str, Value | None] = {}
        self.written: dict[str, Value | None] = {}
        """What waits for the next frame."""
        self.written_at: dict[str, float] = {}
        """On the monotonic clock, for those that have ever been written."""
        self.revision = 0
        """Goes up in each frame that takes a write or a timeout."""
        self.on_write: Callable[[], None] | None = None
        """Called at the first write since a frame, so that a flood wakes the loop only once."""
        self._wall_clock = wall_clock
        self._changed_at: dict[str, float] = {}
        self._expiries: dict[str, float] = {}
        self._starting: set[str] = set()
        self._started = False
        self._t = 0.0
        self._now = None
        self.declare(specs)

    def declare(self, specs: Mapping[str, VariableSpec]) -> None:
        """Take a file's variables, and drop the watchers. What has been written is kept."""
        with self.lock:
            before = self.specs
            expiries = {}
            self._timeouts = {name: spec.timeout for name, spec in specs.items() if spec.timeout}
            values = {}
            previous = {}
            for name, spec in specs.items():
                kept = name in before and (name in self.written_at or spec == before[name])
                values[name] = _refitted(self.values[name], spec) if kept else spec.default
                previous[name] = _refitted(self.previous[name], spec) if kept else None
                expiry = self._t + spec.timeout if spec.timeout else NEVER
                if kept and before[name].timeout == spec.timeout:
                    expiry = self._expiries.get(name, NEVER)
                if expiry != NEVER:
                    expiries[name] = expiry
            self.specs = specs
            self.values = values
            self.previous = previous
            self.written = {
                n: _refitted(v, specs[n]) for n, v in self.written.items() if n in specs
            }
            self.written_at = {name: at for name, at in self.written_at.items() if name in specs}
            self._changed_at = {name: self._changed_at.get(name, -math.inf) for name in specs}
            self._expiries = expiries
            self.next_expiry = min(expiries.values(), default=NEVER)
            self._watchers: list[tuple[frozenset[str], Callable[[Variables], None]]] = []
            self.revision += 1

    def write(self, values: Mapping[str, object], starting: bool = False) -> None:
        """Take all the values, or raise VariableError and take none.

        `starting` values are how things were found: they fire no trigger, and have no age.
        """
        with self.lock:
            checked: dict[str, Value | None] = {}
            for name in values:
                spec = self.specs.get(name) or find_variable(self.specs, name)
                value = values[name]
                try:
                    good = None if value is None else spec.coerce(value)
                except InvalidValue as error:
                    raise VariableError(f"{name} {error}") from None
                checked[name] = (
                    None if spec.range and good is not None and not spec.in_range(good) else good
                )
            first = not self.written
            now = time.monotonic()
            for name in checked:
                self.written_at[name] = now
            if starting:
                self._starting.update(checked)
                self.written.update(dict.fromkeys(checked))
                self._tell_watchers(checked)  # no trigger fires on a rise from unknown
            elif self._starting:
                self._starting.difference_update(checked)
            self.written |= checked
            if self._watchers:
                self._tell_watchers(checked)
        if first and self.on_write:
            self.on_write()

    def _tell_watchers(self, written: Iterable[str]) -> None:
        watchers = [each for names, each in self._watchers if not names.isdisjoint(written)]
        if watchers and self._started:
            latest = self.latest()
            for watcher in watchers:
                watcher(latest)

    def doubt(self, names: Iterable[str], t: float) -> None:
        """Make these unknown at time `t`, unless they are written before."""
        with self.lock:
            for name in self.specs.keys() & names:
                self._expiries[name] = min(self._expiries.get(name, NEVER), t)
            self.next_expiry = min(self._expiries.values(), default=NEVER)

    def watch(self, names: Iterable[str], watcher: Callable[["Variables"], None]) -> None:
        """After the first frame, show every write of these variables to `watcher` as it happens."""
        self._watchers.append((frozenset(names), watcher))

    def latest(self) -> "Variables":
        """These variables as they will be once the writes have taken effect. Hold the lock."""
        if not self.written:
            return self
        latest = copy.copy(self)
        latest.values = dict(self.values)
        latest.previous = dict(self.previous)
        latest._changed_at = dict(self._changed_at)
        latest._apply(self.written)
        return latest

    def snapshot(self) -> dict[str, Value | None]:
        """The newest values, from any thread."""
        with self.lock:
            return self.values | self.written

    def advance(self, t: float) -> Collection[str]:
        """Move to time `t`, and return the names of the variables that may have changed."""
        self._t = t
        self._now = None
        if self._started and not self.written and t < self.next_expiry - SLACK:
            return ()
        with self.lock:
            updates = self.written
            self.written = {}
            if self._timeouts or self._expiries:
                self._expire(updates, t)
            self._apply(updates)
            self._started = True
            if self._starting:
                self._starting.clear()
            self.revision += 1
        return updates

    def _apply(self, updates: Mapping[str, Value | None]) -> None:
        """What is written before the first frame is a starting value, and no change."""
        values = self.values
        for name, value in updates.items():
            if self._started and value != values[name] and name not in self._starting:
                self.previous[name] = values[name]
                self._changed_at[name] = self._t
            values[name] = value

    def _expire(self, updates: dict[str, Value | None], t: float) -> None:
        """Renew the timeouts of what was written, and add what has run out to the updates."""
        for name in updates:
            self._expiries.pop(name, None)
            if timeout := self._timeouts.get(name):
                self._expiries[name] = t + timeout
        for name, expiry in list(self._expiries.items()):
            if t >= expiry - SLACK:
                updates[name] = None
                del self._expiries[name]
        self.next_expiry = min(self._expiries.values(), default=NEVER)


def _refitted(value: Value | None, spec: VariableSpec) -> Value | None:
    """An old value under a new declaration, or None if that rules it out."""
    try:
        value = spec.from_external(value) if type(value) is not spec.type else value
    except InvalidValue:
        return None
    return value if value is None or spec.in_range(value) else None

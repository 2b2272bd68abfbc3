"""The things that must see every event, and finding those that an event concerns."""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from ledchain.core.util.deadlines import Deadlines
from ledchain.core.variables.expressions import timers
from ledchain.core.variables.expressions.expression import Expression, Operand, TimeDependence
from ledchain.core.variables.store import VariableStore


class Observer(ABC):
    """Something that has a state, which follows from the history of an expression."""

    reads: Expression
    """All that it may ever read."""
    is_timed = False
    """Whether it has times of its own, beside those of `reads`."""

    @abstractmethod
    def look(self, store: VariableStore, is_news: bool) -> str | None:
        """Take in the present values. Return the name of a variable that this has changed.

        Values that aren't news were found so, at a start or a reload, and fire no trigger.
        """

    def waits_on(self) -> Expression:
        """The part of `reads` that matters until the next look."""
        return self.reads

    def due(self, store: VariableStore) -> float:
        """The exact time at which it must next look, if no variable changes."""
        return timers.next_crossing(self.waits_on(), store)


class Hold(Observer):
    """The keeper of the time since which the condition of a `held()` has been true."""

    def __init__(self, condition: Operand) -> None:
        self.key = condition.key
        self.reads = condition.expression

    def look(self, store: VariableStore, is_news: bool) -> None:
        if self.reads.evaluate(store):
            store.held_since.setdefault(self.key, store.t)
        else:
            store.held_since.pop(self.key, None)


def holds_of(expressions: Iterable[Expression], store: VariableStore) -> list[Hold]:
    """A Hold for each condition in these expressions. The store forgets all others."""
    holds = {each.key: Hold(each) for expression in expressions for each in expression.holds}
    store.held_since = {key: t for key, t in store.held_since.items() if key in holds}
    return list(holds.values())


class Observers:
    """A store's observers, in the order in which they look.

    One that changes a variable must come before those that read it.
    """

    def __init__(self, store: VariableStore, observers: Sequence[Observer] = ()) -> None:
        self.deadlines: Deadlines[int] = Deadlines()
        self.sampled: dict[int, TimeDependence] = {}
        """The observers that must look once a frame, each with how often it needs a frame."""
        self.readers: dict[str, list[int]] = {}
        self._store = store
        self._observers = observers
        self.timed: set[int] = set()
        for number, observer in enumerate(observers):
            for name in observer.reads.names:
                self.readers.setdefault(name, []).append(number)
            if observer.is_timed or observer.reads.time_dependence:
                self.timed.add(number)

    def everyone(self) -> range:
        return range(len(self._observers))

    def woken(self, t: float, ends_frame: bool) -> list[int]:
        """Take the observers whose time has come."""
        due = self.deadlines.take_due(t + timers.SAME_INSTANT)
        return [*due, *self.sampled] if ends_frame else due

    def notify(self, changed: Iterable[str], woken: Iterable[int], is_news: bool) -> None:
        """Have the readers of these variables look, and these observers too, each of them once."""
        concerned = set(woken)
        for name in changed:
            concerned.update(self.readers.get(name, ()))
        waiting = sorted(concerned)
        store = self._store
        while waiting:
            number = heapq.heappop(waiting)
            if also_changed := self._observers[number].look(store, is_news):
                for reader in self.readers.get(also_changed, ()):
                    if reader not in concerned:
                        concerned.add(reader)
                        heapq.heappush(waiting, reader)
            if number in self.timed:
                self._schedule(number)

    def _schedule(self, number: int) -> None:
        observer = self._observers[number]
        self.deadlines.set(number, observer.due(self._store))
        time_dependence = observer.waits_on().time_dependence
        if time_dependence > TimeDependence.AT_THRESHOLDS:
            self.sampled[number] = time_dependence
        else:
            self.sampled.pop(number, None)

    def next_change(self) -> float:
        """The earliest time at which any observer needs a frame."""
        pace = max(self.sampled.values(), default=TimeDependence.STILL)
        return min(self.deadlines.first, timers.next_sample(pace, self._store))

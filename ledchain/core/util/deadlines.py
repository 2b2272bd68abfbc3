"""Things that fall due at given times."""

import heapq
import itertools
from collections.abc import Hashable
from typing import Generic, TypeVar

from ledchain.core.util.timing import NEVER

Key = TypeVar("Key", bound=Hashable)


class Deadlines(Generic[Key]):
    """At most one time for each key. No method's cost grows in step with the number of keys."""

    def __init__(self) -> None:
        self.first = NEVER
        self.times: dict[Key, float] = {}
        # A time that is replaced stays in the heap, and is passed over when it reaches the top.
        self._heap: list[tuple[float, int, Key]] = []
        self._tie_breaker = itertools.count()

    def set(self, key: Key, t: float) -> None:
        """Give a key its time. NEVER removes it."""
        if self.times.get(key, NEVER) == t:
            return
        if t == NEVER:
            del self.times[key]
        else:
            self.times[key] = t
            heapq.heappush(self._heap, (t, next(self._tie_breaker), key))
        self._tidy()

    def take_due(self, t: float) -> list[Key]:
        """Remove and return the keys that are due by `t`, the earliest first."""
        due = []
        while self.first <= t:
            _, _, key = self._heap[0]
            due.append(key)
            self.set(key, NEVER)
        return due

    def _tidy(self) -> None:
        if len(self._heap) > 2 * len(self.times) + 64:
            self._heap = sorted((t, next(self._tie_breaker), key) for key, t in self.times.items())
        heap = self._heap
        while heap and self.times.get(heap[0][2]) != heap[0][0]:
            heapq.heappop(heap)
        self.first = heap[0][0] if heap else NEVER

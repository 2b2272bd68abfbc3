"""Input pins that aren't real. Each rests at its pull until something drives it."""

import time
from collections import deque
from collections.abc import Mapping

from ledchain.core.hardware.board import Edge, Pull
from ledchain.core.hardware.pins import Pin
from ledchain.core.util.timing import NEVER
from ledchain.core.util.waker import HasFileno, Waker

_MOST_EDGES = 1024


class VirtualPinLevels:
    """The world outside a board that has no pins."""

    def __init__(self) -> None:
        self.levels: dict[object, bool] = {}
        """The level of each pin that is driven, by its key."""
        self.watchers: list[VirtualInputPins] = []

    def pins(self) -> list[Pin]:
        return [pin for watcher in list(self.watchers) for pin in watcher.pulls]

    def drive(self, levels: Mapping[Pin, bool]) -> None:
        """Set pins' levels at one instant."""
        now = time.monotonic()
        watchers = list(self.watchers)
        before = [watcher.read() for watcher in watchers]
        self.levels |= {pin.key: high for pin, high in levels.items()}
        for watcher, old in zip(watchers, before, strict=True):
            new = watcher.read().items()
            watcher.queue.extend([Edge(now, pin, high) for pin, high in new if high != old[pin]])
            watcher.waker.wake()


class VirtualInputPins:
    """One watcher's share of the virtual pins, with the edges that it hasn't yet read."""

    interval = NEVER

    def __init__(self, pin_levels: VirtualPinLevels, pulls: Mapping[Pin, Pull]) -> None:
        self.pulls = pulls
        self.waker = Waker()
        self.queue: deque[Edge] = deque(maxlen=_MOST_EDGES)
        self.files: list[HasFileno | int] = [self.waker]
        self._pin_levels = pin_levels
        pin_levels.watchers.append(self)

    def read(self) -> dict[Pin, bool]:
        levels = self._pin_levels.levels
        return {pin: levels.get(pin.key, pull == "up") for pin, pull in self.pulls.items()}

    def edges(self) -> list[Edge]:
        self.waker.wait(0)
        return [self.queue.popleft() for _ in range(len(self.queue))]

    def close(self) -> None:
        self._pin_levels.watchers.remove(self)
        self.waker.close()

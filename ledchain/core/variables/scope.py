"""What an expression can read."""

import math
import time
from collections.abc import Callable, Mapping
from datetime import datetime

from ledchain.core.variables.spec import Value

Values = Mapping[str, Value | None]
"""Variables' values by name. None stands for unknown."""

WallClock = Callable[[float], float]
"""Gives the Unix time for a time of the panel."""


def system_clock(t: float) -> float:
    return time.time()


class Scope:
    """The variables at one instant, read-only. Made from plain values, it has no history."""

    def __init__(self, values: Values, wall_clock: WallClock = system_clock) -> None:
        self.values = values
        self.previous: Values = dict.fromkeys(values)
        """Each variable's value before its last change."""
        self._changed_at: dict[str, float] = {}
        self._wall_clock = wall_clock
        self._t = 0.0
        self._now: datetime | None = None

    def age(self, name: str) -> float:
        """The seconds since a variable changed, or infinity if it never has."""
        changed_at = self._changed_at.get(name, -math.inf)
        # Rounded, so that 0.3 s after a change at 0.4 s is not 0.29999999999999993.
        return round(max(self._t - changed_at, 0.0), 6)

    def now(self) -> datetime:
        """The local time, which is the same for every expression in a frame."""
        if self._now is None:
            self._now = datetime.fromtimestamp(self._wall_clock(self._t)).astimezone()
        return self._now

"""The health of one input, and what its loss does to its variables."""

import time
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Literal

from ledchain.core.util.logs import Throttle, log
from ledchain.core.util.messages import printable
from ledchain.core.variables.store import Variables

State = Literal["starting", "up", "down", "silent"]


class InputHealth:
    def __init__(self, name: str, mapped: Iterable[str], variables: Variables) -> None:
        self.state: State = "starting"
        self.heard_at = self._since = time.monotonic()
        self.mapped = frozenset(mapped)
        self.has_set: set[str] = set()
        """The variables whose values came over this link."""
        self.spared: set[str] = set()
        """Those whose first reading is to be passed over."""
        self.updates = self.outages = self._bad_values = 0
        self._label = printable(f"input {name}")
        self._variables = variables
        self._last_error: str | None = None
        self._last_bad_value: str | None = None
        self._last_outage_seconds: float | None = None
        self._throttles: dict[str, Throttle] = defaultdict(Throttle)
        self._logged_outage = False
        self._untold: str | None = None

    def come_up(self) -> None:
        now = self.heard_at = time.monotonic()
        if self.state != "starting":
            self._last_outage_seconds = round(now - self._since, 3)
            if self._logged_outage:
                log.warning("%s is up, after %.1f s", self._label, now - self._since)
        self.state = "up"
        self._since = now
        self._logged_outage = False
        self._untold = None
        if wake := self._variables.on_write:  # the loop may have a timeout to keep now
            wake()

    def fail(self, state: Literal["down", "silent"], reason: str) -> None:
        """A link that has never been up leaves the starting values alone until its timeout."""
        now = time.monotonic()
        reason = printable(reason)
        is_new = self.state in ("up", "starting")
        with self._variables.lock:
            if self.state == "up" or self.has_set or state == "silent":
                self._variables.write(dict.fromkeys(self.mapped & self._variables.specs.keys()))
                self.has_set.clear()
            if (self.state, state) == ("down", "silent"):  # the first reason is the better one
                return
            is_news = is_new or reason != self._last_error
            if is_new:
                self.outages = self.outages + 1
                self._since = now
            self.state = state
            self._last_error = reason
        if is_news:
            self._untold = f"{self._label} is {state}: {reason}"
        self.log_outage()

    def log_outage(self) -> None:
        """One that comes too soon after another is logged later, if it lasts."""
        if (untold := self._untold) and self._throttles["an outage"].allows(time.monotonic()):
            self._logged_outage = True
            self._untold = None
            log.warning("%s", untold)

    def warn(self, message: str) -> None:
        self._last_error = printable(message)
        if self._throttles["a warning"].allows(time.monotonic()):
            log.warning("%s: %s", self._label, self._last_error)

    def count_bad(self, name: str, reason: str) -> None:
        self._bad_values += 1
        self._last_bad_value = printable(f"{name} {reason}")
        if self._throttles[name].allows(time.monotonic()):
            log.warning("%s: %s. It is unknown for now", self._label, self._last_bad_value)

    def report(self) -> dict[str, Any]:
        return {
            "state": self.state,
            "seconds_in_state": round(time.monotonic() - self._since, 3),
            "updates": self.updates,
            "bad_values": self._bad_values,
            "last_bad_value": self._last_bad_value,
            "outages": self.outages,
            "last_outage_seconds": self._last_outage_seconds,
            "last_error": self._last_error,
        }

"""Sending a panel's changes to the clients of the control socket that watch it."""

import json
from collections import deque
from collections.abc import Callable

from ledchain.core.variables.subscription import Change, Subscription
from ledchain.runtime.running_panel import RunningPanel
from ledchain.runtime.shown import SHOWN, ShownSubscription

_EVENTS_AT_ONCE = 100  # more would keep the render loop from Python's lock for longer


class ChangeLines:
    """One client's stream of JSON lines. The subscription's limit bounds its memory."""

    def __init__(
        self, running: RunningPanel, wake: Callable[[], None], present: bool, shown: bool
    ) -> None:
        self._changes: deque[Change] = deque()
        self._subscription = (ShownSubscription if shown else Subscription)(wake, present)
        if isinstance(self._subscription, ShownSubscription):
            running.shown.all.append(self._subscription)
        running.queue.add_subscription(self._subscription)

    def read(self) -> bytes:
        if not self._changes:
            self._changes.extend(self._subscription.take())
        count = min(len(self._changes), _EVENTS_AT_ONCE)
        return "".join(_lines(self._changes.popleft()) for _ in range(count)).encode()

    def close(self) -> None:
        self._subscription.close()


def _lines(change: Change) -> str:
    """A change that a client far behind gets may hold both the variables and what is shown."""
    shown = change.pop(SHOWN, None)
    if shown is None:
        return f"{json.dumps(change)}\n"
    return f"{json.dumps(change)}\n{shown}\n" if change else f"{shown}\n"

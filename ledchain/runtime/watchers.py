"""Calling a program's functions with the changes of the variables."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from ledchain.core.util.logs import Throttle, log
from ledchain.core.util.messages import describe_exception
from ledchain.core.util.plugin_faults import is_plugin_fault
from ledchain.core.util.threads import StoppableThread, stop_together
from ledchain.core.variables.events import WriteQueue
from ledchain.core.variables.subscription import Change

Callback = Callable[[Change], object]


class Watcher:
    """One callback. It has a thread of its own, so that it delays neither a frame nor another."""

    def __init__(
        self, callback: Callback, queue: WriteQueue, is_looping: Callable[[], bool]
    ) -> None:
        self.thread = StoppableThread("watch", self._work)
        self._callback = callback
        self._is_looping = is_looping
        self._calling = threading.RLock()
        self._in_call = False
        self._throttle = Throttle()
        self._subscription = queue.subscribe(self._on_change)
        self.thread.start()

    def deliver(self) -> None:
        """Make the calls that are due, in order."""
        with self._calling:
            if self._in_call:  # the callback has stepped the panel, and the loop below goes on
                return
            self._in_call = True
            try:
                while changes := self._subscription.take():
                    for change in changes:
                        if self._subscription.is_open:
                            self._call(change)
            finally:
                self._in_call = False

    def end(self) -> None:
        """Start no further call."""
        self._subscription.close()
        self.thread.request_stop()

    def _on_change(self) -> None:
        if self._is_looping():  # otherwise the program's own step makes the calls
            self.thread.wake()

    def _work(self) -> None:
        while self.thread.wait():
            self.deliver()
        if self._subscription.is_open:  # the panel is closing, and its last changes are still due
            self.deliver()

    def _call(self, change: Change) -> None:
        try:
            self._callback(change)
        except BaseException as error:
            if not is_plugin_fault(error):
                raise
            if self._throttle.allows(time.monotonic()):
                log.error("a watch callback has failed: %s", describe_exception(error))


class Watchers:
    """All the callbacks of a panel."""

    def __init__(self, queue: WriteQueue, is_looping: Callable[[], bool]) -> None:
        self.all: list[Watcher] = []
        self._queue = queue
        self._is_looping = is_looping

    def add(self, callback: Callback) -> Callable[[], None]:
        """Return a function that ends the calls."""
        watcher = Watcher(callback, self._queue, self._is_looping)
        self.all.append(watcher)

        def end() -> None:
            watcher.end()
            with suppress(ValueError):
                self.all.remove(watcher)

        return end

    def deliver(self) -> None:
        """With no loop: make the calls that are due, in this thread."""
        if not self._is_looping():
            for watcher in self.all.copy():
                watcher.deliver()

    def wake(self) -> None:
        """As a loop starts: have the threads take up what came before it."""
        for watcher in self.all.copy():
            watcher.thread.wake()

    def close(self) -> None:
        stop_together(watcher.thread for watcher in self.all.copy())

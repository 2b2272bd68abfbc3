"""Turning signals into requests, so that no frame and no exit is cut in half."""

import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_GRACE_SECONDS = 3.0


class Signals:
    """The process's handlers, which are there before the panel that they will be connected to."""

    def __init__(self) -> None:
        self._stop_asked_at: float | None = None
        self._reload_asked = False
        self._terminals: list[int] = []
        self._stop: Callable[[], None] = lambda: None
        self._reload: Callable[[], None] = lambda: None

    def stop_asked(self) -> bool:
        return self._stop_asked_at is not None

    def listen(self) -> None:
        self._terminals = [descriptor for descriptor in (1, 2) if os.isatty(descriptor)]
        for name in "SIGINT", "SIGTERM", "SIGQUIT":
            if number := getattr(signal, name, None):
                signal.signal(number, self._ask_to_stop)
        if hasattr(signal, "SIGHUP"):
            signal.signal(signal.SIGHUP, self._hang_up)

    def connect(self, stop: Callable[[], None], reload: Callable[[], None]) -> None:
        self._stop = stop
        self._reload = reload
        if self._reload_asked:  # during the start
            reload()

    def _hang_up(self, number: int, frame: object) -> None:
        if not all(map(os.isatty, self._terminals)):  # the window has been closed
            self._ask_to_stop(number, frame)
            return
        self._reload_asked = True
        self._reload()

    def _ask_to_stop(self, number: int, frame: object) -> None:
        if self._stop_asked_at is None:
            self._stop_asked_at = time.monotonic()
        elif time.monotonic() - self._stop_asked_at > _GRACE_SECONDS:
            self._stop_asked_at = time.monotonic()
            raise KeyboardInterrupt  # something is stuck, and the user has asked again
        self._stop()


signals = Signals()


@contextmanager
def interrupt_on_termination() -> Iterator[None]:
    """For a command with no loop: any signal to end acts as Ctrl-C does, so that it ends dark."""
    numbers = [getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP", "SIGQUIT")]
    before = {each: signal.signal(each, signal.default_int_handler) for each in numbers if each}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)

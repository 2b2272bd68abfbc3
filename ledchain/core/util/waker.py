"""Sleeping until a time, a file or another thread calls."""

import selectors
import socket
from collections.abc import Iterable
from contextlib import suppress
from typing import Protocol

# select() fails in a program with over 1,024 files open, but is all that Windows has.
Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)

_LONGEST_SLEEP = 3600.0


class HasFileno(Protocol):
    """A file or a socket that can be waited for."""

    def fileno(self) -> int: ...


class Waker:
    """A sleep that any thread or signal handler can cut short.

    It sleeps on a socket. A threading.Event can deadlock in a signal handler, and before
    Python 3.11 its timeout follows the wall clock.
    """

    def __init__(self) -> None:
        self._reader, self._writer = socket.socketpair()
        self._reader.setblocking(False)
        self._writer.setblocking(False)

    def fileno(self) -> int:
        return self._reader.fileno()

    def wake(self) -> None:
        with suppress(OSError):  # it is full already, or closed
            self._writer.send(b"!")

    def wait(
        self,
        seconds: float,
        read: Iterable[HasFileno | int] = (),
        write: Iterable[HasFileno | int] = (),
    ) -> None:
        """Return after this long, or when it is woken or one of the files is ready."""
        if self.fileno() < 0:
            return
        events: dict[HasFileno | int, int] = dict.fromkeys([self, *read], selectors.EVENT_READ)
        for file in write:
            events[file] = events.get(file, 0) | selectors.EVENT_WRITE
        with Selector() as selector:
            for file, wanted in events.items():
                selector.register(file, wanted)
            ready = selector.select(min(seconds, _LONGEST_SLEEP))
        if any(key.fileobj is self for key, _ in ready):
            with suppress(OSError):
                self._reader.recv(65536)

    def close(self) -> None:
        self._reader.close()
        self._writer.close()

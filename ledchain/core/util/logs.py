"""The log, which nobody waits for, and keeping a lasting fault from flooding it."""

import atexit
import logging
import math
import os
import sys
import threading
from collections import deque
from contextlib import suppress
from typing import TextIO

logger = logging.getLogger("ledchain")

_QUIET_SECONDS = 60.0
_MOST_WAITING = 1000
_PATIENCE = 0.25  # seconds
_PATIENCE_WHEN_DRAINING = 1.0


def write_unbuffered(stream: TextIO, text: str) -> None:
    """Write without holding the stream's lock, which Python needs in order to exit."""
    if stream not in (sys.__stdout__, sys.__stderr__):
        stream.write(text)
        stream.flush()
        return
    data = text.encode(stream.encoding, "backslashreplace")
    while data:
        data = data[os.write(stream.fileno(), data) :]


class StandardError(logging.Handler):
    """A handler that holds no lock while it writes, so that a full pipe can't hold up the exit."""

    def handle(self, record: logging.LogRecord) -> bool:
        if sys.stderr:
            with suppress(OSError, ValueError):
                write_unbuffered(sys.stderr, f"{self.format(record)}\n")
        return True


class Log:
    """Hands messages to the `ledchain` logger on a thread that lives only while there are some.

    A handler may block for ever, on a full pipe or a dead server, and the panel must go on.
    """

    def __init__(self) -> None:
        self.count = 0
        """How many messages have been given."""
        self._last_resort = StandardError()
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._lock = threading.RLock()  # a signal handler may log while its thread holds this
        self._waiting: deque[logging.LogRecord] = deque()
        self._dropped = 0
        self._thread: threading.Thread | None = None
        self._is_writing = False
        self._is_stuck = False
        self._has_given_up = False

    def warning(self, message: str, *arguments: object) -> None:
        self._put(logging.WARNING, message, arguments)

    def error(self, message: str, *arguments: object) -> None:
        self._put(logging.ERROR, message, arguments)

    def flush(self) -> None:
        """Give the handlers a moment to catch up, unless they are known to be stuck.

        This is for the end of a program's own call, when no lock is held.
        """
        if not self._is_stuck:
            self._is_stuck = not self._wait(_PATIENCE)

    def drain(self) -> bool:
        """When no panel is running: wait for as long as the handlers get on. Return if they did."""
        while not self._has_given_up:
            before = len(self._waiting)
            if self._wait(_PATIENCE_WHEN_DRAINING):
                return True
            self._has_given_up = len(self._waiting) >= before
        return False

    def _wait(self, seconds: float) -> bool:
        thread = self._thread
        if not thread or thread is threading.current_thread():
            return True
        thread.join(seconds)
        return not thread.is_alive()

    def _put(self, level: int, message: str, arguments: tuple[object, ...]) -> None:
        if not logger.isEnabledFor(level):
            return
        record = _record(level, message, arguments)
        with self._lock:
            self.count += 1
            if len(self._waiting) >= _MOST_WAITING:
                self._dropped += 1
                return
            self._waiting.append(record)
            if self._is_writing:
                return
            self._is_writing = True
            thread = threading.Thread(target=self._write_all, name="log", daemon=True)
            with suppress(RuntimeError):  # Python starts no thread once it is exiting
                thread.start()
                self._thread = thread
                return
        self._write_all()

    def _write_all(self) -> None:
        while record := self._next():
            with suppress(Exception):  # a handler's fault mustn't end the log
                (logger if logger.hasHandlers() else self._last_resort).handle(record)

    def _next(self) -> logging.LogRecord | None:
        with self._lock:
            if self._waiting:
                return self._waiting.popleft()
            dropped = self._dropped
            self._dropped = 0
            if dropped:
                message = "%d messages were dropped while the log was blocked"
                return _record(logging.WARNING, message, (dropped,))
            self._is_writing = False
            self._is_stuck = False
            self._has_given_up = False
            return None


def _record(level: int, message: str, arguments: tuple[object, ...]) -> logging.LogRecord:
    return logger.makeRecord(logger.name, level, "", 0, message, arguments, None)


log = Log()
atexit.register(log.drain)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=log._start_afresh)


class Throttle:
    """Lets one message through each minute."""

    def __init__(self) -> None:
        self._passed_at = -math.inf

    def allows(self, t: float) -> bool:
        if abs(t - self._passed_at) < _QUIET_SECONDS:
            return False
        self._passed_at = t
        return True

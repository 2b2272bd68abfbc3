"""The real-time loop: when to step, and sleeping in between."""

import logging
import math
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from ledchain.core.errors import BrokenRule, HardwareError
from ledchain.core.timing import NEVER, SLACK, ticks

log = logging.getLogger("ledchain")

_PATIENCE = 1.0  # seconds of failing transfers before giving up
_LONGEST_SLEEP = 60.0
_LOG_SECONDS = 60.0


class Clock(Protocol):
    def now(self) -> float: ...

    def sleep(self, seconds: float) -> None:
        """Return after this long, or sooner if woken."""


class WakingClock:
    """The monotonic clock, with a sleep that any thread or signal handler can cut short.

    It sleeps on a socket. A threading.Event can deadlock in a signal handler, and before
    Python 3.11 its timeout follows the wall clock.
    """

    def __init__(self) -> None:
        self._listener, self._bell = socket.socketpair()
        self._bell.setblocking(False)

    def now(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        with suppress(OSError):  # the time is up, or the panel has been closed
            self._listener.settimeout(seconds)
            self._listener.recv(65536)

    def wake(self) -> None:
        with suppress(OSError):  # it is full of wake-ups already, or closed
            self._bell.send(b"!")

    def close(self) -> None:
        self._listener.close()
        self._bell.close()


def frame_at_or_after(t: float, fps: float) -> float:
    """The number of the first frame that is due at time `t`, or infinity."""
    return math.ceil((max(t, 0.0) - SLACK / 2) * fps) if t < 1e15 else NEVER


class Loop:
    """Steps at whole frames from one starting instant, so that lateness never adds up."""

    def __init__(
        self,
        step: Callable[[float], None],
        next_change: Callable[[], float],
        fps: float,
        clock: Clock,
    ) -> None:
        self._step = step
        self._next_change = next_change
        self._fps = fps
        self._clock = clock
        self._epoch = NEVER
        self._failing_since: float | None = None
        self._logged_at = -NEVER

    def run(self, start: float, duration: float, stopped: Callable[[], bool]) -> None:
        """Loop from panel time `start`, or from later if that much has passed since a first run."""
        clock, fps = self._clock, self._fps
        began = clock.now()
        self._epoch = min(self._epoch, began - start)
        last = -1
        while not stopped():
            now = clock.now()
            frame = ticks(now - self._epoch, fps)  # frames that are already past are skipped
            if frame > last and (last < 0 or frame >= self._next_frame(last)):
                self._attempt(max(frame / fps, start))
                last, now = frame, clock.now()
            if now >= began + duration and self._failing_since is None:
                return
            wake_at = self._epoch + self._next_frame(last) / fps
            if self._failing_since is None:
                wake_at = min(wake_at, began + duration)
            if wake_at > now:
                clock.sleep(min(wake_at - now, _LONGEST_SLEEP))

    def _next_frame(self, last: int) -> float:
        return max(last + 1, frame_at_or_after(self._next_change(), self._fps))

    def _attempt(self, t: float) -> None:
        try:
            self._step(t)
        except HardwareError as error:
            if self._failing_since is None:
                self._failing_since = t
            if isinstance(error, BrokenRule) or t - self._failing_since >= _PATIENCE - SLACK:
                raise
            if t - self._logged_at >= _LOG_SECONDS:
                self._logged_at = t
                log.warning("%s. Sending everything again", error)
        else:
            self._failing_since = None

"""The real-time loop: when to step, and sleeping in between."""

import math
import time
from collections import deque
from collections.abc import Callable
from typing import Protocol

from ledchain.core.util.errors import BrokenRule, HardwareError
from ledchain.core.util.logs import Throttle, log
from ledchain.core.util.timing import NEVER, SLACK, ticks
from ledchain.core.util.waker import Waker

LoopTask = Callable[[float], float]
"""Runs each time that the loop wakes, after any step. It gets the panel's time, and returns the
time at which it must next run."""

_PATIENCE = 1.0  # seconds of failing transfers before giving up
_LONGEST_SLEEP = 60.0
_RATE_SECONDS = 2.0
_PAUSED_SLEEP = 0.05


class Clock(Protocol):
    """What the loop tells the time by."""

    def now(self) -> float: ...

    def sleep(self, seconds: float) -> None:
        """Return after this long, or sooner if woken."""


class LoopClock(Waker):
    """The monotonic clock, with a sleep that can be cut short. For the simulator, it can pause."""

    _state: tuple[float, float | None] = 0.0, None  # how far it is behind, and where it stands

    @property
    def paused(self) -> bool:
        return self._state[1] is not None

    def now(self) -> float:
        behind, stands_at = self._state
        return time.monotonic() - behind if stands_at is None else stands_at

    def sleep(self, seconds: float) -> None:
        self.wait(max(seconds, _PAUSED_SLEEP) if self.paused else seconds)

    def pause(self, further: float = 0.0) -> None:
        self._state = 0.0, self.now() + further
        self.wake()

    def resume(self) -> None:
        self._state = time.monotonic() - self.now(), None
        self.wake()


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
        self.fps = fps
        self.tasks: list[LoopTask] = []
        self.frames = self.late_frames = self.failed_frames = 0
        self.last_failure: str | None = None
        self._step = step
        self._next_change = next_change
        self._clock = clock
        self._epoch = NEVER
        self._stepped_at: deque[float] = deque(maxlen=512)
        self._failing_since: float | None = None
        self._throttle = Throttle()

    def time(self) -> float:
        """The panel's time at this instant."""
        return max(self._clock.now() - self._epoch, 0.0)

    def rate(self) -> float:
        """Frames a second, lately."""
        times = list(self._stepped_at)
        span = min(_RATE_SECONDS, self.time())
        now = self._clock.now()
        if len(times) == self._stepped_at.maxlen:
            span = min(span, now - times[0])
        return sum(at > now - span for at in times) / max(span, 1 / self.fps)

    def run(self, start: float, duration: float, stopped: Callable[[], bool]) -> None:
        """Loop from panel time `start`, or from later if that much has passed since a first run."""
        clock = self._clock
        began = clock.now()
        self._epoch = epoch = min(self._epoch, began - start)
        last: float | None = None
        planned = NEVER
        while not stopped():
            woke = now = clock.now()
            fps = self.fps
            frame = ticks(now - epoch, fps)  # frames that are already past are skipped
            if last is None or frame >= self._next_frame(last):
                if planned != NEVER:
                    self.late_frames += max(frame - ticks(planned, fps), 0)
                last = max(frame / fps, start)
                self._stepped_at.append(now)
                self._attempt(last)
                now = clock.now()
            tasks_due = min([task(now - epoch) for task in self.tasks], default=NEVER)
            if now >= began + duration and self._failing_since is None:
                return
            planned = self._next_frame(last) / self.fps
            wake_at = epoch + min(planned, tasks_due)
            if self._failing_since is None:
                wake_at = min(wake_at, began + duration)
            # A write that ends an idle spell is due when it comes, not just after the last step.
            planned = max(planned, woke - epoch)
            if (seconds := wake_at - clock.now()) > 0:
                clock.sleep(min(seconds, _LONGEST_SLEEP))

    def _next_frame(self, last: float) -> float:
        return max(ticks(last, self.fps) + 1, frame_at_or_after(self._next_change(), self.fps))

    def _attempt(self, t: float) -> None:
        self.frames += 1
        try:
            self._step(t)
        except HardwareError as error:
            self.failed_frames = self.failed_frames + 1
            self.last_failure = str(error)
            if self._failing_since is None:
                self._failing_since = t
            if isinstance(error, BrokenRule) or t - self._failing_since >= _PATIENCE - SLACK:
                raise
            if self._throttle.allows(t):
                log.warning("%s. Sending everything again", error)
        else:
            self._failing_since = None

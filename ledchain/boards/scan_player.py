"""Playing a schedule on a chain's pins, real or simulated. The scan process imports this."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from ledchain.core.hardware.schedule import DEAD_SECONDS, SELECT_SECONDS, Schedule

Transfer = tuple[bytes, int]
"""A frame, and the microseconds to wait before the chip select latches it."""

_LONGEST_DELAY = 0.06  # the kernel's field is 16 bits of microseconds
_MOST_TRANSFERS = 511
_ALIGNMENT = 128  # each transfer counts against bufsiz rounded up to this, on 64-bit ARM


class ScanPort(Protocol):
    """One chain's pins, and a clock."""

    def now(self) -> float: ...

    def wait_until(self, t: float) -> None: ...

    def shift(self, frame: bytes) -> None:
        """Send a frame. If the chip select is the latch, that latches it too."""

    def latch(self) -> None:
        """Pulse the latch pin, if there is one."""

    def message(self, transfers: Sequence[Transfer]) -> Callable[[], object]:
        """Prepare transfers that the kernel sends as one."""

    def blank(self, dark: bool) -> None: ...

    def select_setup(self, setup: bool) -> None:
        """Put the family's own pins at their set-up or their running levels."""


def transfers_in_a_message(frame_bytes: int, bufsiz: int) -> int:
    return min(max(bufsiz // (-(-frame_bytes // _ALIGNMENT) * _ALIGNMENT), 1), _MOST_TRANSFERS)


class ScanPlayer:
    def __init__(self, port: ScanPort, by_select: bool, clock_hz: int, bufsiz: int) -> None:
        self._port = port
        self._by_select = by_select
        self._clock_hz = clock_hz
        self._bufsiz = bufsiz
        self._schedule: Schedule | None = None
        self._messages: list[tuple[Callable[[], object], float, float]] = []
        self._lit = False
        self._due = self._slot_end = 0.0

    def load(self, schedule: Schedule) -> None:
        """Take a schedule between two scans."""
        before = self._schedule
        self._schedule = schedule
        self._wire = len(schedule.frames[0]) * 8 / self._clock_hz
        if self._by_select:
            self._messages = list(self._batches(schedule))
        if before and before.setup_id != schedule.setup_id:
            self._lit = False
        elif before and self._lit and before.refreshes != schedule.refreshes:
            self._send_setup(schedule)

    def restart(self) -> None:
        """Have the next scan set every pin and register afresh."""
        self._lit = False

    def scan(self) -> None:
        schedule = self._schedule
        port = self._port
        assert schedule
        if not self._lit:
            port.blank(True)
            port.select_setup(False)
            self._send_setup(schedule)
            port.shift(schedule.frames[-1])
            port.latch()
            port.blank(False)
            self._lit = True
            self._due = port.now() + self._wire
            self._slot_end = self._due
        if not self._by_select:
            self._scan_by_pin(schedule)
            return
        for send, seconds, last_step in self._messages:
            port.wait_until(self._due - self._wire)
            send()
            self._due = max(self._due + seconds, port.now() + min(last_step, DEAD_SECONDS))

    def darken(self) -> None:
        """Blank, then latch zeros, since a released blank pin can float."""
        self._lit = False
        try:
            self._port.blank(True)
        finally:
            if self._schedule:
                self._port.select_setup(False)
                self._port.shift(bytes(len(self._schedule.frames[0])))
                self._port.latch()

    def _send_setup(self, schedule: Schedule) -> None:
        if schedule.setup:
            self._port.select_setup(True)
            self._port.shift(schedule.setup)
            self._port.latch()
            self._port.select_setup(False)

    def _scan_by_pin(self, schedule: Schedule) -> None:
        """Lit steps are timed from their own latch. The dark one makes up for any lateness."""
        port = self._port
        steps = schedule.steps
        slot = sum(steps)
        last = len(steps) - 1
        for number, frame in enumerate(schedule.frames):
            port.shift(frame)
            port.wait_until(self._due)
            port.latch()
            now = port.now()
            step = number % len(steps)
            if step < last:
                self._due = now + steps[step]
            else:
                self._slot_end = max(self._slot_end + slot, now + min(steps[step], DEAD_SECONDS))
                self._due = self._slot_end

    def _batches(self, schedule: Schedule) -> Iterator[tuple[Callable[[], object], float, float]]:
        """Messages of whole slots, so that no row is selected whenever the kernel isn't at work.

        Each comes with its seconds, and those of its last step.
        """
        count = len(schedule.steps)
        slots = [
            list(_short_steps(schedule.frames[start : start + count], schedule.steps))
            for start in range(0, len(schedule.frames), count)
        ]
        most = transfers_in_a_message(len(schedule.frames[0]), self._bufsiz)
        size = most // len(slots[0]) * len(slots[0]) or most
        steps = [step for slot in slots for step in slot]
        for start in range(0, len(steps), size):
            frames, seconds = zip(*steps[start : start + size], strict=True)
            # A transfer's delay comes before its own latch, and so lengthens the frame before it.
            delays = [max(round((s - self._wire - SELECT_SECONDS) * 1e6), 0) for s in seconds]
            transfers = list(zip(frames, [0, *delays], strict=False))
            yield self._port.message(transfers), sum(seconds), seconds[-1]


def _short_steps(frames: list[bytes], steps: list[float]) -> Iterator[tuple[bytes, float]]:
    for frame, seconds in zip(frames, steps, strict=True):
        parts = int(seconds / _LONGEST_DELAY) + 1
        yield from [(frame, seconds / parts)] * parts

"""Watching the scan process from its parent, and going dark if it stalls or dies."""

import socket
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress

from ledchain.boards.linux.scan_process.memory import SharedSchedule
from ledchain.boards.scan_player import ScanPort, darken
from ledchain.core.hardware.schedule import Schedule
from ledchain.core.util.logs import Throttle, log
from ledchain.core.util.threads import StoppableThread

GRACE_SECONDS = 0.5
"""How long the scan process is given to end."""

_LOOK_SECONDS = 0.1
_LOOKS_TO_BLANK = 2
_LOOKS_TO_KILL = 50  # not times, which would pass in a suspend too
_STOP_SECONDS = 20.0  # the thread must be done with the pins before they are used again


class ScanWatchdog:
    """A thread that takes the pins, to make the chain dark, when the scan process doesn't scan."""

    def __init__(
        self,
        label: str,
        process: "subprocess.Popen[bytes]",
        lifeline: socket.socket,
        memory: SharedSchedule,
        port: ScanPort,
        schedule: Schedule,
        on_failure: Callable[[str], None],
    ) -> None:
        """The process writes its last error to `lifeline`, which closes when the process ends."""
        self.stats = memory.stats
        """As of the last look, with a rate of 0 while the chain is dark."""
        self.period = schedule.period
        """The longest that a scan may now take."""
        self._label = label
        self._process = process
        self._lifeline = lifeline
        self._memory = memory
        self._port = port
        self._schedule = schedule
        self._on_failure = on_failure
        self._throttle = Throttle()
        self._thread = StoppableThread("scan", self._run)
        self._thread.start()

    def stop(self) -> None:
        self._thread.stop(_STOP_SECONDS)
        self.stats = self.stats._replace(rate=0.0)

    def expect(self, schedule: Schedule) -> None:
        """Take note of a new schedule. The process may still be in a slower scan."""
        self._schedule = schedule
        self.period = max(self.period, schedule.period)

    def _run(self) -> None:
        last_words = self._watch()
        if last_words is None:
            return
        self._darken()
        reason = self._reason_for_end(last_words)
        if not self._thread.stopping:
            self.stats = self.stats._replace(rate=0.0)
            self._on_failure(reason)

    def _watch(self) -> str | None:
        """Wait for the process to end, and return what it said. None if the watch is stopped."""
        stalled_looks = 0
        while self._thread.wait(max(_LOOK_SECONDS, 1.5 * self.period), [self._lifeline]):
            with suppress(BlockingIOError):
                return self._lifeline.recv(1000).decode(errors="replace")
            stats = self._memory.stats
            if stats.scans > self.stats.scans + 2:
                self.period = self._schedule.period
            stalled_looks = stalled_looks + 1 if stats.scans == self.stats.scans else 0
            if stalled_looks < _LOOKS_TO_BLANK:
                self.stats = stats
                continue
            self.stats = stats._replace(rate=0.0)
            self._darken()  # at each look, in case the process has moved a little
            if self._throttle.allows(time.monotonic()):
                log.warning("%s has stalled, so it is dark until that goes on", self._label)
            if stalled_looks == _LOOKS_TO_KILL:
                self._process.kill()
                return "it has stalled for too long"
        return None

    def _reason_for_end(self, last_words: str) -> str:
        with suppress(subprocess.TimeoutExpired):
            status = self._process.wait(GRACE_SECONDS)
            if status < 0:
                return last_words or f"its process got signal {-status}"
            if status == 0:  # a SIGTERM to all the program's processes is a stop and no failure
                self._thread.wait(GRACE_SECONDS)
        return last_words or "its process was stopped"

    def _darken(self) -> None:
        with suppress(OSError):
            darken(self._port, self._schedule.dark)
        self._memory.restarts += 1

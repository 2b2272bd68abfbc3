"""Starting the scan process, feeding it, and going dark if it stalls or dies."""

import marshal
import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

from ledchain.boards.linux.scan_process.memory import SIZE, ScanStats, SharedSchedule
from ledchain.boards.linux.scan_process.port import FilePort, PinHandles
from ledchain.boards.scan_player import darken
from ledchain.core.hardware.schedule import Schedule
from ledchain.core.util.errors import HardwareError
from ledchain.core.util.logs import Throttle, log
from ledchain.core.util.messages import printable
from ledchain.core.util.waker import Waker

# -I and -S keep the program's own modules and settings out, and make the start quick.
_PROGRAM = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from ledchain.boards.linux.scan_process.child import main; main(sys.argv[2])"
)
_ROOT = Path(__file__).parents[4]
_LOOK_SECONDS = 0.1
_LOOKS_TO_BLANK = 2
_LOOKS_TO_KILL = 50  # not times, which would pass in a suspend too
_START_SECONDS = 20.0
_GRACE_SECONDS = 0.5


class ScanProcess:
    def __init__(
        self,
        name: str,
        wiring: Callable[[], PinHandles],
        locks: Sequence[int],
        wake: Callable[[], None],
    ) -> None:
        """`wiring` is asked at the first schedule, when any PWM has its period."""
        self._label = printable(f"the scan of chain {name}")
        self._get_wiring = wiring
        self._locks = locks
        self._wake = wake
        self._running: ExitStack | None = None
        self._failure: str | None = None
        self._figures = ScanStats(0, 0.0, 0.0, False)
        self._period = 0.0
        self._throttle = Throttle()

    def play(self, schedule: Schedule) -> None:
        self.check()
        # The process may still be in a slower scan.
        self._schedule = schedule
        self._period = max(self._period, schedule.period)
        if self._running:
            self._memory.write(schedule)
            return
        try:
            self._start(schedule)
        except OSError as error:
            raise HardwareError(f"{self._label} can't start: {error.strerror}") from None

    def check(self) -> None:
        if self._failure:
            raise HardwareError(self._failure)

    def stop(self) -> None:
        running = self._running
        self._running = None
        if running:
            running.close()
        self._failure = None
        self._figures = self._figures._replace(rate=0.0)

    def report(self) -> dict[str, Any]:
        _, rate, worst_gap, real_time = self._figures
        return {
            "scan_hz": round(rate, 1),
            "worst_gap_seconds": round(worst_gap, 6),
            "real_time": real_time,
        }

    def _start(self, schedule: Schedule) -> None:
        wiring = self._wiring = self._get_wiring()
        with ExitStack() as held, ExitStack() as passed:
            shared = os.memfd_create("ledchain scan")
            passed.callback(os.close, shared)
            os.ftruncate(shared, SIZE)
            self._memory = held.enter_context(closing(SharedSchedule(shared)))
            self._memory.write(schedule)
            ours, theirs = socket.socketpair()
            held.enter_context(ours).setblocking(False)
            passed.enter_context(theirs)
            arguments = marshal.dumps((os.getpid(), theirs.fileno(), shared, tuple(wiring)))
            pins = [write[0] for write in wiring.dark + wiring.running]
            process = subprocess.Popen(
                [sys.executable, "-I", "-S", "-c", _PROGRAM, _ROOT, arguments.hex()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[shared, theirs.fileno(), wiring.spi, *pins, *self._locks],
            )
            held.callback(self._end, process)
            deadline = time.monotonic() + _START_SECONDS
            while not self._memory.figures.scans and process.poll() is None:
                if time.monotonic() > deadline:
                    raise HardwareError(f"{self._label} didn't start in {_START_SECONDS:g} s")
                time.sleep(0.002)
            self._figures = self._memory.figures
            waker = held.enter_context(closing(Waker()))
            ending = threading.Event()
            watcher = threading.Thread(
                target=self._watch, args=[process, ours, waker, ending], name="scan", daemon=True
            )
            watcher.start()
            for step in watcher.join, waker.wake, ending.set:  # which run last to first
                held.callback(step)
            self._running = held.pop_all()

    def _end(self, process: "subprocess.Popen[bytes]") -> None:
        process.terminate()
        try:
            process.wait(_GRACE_SECONDS + 2 * self._period)
        except subprocess.TimeoutExpired:
            process.kill()
            with suppress(subprocess.TimeoutExpired):  # it may be stuck in a driver
                process.wait(_GRACE_SECONDS)

    def _watch(
        self,
        process: "subprocess.Popen[bytes]",
        line: socket.socket,
        waker: Waker,
        ending: threading.Event,
    ) -> None:
        stalled_looks = 0
        while True:
            waker.wait(max(_LOOK_SECONDS, 1.5 * self._period), [line])
            if ending.is_set():
                return
            with suppress(BlockingIOError):
                last_words = line.recv(1000).decode(errors="replace")
                break
            figures = self._memory.figures
            if figures.scans > self._figures.scans + 2:
                self._period = self._schedule.period
            stalled_looks = stalled_looks + 1 if figures.scans == self._figures.scans else 0
            self._figures = figures._replace(rate=figures.rate * (stalled_looks < _LOOKS_TO_BLANK))
            if stalled_looks >= _LOOKS_TO_BLANK:  # each time, in case it has moved a little
                self._darken()
                if self._throttle.allows(time.monotonic()):
                    log.warning("%s has stalled, so it is dark until that goes on", self._label)
            if stalled_looks == _LOOKS_TO_KILL:
                process.kill()
                last_words = "it has stalled for too long"
                break
        self._darken()
        self._fail(process, last_words, waker, ending)

    def _fail(
        self, process: "subprocess.Popen[bytes]", reason: str, waker: Waker, ending: threading.Event
    ) -> None:
        with suppress(subprocess.TimeoutExpired):
            status = process.wait(_GRACE_SECONDS)
            if status < 0:
                reason = reason or f"its process got signal {-status}"
            if status == 0:  # a SIGTERM to all the program's processes is a stop and no failure
                waker.wait(_GRACE_SECONDS)
        if not ending.is_set():
            self._figures = self._figures._replace(rate=0.0)
            reason = reason or "its process was stopped"
            self._failure = printable(f"{self._label} has ended, and the chain is dark: {reason}")
            self._wake()

    def _darken(self) -> None:
        with suppress(OSError):
            darken(FilePort(self._wiring), self._schedule.dark)
        self._memory.restarts += 1

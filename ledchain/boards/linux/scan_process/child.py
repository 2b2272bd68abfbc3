"""The scan process. It ends, dark, when it is told to or its parent has gone."""

import gc
import marshal
import os
import select
import signal
import sys
import time
from contextlib import suppress

from ledchain.boards.linux.scan_process.memory import ScanStats, SharedSchedule
from ledchain.boards.linux.scan_process.port import FilePort, PinHandles
from ledchain.boards.scan_player import ScanPlayer

_PRIORITY = 40  # below the kernel's interrupt threads, which the transfers need
_PATIENCE = 1.0  # seconds of failing transfers before giving up
_CPU_SECONDS = 0.5
_MOST_CPU = 0.75
_RETRY_SECONDS = 0.02


class _Meter:
    def __init__(self, memory: SharedSchedule, real_time: bool) -> None:
        self._memory = memory
        self._figures = ScanStats(0, 0.0, 0.0, real_time)
        self._last = self._since = time.monotonic()
        self._scans_before = 0
        self._cpu_looked_at = self._since
        self._cpu_before = time.process_time()

    def count_scan(self) -> None:
        now = time.monotonic()
        scans, rate, worst_gap, real_time = self._figures
        span = now - self._since
        scans = scans + 1
        if span >= 1 or not self._scans_before:
            rate = (scans - self._scans_before) / span
        if span >= 1:
            self._since = now
            self._scans_before = scans
        if real_time and now - self._cpu_looked_at >= _CPU_SECONDS and self._is_greedy(now):
            os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
            real_time = False
        self._figures = ScanStats(scans, rate, max(worst_gap, now - self._last), real_time)
        self._memory.figures = self._figures
        self._last = now

    def _is_greedy(self, now: float) -> bool:
        """At real-time priority it would starve the rest, and Linux would freeze it each second."""
        used = time.process_time()
        share = (used - self._cpu_before) / (now - self._cpu_looked_at)
        self._cpu_looked_at = now
        self._cpu_before = used
        return share > _MOST_CPU


def _ask_for_real_time() -> bool:
    # By default an ordinary process's sleeps may end 50 µs late.
    with suppress(OSError), open("/proc/self/timerslack_ns", "w") as slack:  # noqa: PTH123
        slack.write("1")
    try:
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(_PRIORITY))
    except OSError:
        return False
    return True


def _scan_until_told(player: ScanPlayer, memory: SharedSchedule, parent: int, line: int) -> None:
    stopped: list[object] = []
    for number in signal.SIGTERM, signal.SIGINT, signal.SIGHUP:
        signal.signal(number, lambda *_: stopped.append(True))
    # The line ends if the parent execs. It doesn't if a fork of the parent outlives it.
    hangup = select.poll()
    hangup.register(line, select.POLLIN)
    meter = _Meter(memory, _ask_for_real_time())
    restarts = memory.restarts
    failing_since = None
    loaded = False
    while not stopped and os.getppid() == parent and not hangup.poll(0):
        try:
            if restarts != (restarts := memory.restarts):
                player.restart()
            if schedule := memory.read():
                loaded = True
                player.load(schedule)
            if not loaded:
                time.sleep(_RETRY_SECONDS)
                continue
            player.scan()
        except OSError:
            failing_since = failing_since or time.monotonic()
            if time.monotonic() - failing_since >= _PATIENCE:
                raise
            with suppress(OSError):
                player.darken()
            time.sleep(_RETRY_SECONDS)
        else:
            failing_since = None
            meter.count_scan()


def main(arguments: str) -> None:
    # Out of reach of Ctrl-C and Ctrl-Z. If it has been stopped, the parent's end now wakes it.
    os.setpgid(0, 0)
    parent, line, shared, fields = marshal.loads(bytes.fromhex(arguments))
    wiring = PinHandles(*fields)
    player = ScanPlayer(FilePort(wiring), not wiring.pulse, wiring.clock_hz, wiring.bufsiz)
    gc.disable()  # nothing here makes a cycle
    try:
        try:
            _scan_until_told(player, SharedSchedule(shared), parent, line)
        finally:
            player.darken()
    except Exception as error:
        with suppress(OSError):
            os.write(line, str(getattr(error, "strerror", None) or repr(error)).encode())
        sys.exit(1)

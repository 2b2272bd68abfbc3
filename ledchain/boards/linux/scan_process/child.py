"""The scan process, which ends dark when it is told to or its parent has gone."""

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
    """The keeper of the scan's stats, which also gives up real time if the scan is too costly."""

    def __init__(self, memory: SharedSchedule, real_time: bool) -> None:
        now = time.monotonic()
        self._memory = memory
        self._stats = ScanStats(real_time=real_time)
        self._last_scan_at = now
        self._rate_since = now
        self._scans_before = 0
        self._cpu_since = now
        self._cpu_before = time.process_time()

    def count_scan(self) -> None:
        now = time.monotonic()
        scans, rate, worst_gap, real_time = self._stats
        scans += 1
        span = now - self._rate_since
        if span >= 1 or not self._scans_before:
            rate = (scans - self._scans_before) / span
        if span >= 1:
            self._rate_since = now
            self._scans_before = scans
        if real_time and now - self._cpu_since >= _CPU_SECONDS and self._is_greedy(now):
            os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
            real_time = False
        self._stats = ScanStats(scans, rate, max(worst_gap, now - self._last_scan_at), real_time)
        self._memory.stats = self._stats
        self._last_scan_at = now

    def _is_greedy(self, now: float) -> bool:
        """Whether the scan would starve other processes, so that Linux froze it each second."""
        used = time.process_time()
        share = (used - self._cpu_before) / (now - self._cpu_since)
        self._cpu_since = now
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


def _scan_until_told(
    player: ScanPlayer, memory: SharedSchedule, parent: int, lifeline: int
) -> None:
    stopped: list[object] = []
    for number in signal.SIGTERM, signal.SIGINT, signal.SIGHUP:
        signal.signal(number, lambda *_: stopped.append(True))
    # The lifeline ends if the parent execs. It doesn't if a fork of the parent outlives it.
    hangup = select.poll()
    hangup.register(lifeline, select.POLLIN)
    meter = _Meter(memory, _ask_for_real_time())
    restarts = memory.restarts
    failing_since = None
    loaded = False
    while not stopped and os.getppid() == parent and not hangup.poll(0):
        try:
            if restarts != memory.restarts:
                restarts = memory.restarts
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
    parent, lifeline, shared, fields = marshal.loads(bytes.fromhex(arguments))
    handles = PinHandles(*fields)
    player = ScanPlayer(FilePort(handles), not handles.pulse, handles.clock_hz, handles.bufsiz)
    gc.disable()  # nothing here makes a cycle
    try:
        try:
            _scan_until_told(player, SharedSchedule(shared), parent, lifeline)
        finally:
            player.darken()
    except Exception as error:
        with suppress(OSError):
            os.write(lifeline, str(getattr(error, "strerror", None) or repr(error)).encode())
        sys.exit(1)

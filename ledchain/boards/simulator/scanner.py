"""Scanning on the simulator: the real player, on simulated pins and a virtual clock."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ledchain.boards.scan_player import ScanPlayer
from ledchain.boards.simulator.exposure import Levels, Phases
from ledchain.boards.virtual.scan_port import VirtualPort
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.hardware.pins import Pin
from ledchain.core.hardware.schedule import Schedule


class SimulatedScanner:
    """A scanner that plays a scan only when the light is asked for, as each is like the last."""

    def __init__(
        self,
        chain: ChainSpec,
        drive: Callable[[Pin, float], None],
        transfer: Callable[[bytes], None],
        look: Callable[[], Levels],
    ) -> None:
        self._port = VirtualPort(chain, drive, lambda frame, _: transfer(frame), self._note_light)
        self._look = look
        self._player: ScanPlayer | None = None
        self._waiting: Schedule | None = None
        self._period = 0.0
        self._seen: list[tuple[float, Levels]] = []

    def play(self, schedule: Schedule) -> None:
        self._waiting = schedule
        self._period = schedule.period
        if not self._player:
            self._player = self._port.new_player()
            self.phases()

    def check(self) -> None:
        pass

    def stop(self) -> None:
        self._player = None
        self._period = 0.0

    def report(self) -> dict[str, Any]:
        rate = round(1 / self._period, 1) if self._period else 0.0
        return {"scan_hz": rate, "worst_gap_seconds": round(self._period, 6), "real_time": False}

    def phases(self) -> Phases | None:
        """Play a scan, and return the light that the chips' models gave all through it."""
        if not self._player:
            return None
        waiting = self._waiting
        self._waiting = None
        if waiting:
            self._player.load(waiting)
            self._player.scan()  # the first starts with the end of the one before
        self._seen = []
        self._player.scan()
        seconds = np.array([seconds for seconds, _ in self._seen])
        levels = np.array([levels for _, levels in self._seen])
        return Phases(seconds / seconds.sum(), levels)

    def _note_light(self, seconds: float) -> None:
        self._seen.append((seconds, self._look()))

"""How a scan's time is divided: a slot for each row, and steps in each slot."""

import math
from typing import NamedTuple

import numpy as np

from ledchain.core.driver.packing import chain_bits
from ledchain.core.driver.quantize import Floats
from ledchain.core.graphics.display import Indexes
from ledchain.core.hardware.chain_spec import ChainSpec, ScanSpec
from ledchain.core.hardware.schedule import DEAD_SECONDS, SELECT_SECONDS

_MOST_STEPS = 32  # in a slot, so that it fits in one SPI message


class RowSteps(NamedTuple):
    """A slot's steps for one set of brightnesses."""

    lit: list[float]
    """Seconds. Each bit plane in turn, the least significant first, with a step for each cut."""
    dark: list[float]
    """The step at the end, which only a chain with no commons can do without."""
    cuts: int
    """At how many moments in a plane something is switched off."""
    cuts_lit: Indexes
    """For each share that was asked for: through how many of the cuts it stays lit."""
    shares: Floats
    """The share of the longest lit time that each of them really gets."""


class ScanTiming:
    """The times of one chain's scan, in seconds, and the limits that its bus sets on them."""

    def __init__(self, chain: ChainSpec, scan: ScanSpec) -> None:
        self._grey_bits = scan.grey_bits
        self._weight = (1 << scan.grey_bits) - 1  # of all the bit planes together
        self.shortest = math.ceil(chain_bits(chain) / 8) * 8 / chain.clock_hz + SELECT_SECONDS
        """No step can be shorter than sending the next frame takes."""
        self._dead = max(self.shortest, DEAD_SECONDS) if scan.rows else 0.0
        self._slots = max(scan.rows, 1)
        self._slot = 1 / scan.hz / self._slots
        self._full = self._slot - self._dead  # the lit time at full brightness

    @property
    def fastest_hz(self) -> float:
        return 1 / (self._slots * (self._weight * self.shortest + self._dead))

    @property
    def lowest_plane(self) -> float:
        """The seconds of the shortest lit step at full brightness."""
        return self._full / self._weight

    @property
    def dimmest_share(self) -> float:
        """The least light that anything lit can give, as a share of the most."""
        return self.shortest / max(self._full, self.shortest)

    def levels_left(self, share: float) -> float:
        """How many grey levels a share of full light leaves, when the planes can't shrink."""
        return min(share / self.dimmest_share, self._weight)

    def divide(self, shares: Floats) -> RowSteps:
        """Steps that give these shares of full light, which are in rising order.

        Each display is switched off when it has had its share. One whose share is too short, or
        too near another's, gets more time, and must make up for that with lower codes.
        """
        least = self._weight * self.shortest
        times = np.minimum(shares * self._full, self._slot - self.shortest)
        times = np.where(shares < 1, np.maximum(times, least), self._full) * (shares > 0)
        times[times > self._slot - self.shortest] = self._full
        ends = self._cut_times(times[times > 0].tolist())
        if not ends:
            return RowSteps([], [self._slot], 0, np.zeros(shares.size, np.intp), shares)
        places = np.searchsorted(ends, times)
        planes = 2 ** np.arange(self._grey_bits) / self._weight
        return RowSteps(
            lit=np.outer(planes, np.diff([0.0, *ends])).ravel().tolist(),
            dark=[self._slot - ends[-1]] if ends[-1] < self._slot else [],
            cuts=len(ends),
            cuts_lit=(places + 1) * (times > 0),
            shares=np.take(ends, places) / self._full,
        )

    def _cut_times(self, times: list[float]) -> list[float]:
        """As many of these rising times as can each end a step, chosen from the longest down."""
        least = self._weight * self.shortest
        ends: list[float] = []
        for time in reversed(times):
            has_room = (len(ends) + 1) * self._grey_bits < _MOST_STEPS
            if not ends or (time <= ends[0] - least and has_room):
                ends.insert(0, time)
        return ends

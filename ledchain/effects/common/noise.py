"""Randomness that is a function of place and time, so that a skipped frame changes nothing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledchain.core.graphics.canvas import Canvas

Floats = NDArray[np.float64]
Integers = int | NDArray[np.integer[Any]]

_UINT64_MAX = (1 << 64) - 1
_MULTIPLIERS = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xD6E8FEB86659FD93)


class Seeded:
    """The base of the effects that look random, and yet repeat for the same seed."""

    seed: int | None = None
    """The same seed gives the same show. By default each layer has its own."""

    def _start_noise(self, canvas: Canvas) -> None:
        self._own_seed = int(canvas.random.integers(1 << 62))

    def _noise(self, *coordinates: Integers) -> Floats:
        """A number from 0 up to 1 for each combination of whole numbers."""
        seed = self._own_seed if self.seed is None else self.seed
        state = np.array([seed & _UINT64_MAX], np.uint64)
        for each in 0, *coordinates:
            state = (state + _as_uint64(each)) * _MULTIPLIERS[0]
            state = (state ^ state >> np.uint64(32)) * _MULTIPLIERS[1]
            state = state ^ state >> np.uint64(29)
        return np.asarray((state >> np.uint64(11)) / float(1 << 53))

    def _smooth_noise(self, x: Floats, y: Floats, stream: int = 0) -> Floats:
        """Noise that eases from one whole coordinate to the next."""
        left, across = _cell(x)
        top, down = _cell(y)
        upper, lower = (
            self._noise(stream, left, row) * (1 - across)
            + self._noise(stream, left + 1, row) * across
            for row in (top, top + 1)
        )
        return upper * (1 - down) + lower * down


def _as_uint64(number: Integers) -> np.uint64 | NDArray[np.uint64]:
    return np.uint64(number & _UINT64_MAX) if isinstance(number, int) else number.astype(np.uint64)


def _cell(position: Floats) -> tuple[NDArray[np.int64], Floats]:
    """The whole coordinate before a position, and the eased share of the way to the next."""
    whole, part = np.divmod(position, 1)
    return whole.astype(np.int64), part * part * (3 - 2 * part)

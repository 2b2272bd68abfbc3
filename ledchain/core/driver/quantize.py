"""From levels and brightness to chips' codes and PWM times.

    light = (level x brightness) ^ gamma x gain

A PWM blank carries the brightness of the brightest display that it serves. Whatever brightness
is left goes into the codes, where the chip has levels.
"""

import math
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ledchain.core.driver.routing import Routing
from ledchain.core.graphics.display import Indexes
from ledchain.core.graphics.frames import Frame
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.hardware.output import Codes
from ledchain.core.hardware.pins import Pin

Floats = NDArray[np.float64]
HALF_LEVEL = 128
"""The lowest level that lights an on/off channel."""

_TOP = 255
_MOST_TABLES = 16


class Quantizer(Protocol):
    """Turns the panel's levels into codes. All its arrays have one shape."""

    def dim(self, brightness: Floats) -> None:
        """Take the brightness that is left to the codes."""

    def codes(self, levels: Frame) -> Codes: ...


def quantizer_for(source: Indexes, gain: Floats, steps: int, gamma: float) -> Quantizer:
    """`source` has the place of each code's level, and `steps` is the highest code."""
    coder = _OnOff(source, gain) if steps == 1 else _Graded(source, gain, steps, gamma)
    coder.dim(np.zeros(source.shape))
    return coder


class _OnOff:
    def __init__(self, source: Indexes, gain: Floats) -> None:
        self._source = source
        self._dark_at_full = np.where(gain > 0, HALF_LEVEL - 1, _TOP).astype(np.uint8)

    def dim(self, brightness: Floats) -> None:
        self._dark_up_to = np.where(brightness > 0, self._dark_at_full, np.uint8(_TOP))

    def codes(self, levels: Frame) -> Codes:
        return (levels.take(self._source) > self._dark_up_to).view(np.uint8)


class _Graded:
    """Most boards have few gains and brightnesses, and then a table for each saves the sums."""

    def __init__(self, source: Indexes, gain: Floats, steps: int, gamma: float) -> None:
        self._source = source
        self._gamma = gamma
        self._type = np.uint8 if steps <= _TOP else np.uint16
        self._curve = (np.arange(_TOP + 1) / _TOP) ** gamma
        self._full_scale = steps * gain
        # The highest level that is dark at full brightness. Every level above it stays lit at
        # any brightness but 0, instead of rounding away.
        self._dark_at_full = np.searchsorted(self._curve, 0.5 / np.maximum(steps * gain, 1e-9)) - 1
        self._kinds: Indexes | None = None
        self._offsets: Indexes | None = None
        self._table: Codes | None = None

    def dim(self, brightness: Floats) -> None:
        if self._kinds is None or (brightness.take(self._samples)[self._kinds] != brightness).any():
            self._sort_into_kinds(brightness)
        if self._samples.size > _MOST_TABLES:
            self._table = None
            self._scale = self._full_scale * brightness**self._gamma
            self._dark_up_to = np.where(brightness > 0, self._dark_at_full, _TOP)
            return
        own, full_scale, dark = (
            each.take(self._samples)[:, None]
            for each in (brightness, self._full_scale, self._dark_at_full)
        )
        lit = np.arange(_TOP + 1) > np.where(own > 0, dark, _TOP)
        self._table = self._rounded(self._curve * full_scale * own**self._gamma, lit).ravel()

    def _sort_into_kinds(self, brightness: Floats) -> None:
        """Channels of one kind have the same gain and brightness."""
        pairs = (self._full_scale + 1j * brightness).ravel()
        _, self._samples, kinds = np.unique(pairs, return_index=True, return_inverse=True)
        self._kinds = kinds.reshape(self._source.shape)
        self._offsets = self._kinds * (_TOP + 1) if self._samples.size > 1 else None

    def codes(self, levels: Frame) -> Codes:
        own = levels.take(self._source)
        if self._table is None:
            return self._rounded(self._curve.take(own) * self._scale, own > self._dark_up_to)
        if self._offsets is not None:
            return self._table.take(self._offsets + own)
        if self._type is np.uint8:  # take() would first widen every level to an index
            return np.ndarray(own.shape, np.uint8, bytearray(own).translate(self._table.data))
        return self._table.take(own)

    def _rounded(self, light: Floats, lit: NDArray[np.bool_]) -> Codes:
        codes: Codes = np.maximum((light + 0.5).astype(self._type), lit)
        return codes


class PwmDimming:
    """The part of the brightness that one PWM blank carries."""

    def __init__(self, chain: ChainSpec, pin: Pin, routing: Routing, gamma: float) -> None:
        chips = [chip for chip in chain.chips if chip.blank and chip.blank.key == pin.key]
        channels = np.concatenate([np.arange(chip.size) + chip.first for chip in chips])
        self.channels = channels[routing.used[channels]]
        self._period_ns = chain.pwm_period_ns
        self._gamma = gamma
        self.shortest_ns = min(max(chip.output.switching_ns for chip in chips), self._period_ns)

    def take_from(self, brightness: Floats) -> int:
        """Divide this share out of the channels' brightness, and return the lit time in ns."""
        own = brightness[self.channels]
        top = float(own.max(initial=0))
        if top == 0:
            return 0
        brightness[self.channels] = own / top
        return max(round(self._period_ns * math.pow(top, self._gamma)), self.shortest_ns)

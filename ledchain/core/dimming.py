"""From levels and brightness to chips' codes and PWM times.

    light = (level x brightness) ^ gamma x gain

A PWM blank carries the brightness of the brightest display that it serves. Whatever brightness
is left goes into the codes, where the chip has levels.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ledchain.core.frames import Frame
from ledchain.core.hardware import ChainSpec
from ledchain.core.output import Codes
from ledchain.core.packing import Group, code_type
from ledchain.core.pins import Pin
from ledchain.core.routing import Routing

Floats = NDArray[np.float64]

_BELOW_HALF, _TOP = 127, 255


class Coder:
    """Turns the panel's levels into the codes of one group of chips."""

    def __init__(self, group: Group, routing: Routing, gamma: float) -> None:
        self.output = group.output
        self.used = routing.used[group.channels][:, ::-1]
        self._channels = group.channels
        self._source = routing.source[group.channels]
        self._gamma = gamma
        self._type = code_type(group.output)
        steps = (1 << group.output.bits_per_channel) - 1
        self._on_off = steps == 1
        self._curve = (np.arange(_TOP + 1) / _TOP) ** gamma
        self._full_scale = steps * routing.gain[group.channels]
        # The highest level that is dark at full brightness. Every level above it stays lit at
        # any brightness but 0, instead of rounding away.
        if self._on_off:
            dark = np.where(self._full_scale > 0, _BELOW_HALF, _TOP)
        else:
            dark = np.searchsorted(self._curve, 0.5 / np.maximum(self._full_scale, 1e-9)) - 1
        self._dark_at_full = dark.astype(np.uint8)
        self.dim(np.zeros(routing.source.size))

    def dim(self, brightness: Floats) -> None:
        """Take the brightness that is left to the codes, for every channel of the panel."""
        own = brightness.take(self._channels)
        self._dark_up_to = np.where(own > 0, self._dark_at_full, np.uint8(_TOP))
        if not self._on_off:
            self._scale = self._full_scale * own**self._gamma

    def codes(self, levels: Frame) -> Codes:
        """A row per chip, the farthest first, and a column per channel."""
        own = levels.take(self._source)
        codes: Codes = (own > self._dark_up_to).view(np.uint8)
        if not self._on_off:
            light = self._curve.take(own)
            light *= self._scale
            light += 0.5
            codes = np.maximum(light.astype(self._type), codes)
        # Outputs turn the columns round again, and so get memory in its own order.
        return codes[:, ::-1]


class PwmShare:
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

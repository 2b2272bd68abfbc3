"""The contract for outputs: all that is particular to one family of chips."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ledchain.core.hardware.ratings import Ratings

Codes = NDArray[np.unsignedinteger[Any]]
Bits = NDArray[np.uint8]


@dataclass(frozen=True, kw_only=True)
class ControlPin:
    """A pin that a family has besides data, clock, latch and blank. Levels are at the chip."""

    running: bool | None
    """The level while frames are sent. None if the chip drives the pin."""
    setup: bool | None = None
    """The level while the set-up frame is sent, if that differs."""
    reset: bool | None = None
    """The level for a moment at start-up, if that differs."""
    required: bool = False


class Output:
    """A type of chip. Public typed attributes are the options of its entry in `chips`.

    As it stands this is a plain shift register, whose highest channel is sent first.
    """

    channels: ClassVar[int]
    """Outputs on one chip."""
    bits_per_channel: ClassVar[int] = 1
    """A chip with more than one can show levels, and dim without PWM."""
    max_clock_hz: ClassVar[float]
    """The fastest clock for one chip alone."""
    switching_ns: ClassVar[int] = 650
    """No PWM pulse is made shorter than this, because the outputs wouldn't follow it."""
    transparent_latch: ClassVar[bool] = False
    """True if data flows to the outputs for as long as the latch pin is high."""
    pwm_blank: ClassVar[bool] = True
    """False if PWM on the blank pin would upset the chip, as it does one with a PWM of its own."""
    register_bits: ClassVar[int | None] = None
    """For the simulator: one chip's register, if it isn't `channels` x `bits_per_channel` long."""
    pins: ClassVar[Mapping[str, ControlPin]] = {}
    """The family's own pins, whose names become keys of the chain."""

    pin_names: ClassVar[Mapping[str, str]] = {}
    """For `check`: the datasheet's names of `data`, `clock`, `out`, `latch`, `blank` and `pins`."""

    def ratings(self) -> Ratings:
        """The datasheet's limits, for `check`."""
        return Ratings()

    def chained_clock_hz(self) -> float:
        """The fastest clock on a chain of more than one chip."""
        return self.max_clock_hz

    def bits(self, codes: Codes) -> Bits:
        """The bits for some chips of this type, as 0 and 1, in the order in which they are sent.

        `codes` has a row for each chip, the farthest from the host first, and a column for each
        channel. Every chip must take the same number of bits, since others may sit between them.
        """
        highest_first = codes[:, ::-1]
        if self.bits_per_channel == 1:
            return np.asarray(highest_first, np.uint8)
        return _bit_table(self.bits_per_channel).take(highest_first, axis=0)

    def setup_bits(self, codes: Codes, used: NDArray[np.bool_]) -> Bits:
        """Like `bits`, for the frame that is sent while the chain's pins are at their set-up level.

        That happens at start-up, at each refresh and at exit. `used` is true for the channels
        that have an LED, and all false at exit.
        """
        return self.bits(codes)

    def simulate(self, register: Bits) -> NDArray[np.float64] | None:
        """For the simulator, if `bits` has another order than the default: each channel's light.

        `register` has a row for each chip with its latched bits, in the order in which they were
        sent. Return a row for each chip, from 0 to 1. Write this from the datasheet alone.
        """
        return None


@lru_cache(maxsize=16)
def _bit_table(width: int) -> Bits:
    """Row n holds n's bits, the most significant first."""
    return (np.arange(1 << width)[:, None] >> np.arange(width)[::-1] & 1).astype(np.uint8)

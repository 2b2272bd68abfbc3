"""From the panel's levels to the bytes of one chain that isn't scanned."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledchain.core.driver.quantize import HALF_LEVEL, Floats, quantizer_for
from ledchain.core.driver.routing import Routing
from ledchain.core.driver.wire import WireProtocol
from ledchain.core.graphics.frames import Frame
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.hardware.output import Codes, Output
from ledchain.core.hardware.schedule import Transfers


class Encoder:
    """Any chips: a code for each channel, and then each output's bits."""

    def __init__(
        self, chain: ChainSpec, wire: WireProtocol, routing: Routing, gamma: float
    ) -> None:
        self._span = chain.span
        self._groups = wire.groups
        self._wire = wire
        self._coders = [
            quantizer_for(routing.source[g.channels], routing.gain[g.channels], g.top_code, gamma)
            for g in self._groups
        ]

    def dim(self, brightness: Floats) -> None:
        """Take the brightness that is left to the codes, for every channel of the panel."""
        for coder, group in zip(self._coders, self._groups, strict=True):
            coder.dim(brightness.take(group.channels))

    def codes(self, levels: Frame) -> list[Codes]:
        return [coder.codes(levels) for coder in self._coders]

    def outputs(self, levels: Frame) -> Floats:
        """Each of the chain's channels, from 0 to 1, while blank is low."""
        shares = np.zeros(self._span.stop)
        for group, codes in zip(self._groups, self.codes(levels), strict=True):
            shares[group.channels] = codes / group.top_code
        return shares[self._span]

    def frame(self, levels: Frame) -> Transfers:
        return self._wire.frame(self.codes(levels))


class OnOffEncoder:
    """On/off chips in the usual order, of any mix: the whole chain is one long register."""

    def __init__(self, chain: ChainSpec, routing: Routing) -> None:
        self._span = chain.span
        source = routing.source[self._span]
        self._padding = -source.size % 8
        self._source = self._as_sent(source, routing.level_count - 1)
        self._has_gain = routing.gain[self._span] > 0
        self.dim(np.zeros(self._span.stop))

    def _as_sent(self, own: NDArray[Any], padding: int) -> NDArray[Any]:
        return np.concatenate([np.full(self._padding, padding, own.dtype), own[::-1]])

    def dim(self, brightness: Floats) -> None:
        can_light = (brightness[self._span] > 0) & self._has_gain
        dark = np.where(can_light, HALF_LEVEL - 1, 255).astype(np.uint8)
        self._dark_up_to = self._as_sent(dark, 255)

    def outputs(self, levels: Frame) -> Floats:
        return (levels.take(self._source) > self._dark_up_to)[self._padding :][::-1].astype(float)

    def frame(self, levels: Frame) -> Transfers:
        return [np.packbits(levels.take(self._source) > self._dark_up_to).tobytes()]

    def codes(self, levels: Frame) -> list[Codes]:
        raise AssertionError("only a chain with a set-up frame is asked for its codes")


def encoder_for(
    chain: ChainSpec, wire: WireProtocol, routing: Routing, gamma: float
) -> Encoder | OnOffEncoder:
    plain = not chain.has_setup_frame and all(
        not chip.has_levels and type(chip.output).bits is Output.bits for chip in chain.chips
    )
    return OnOffEncoder(chain, routing) if plain else Encoder(chain, wire, routing, gamma)

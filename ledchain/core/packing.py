"""Joining the bits of a chain's chips into the bytes of one frame."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ledchain.core.display import Indexes
from ledchain.core.errors import Invalid
from ledchain.core.hardware import ChainSpec, ChipSpec
from ledchain.core.output import Bits, Output


@dataclass(frozen=True, eq=False)
class Group:
    """The chips of a chain that share an output, and so are packed by one call."""

    output: Output
    channels: Indexes
    """A row per chip and a column per channel, both from the far end: the usual order of bits."""


def groups_of(chain: ChainSpec) -> list[Group]:
    by_output: dict[int, list[ChipSpec]] = {}
    for chip in chain.chips:
        by_output.setdefault(id(chip.output), []).append(chip)
    groups = []
    for chips in by_output.values():
        output = chips[0].output
        channels = np.concatenate([np.arange(chip.size) + chip.first for chip in chips])
        groups.append(Group(output, channels[::-1].reshape(-1, output.channels).copy()))
    return groups


def bits_per_chip(output: Output, setup: bool) -> int:
    """Ask an output how long its register is, by having it pack two dark chips."""
    dark = np.zeros((2, output.channels), code_type(output))
    bits = np.asarray(output.setup_bits(dark, dark > 0) if setup else output.bits(dark))
    if bits.size == 0 or bits.size % 2 or not np.isin(bits, (0, 1)).all():
        raise Invalid("it should give the same number of bits for each chip, each 0 or 1")
    return bits.size // 2


def code_type(output: Output) -> type[np.uint8 | np.uint16]:
    return np.uint8 if output.bits_per_channel <= 8 else np.uint16


def chain_bits(chain: ChainSpec, setup: bool = False) -> int:
    return sum(chip.count * bits_per_chip(chip.output, setup) for chip in chain.chips)


def frame_bytes(chain: ChainSpec) -> int:
    """The length of the longest frame that the chain is sent."""
    return -(-max(chain_bits(chain), chain_bits(chain, chain.has_setup_frame)) // 8)


class Packer:
    """Puts each group's bits in their places. The frame is padded at the front, with zeros."""

    def __init__(self, chain: ChainSpec, groups: Sequence[Group], setup: bool) -> None:
        lengths = {id(group.output): bits_per_chip(group.output, setup) for group in groups}
        far_first = [(id(chip.output), chip.count) for chip in reversed(chain.chips)]
        end = -sum(lengths[output] * count for output, count in far_first) % 8
        runs: dict[int, list[Indexes]] = {output: [] for output in lengths}
        for output, count in far_first:
            start, end = end, end + lengths[output] * count
            runs[output].append(np.arange(start, end))
        self._places = [_as_slice(np.concatenate(runs[id(group.output)])) for group in groups]
        self._bits = np.zeros(end, np.uint8)

    def pack(self, bits_by_group: Sequence[Bits]) -> bytes:
        frame = self._bits
        for place, bits in zip(self._places, bits_by_group, strict=True):
            frame[place] = np.asarray(bits).ravel()
        return np.packbits(frame).tobytes()


def _as_slice(places: Indexes) -> slice | Indexes:
    """Copying to a slice is many times quicker than to a list of places."""
    first, last = int(places[0]), int(places[-1])
    return slice(first, last + 1) if last - first + 1 == places.size else places

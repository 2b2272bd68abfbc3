"""Gathering values at neighbouring addresses into requests."""

from collections.abc import Mapping
from dataclasses import dataclass

from ledchain.inputs.modbus.registers import Register


@dataclass
class Block:
    """The addresses that one request reads or writes."""

    table: str
    addresses: range
    sources: dict[str, Register]
    """The values that lie in the block, by variable."""


def joined_blocks(sources: Mapping[str, Register], most: int) -> list[Block]:
    """The fewest requests that cut no value in two, and touch no address that isn't mapped."""
    blocks: list[Block] = []
    for block in separate_blocks(sources):
        if blocks and (joined := _joined(blocks[-1], block, most)):
            blocks[-1] = joined
        else:
            blocks.append(block)
    return blocks


def _joined(first: Block, second: Block, most: int) -> Block | None:
    """One block for two that touch or overlap, if one request can hold it."""
    if first.table != second.table or second.addresses.start > first.addresses.stop:
        return None
    addresses = range(first.addresses.start, max(first.addresses.stop, second.addresses.stop))
    if len(addresses) > most:
        return None
    return Block(first.table, addresses, first.sources | second.sources)


def separate_blocks(sources: Mapping[str, Register]) -> list[Block]:
    """A request for each value, in rising order. Values at the very same addresses share one."""
    blocks: dict[tuple[str, range], Block] = {}
    for name, source in sorted(sources.items(), key=lambda item: (item[1].table, item[1].address)):
        key = (source.table, source.addresses)
        blocks.setdefault(key, Block(*key, {})).sources[name] = source
    return list(blocks.values())

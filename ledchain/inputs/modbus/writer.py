"""Writing a panel's variables to a Modbus server."""

import time
from collections.abc import Mapping

from ledchain.core.feeds.backlog import Backlog
from ledchain.core.feeds.feed import Feed
from ledchain.inputs.modbus.blocks import Block, joined_blocks, separate_blocks
from ledchain.inputs.modbus.link import Link
from ledchain.inputs.modbus.options import ModbusOptions
from ledchain.inputs.modbus.published import PublishedWords
from ledchain.inputs.modbus.registers import MOST_IN_A_WRITE, Register


class Writer:
    """The half of a client that writes each change of the published variables, in order."""

    def __init__(self, options: ModbusOptions, feed: Feed, backlog: Backlog) -> None:
        self._feed = feed
        self._backlog = backlog
        self._published = PublishedWords(options, feed)
        self._refused: dict[str, Register] = {}

    @property
    def has_changes(self) -> bool:
        return bool(self._backlog)

    def write_changes(self, link: Link, seconds: float) -> None:
        """Write the changes that are waiting, and start no further one after so long."""
        deadline = time.monotonic() + seconds
        while self._backlog and time.monotonic() < deadline:
            self._write_entries(link, self._published.take(self._backlog.pop()))

    def retry_refused(self, link: Link) -> None:
        for block in separate_blocks(self._refused):
            self._write_block(link, block)

    def _write_entries(self, link: Link, entries: Mapping[str, Register]) -> None:
        for block in joined_blocks(entries, MOST_IN_A_WRITE):
            self._write_block(link, block)

    def _write_block(self, link: Link, block: Block) -> None:
        words = [self._published.words[block.table, address] for address in block.addresses]
        refusal = link.write(block, words).refusal
        if not refusal:
            for name in block.sources:
                self._refused.pop(name, None)
        elif len(parts := separate_blocks(block.sources)) > 1:
            for part in parts:  # so that one wrong address costs one variable
                self._write_block(link, part)
        else:
            self._refused |= block.sources
            place = f"{block.table} {block.addresses.start}"
            self._feed.warn(f"{', '.join(block.sources)} can't be written at {place}: {refusal}")

"""A server's registers and coils, and the variables that follow from them."""

from collections.abc import Mapping

from ledchain.core.feeds.feed import Feed
from ledchain.core.util.errors import InvalidValue
from ledchain.inputs.modbus.options import ModbusOptions
from ledchain.inputs.modbus.registers import Cell, Register


class Memory:
    """The words that a PLC has written to the mapped addresses."""

    def __init__(self, options: ModbusOptions, feed: Feed) -> None:
        self.words: dict[Cell, int] = {}
        self.readers: dict[Cell, list[str]] = {}
        """The variables of each mapped cell."""
        self._options = options
        self._feed = feed
        self._sources: Mapping[str, Register] = options.map
        for name, source in self._sources.items():
            for address in source.addresses:
                self.readers.setdefault((source.table, address), []).append(name)

    def store(self, words: Mapping[Cell, int]) -> None:
        """Take new words, and set their variables together."""
        self.words.update(words)
        values = {}
        faults = {}
        for name in dict.fromkeys(name for cell in words for name in self.readers[cell]):
            source = self._sources[name]
            cells = [(source.table, address) for address in source.addresses]
            # Half of a number is no number, but a short text needs no padding.
            needed = cells[:1] if source.type == "string" else cells
            if all(cell in self.words for cell in needed):
                try:
                    values[name] = source.decode(
                        [self.words.get(cell, 0) for cell in cells],
                        self._options.word_order,
                        self._feed.variables[name].type,
                    )
                except InvalidValue as error:
                    faults[name] = str(error)
        self._feed.set(values)
        for name, reason in faults.items():
            self._feed.reject(name, reason)

"""The words in which a panel's variables are published."""

from collections.abc import Mapping

from ledchain.core.feeds.feed import Feed
from ledchain.core.util.errors import InvalidValue
from ledchain.core.variables.spec import Value
from ledchain.core.variables.subscription import Change
from ledchain.inputs.modbus.options import ModbusOptions
from ledchain.inputs.modbus.registers import Cell, PublishedRegister


class PublishedWords:
    """The registers and coils of `publish`, as of the last change that was taken."""

    def __init__(self, options: ModbusOptions, feed: Feed) -> None:
        self.words: dict[Cell, int] = {}
        self.masks: dict[Cell, int] = {}
        """The bits of each cell that are published."""
        self._entries: Mapping[str, PublishedRegister] = options.publish
        self._order = options.word_order
        self._feed = feed
        for entry in self._entries.values():
            for cell, mask in entry.masks(self._order).items():
                self.masks[cell] = self.masks.get(cell, 0) | mask

    def take(self, change: Change) -> dict[str, PublishedRegister]:
        """Bring the words up to date, and return the entries that the change has touched."""
        touched = {name: self._entries[name] for name in change if name in self._entries}
        for name, entry in touched.items():
            words = self._encode(name, entry, change[name])
            for (cell, mask), word in zip(entry.masks(self._order).items(), words, strict=True):
                self.words[cell] = self.words.get(cell, 0) & ~mask | word
        return touched

    def _encode(self, name: str, entry: PublishedRegister, value: Value | None) -> list[int]:
        if value is not None:
            try:
                return entry.encode(value, self._order)
            except InvalidValue as error:
                self._feed.warn(f"{name} is published as unknown: {error}")
        return entry.encode_unknown(self._order, self._feed.variables[name].type)

"""Writing out a file's [[repeat]] tables."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ledchain.config.schema import FileTable
from ledchain.config.source.diagnostics import Turn, cite
from ledchain.config.source.each import EXAMPLE, read_each
from ledchain.config.source.fault_list import FaultList
from ledchain.config.source.merging import STACKS, merge
from ledchain.config.source.nodes import Node, Place
from ledchain.config.source.substitution import Substitution
from ledchain.core.util import limits
from ledchain.core.util.errors import InvalidValue, KeyPath
from ledchain.core.util.messages import format_value, suggestion
from ledchain.core.util.options import options_of

_VALUE_BYTES = 16  # what a value counts for, apart from its text


class RepeatExpander:
    """The expander of one panel's repeats, which holds all its files to the limits together."""

    def __init__(self, faults: FaultList) -> None:
        self._faults = faults
        self._substitution = Substitution()
        self._entries = 0
        self._bytes = 0

    def expand(self, file: Node) -> Node:
        """A file's tables, with what its repeats give in place of them."""
        if "repeat" not in file.data:
            return file
        expanded = Node({}, file.place)
        for piece in self._pieces(file.data, file.place):
            merge(expanded, piece, self._refuse_clash)
        return expanded

    def _pieces(self, body: dict[str, Any], place: Place) -> Iterator[Node]:
        """A file or one turn as tables to be merged, with the layers and rules in their order."""
        lists = [key for key in body if key in (*STACKS, "repeat") and isinstance(body[key], list)]
        # Outside a repeat, the readers of the layers and the rules report their single brackets.
        listed = (*STACKS, "repeat") if place.turn else ("repeat",)
        tables = {key: value for key, value in body.items() if key not in (*lists, *listed)}
        yield self._written_out(tables, place)
        for key in listed:
            if key in body and key not in lists:
                header = ".".join(step for step in (*place.key, key) if isinstance(step, str))
                message = (
                    f"start each {key.removesuffix('s')} with [[{header}]], in double brackets"
                )
                self._faults.error(place.inside(key).origin(), message)

        items = [(key, index) for key in lists for index in range(len(body[key]))]
        if positions := place.file.positions:  # TOML's data has lost the order among the lists
            items.sort(key=lambda item: positions.offset((*place.key, *item)))
        for key, index in items:
            if key == "repeat":
                yield from self._turns(body[key][index], place.inside(key, index))
                continue
            stack = Node([], place.inside(key))
            stack.append(self._written_out(body[key][index], place.inside(key, index)))
            yield Node({key: stack.data}, place, {key: stack})

    def _turns(self, repeat: object, place: Place) -> Iterator[Node]:
        if not isinstance(repeat, dict):
            message = f"should be a table of keys, not {format_value(repeat)}"
            self._faults.error(place.origin(), message)
            return
        body = self._body_of(repeat, place)
        if "each" not in repeat:
            self._faults.error(place.origin(), f'"each" is missing. Add it, as in {EXAMPLE}')
            return
        each = self._written_out(repeat["each"], place.inside("each"))
        columns = {}
        with self._reporting(each.place):
            columns = read_each(each.data)
        count = len(next(iter(columns.values()), ()))
        outer = place.turn.values if place.turn else {}
        turn_bytes = _size(body) + _VALUE_BYTES * (len(columns) + len(outer))
        self._spend(each.place, entries=count * _entry_count(body), size=count * turn_bytes)
        for index in range(count):
            values = {**outer, **{name: column[index] for name, column in columns.items()}}
            yield from self._pieces(body, Place(place.file, place.key, Turn(index + 1, values)))

    def _body_of(self, repeat: dict[str, Any], place: Place) -> dict[str, Any]:
        """The tables that a repeat holds. Any other key is reported."""
        known = [key for key in options_of(FileTable) if key != "include"]
        for key in repeat:
            if key in (*known, "each"):
                continue
            if key == "include":
                message = "a repeat can't include a file. Put include at the top of the file"
            else:
                message = f"unknown key {format_value(key)}. {suggestion(key, ['each', *known])}"
            self._faults.error(place.inside(key).origin(), message)
        return {key: value for key, value in repeat.items() if key in known}

    def _written_out(self, value: Any, place: Place) -> Node:
        """A copy of a value with the dollars replaced, or outside a repeat the value itself."""
        if not place.turn:
            return Node(value, place)
        node = Node(value, place)
        if isinstance(value, dict):
            node.data = {}
            for key, item in value.items():
                self._add_item(node, key, self._written_out(item, place.inside(key)))
        elif isinstance(value, list):
            node.data = []
            for index, item in enumerate(value):
                node.append(self._written_out(item, place.inside(index)))
        elif isinstance(value, str) and "$" in value:
            with self._reporting(place):
                result = self._substitution.value(value, place.turn.values)
                self._spend(place, size=_size(result) - _size(value))
                node.data = copy.deepcopy(result)  # a table from `each` may be merged into
        return node

    def _add_item(self, table: Node, key: str, item: Node) -> None:
        assert item.place.turn
        name = key
        if "$" in key:
            with self._reporting(item.place):
                name = self._substitution.text(key, item.place.turn.values)
                self._spend(item.place, size=len(name) - len(key))
        if name in table.data:
            twin = Node({name: item.data}, table.place, {name: item})
            merge(table, twin, self._refuse_clash, where=("repeat",))  # which is no top level
        else:
            table.put(name, item)

    def _spend(self, place: Place, entries: int = 0, size: int = 0) -> None:
        """Count what is about to be made, and end the load if that is too much."""
        self._entries += entries
        self._bytes += max(size, 0)
        if self._entries > limits.REPEATED_ENTRIES:
            excess = (
                f"{self._entries:,} entries, which is over the limit of {limits.REPEATED_ENTRIES:,}"
            )
        elif self._bytes > limits.REPEATED_BYTES:
            excess = f"more text than the limit of {limits.REPEATED_BYTES >> 20} MiB"
        else:
            return
        self._faults.error(place.origin(), f"the repeats would give {excess}. Repeat less")
        self._faults.raise_errors()

    def _refuse_clash(self, where: KeyPath, earlier: Node, later: Node) -> None:
        origin = later.place.origin()
        if earlier.place.key == later.place.key:
            fix = "Put a $name from each in the key, or move it out of the repeat"
        else:
            fix = "Rename or remove one"
        other = cite(earlier.place.origin(), origin)
        message = f"{format_value(where[-1])} already has another value ({other}). {fix}"
        self._faults.error(origin, message)

    @contextmanager
    def _reporting(self, place: Place) -> Iterator[None]:
        try:
            yield
        except InvalidValue as error:
            self._faults.error(place.inside(*error.inside).origin(), str(error))


def _entry_count(body: dict[str, Any]) -> int:
    """The lamps, variables, layers and so on that one turn gives, apart from inner repeats'."""
    if not body:
        return 1
    tables = [value for key, value in body.items() if key != "repeat"]
    return sum(len(table) if isinstance(table, dict | list) else 1 for table in tables)


def _size(value: object) -> int:
    if isinstance(value, dict):
        return _VALUE_BYTES + sum(map(len, value)) + sum(map(_size, value.values()))
    if isinstance(value, list):
        return _VALUE_BYTES + sum(map(_size, value))
    return _VALUE_BYTES + (len(value) if isinstance(value, str) else 0)

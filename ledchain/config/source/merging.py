"""Merging the tables of several files, or of a repeat's turns."""

from collections.abc import Callable

from ledchain.config.source.nodes import Node
from ledchain.core.util.errors import KeyPath

OnClash = Callable[[KeyPath, Node, Node], None]
"""Called with a key path that has two different values, the earlier one and the later one."""

STACKS = ("layers", "rules")
"""The lists whose order counts."""

_PLUGINS = ("panel", "plugins")
_APPENDED = {_PLUGINS, *((name,) for name in STACKS)}


def merge(table: Node, later: Node, on_clash: OnClash | None = None, where: KeyPath = ()) -> None:
    """Merge a later table into this one. The later value wins, unless there is an `on_clash`."""
    for key in later.data:
        item = later.item(key)
        if key in table.data:
            item = _merged(table.item(key), item, on_clash, (*where, key))
        table.put(key, item)


def _merged(earlier: Node, later: Node, on_clash: OnClash | None, where: KeyPath) -> Node:
    if where == _PLUGINS:
        earlier = _as_list(earlier)
        later = _as_list(later)
    kind = list if where in _APPENDED else dict
    if isinstance(earlier.data, kind) and isinstance(later.data, kind):
        if kind is dict:
            merge(earlier, later, on_clash, where)
        else:
            for index in range(len(later.data)):
                earlier.append(later.item(index))
        return earlier
    if kind is list or len(where) == 1:
        # One of the two is malformed. That one stays, so that the section's reader reports it.
        return later if isinstance(earlier.data, kind) else earlier
    if not on_clash:
        return later
    if type(earlier.data) is not type(later.data) or earlier.data != later.data:
        on_clash(where, earlier, later)
    return earlier


def _as_list(node: Node) -> Node:
    """One name needs no brackets."""
    return Node([node.data], node.place, {0: node}) if isinstance(node.data, str) else node

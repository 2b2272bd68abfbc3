"""The text of a state file: JSON, with a version and the variables."""

import json
from collections.abc import Mapping

VERSION = 1

Stored = dict[str, object]
"""A file's values by name. They may fit no variable of today's panel."""


class Damaged(Exception):
    """The fault of a file that no release of ledchain has written."""


class LaterVersion(Exception):
    """The fault of a file that a later release has written. Its argument is the version."""


def parse_state(data: bytes) -> Stored:
    """Raises Damaged or LaterVersion."""
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        raise Damaged("it isn't JSON") from None
    version = document.get("version") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise Damaged('it has no "version"')
    if version > VERSION:
        raise LaterVersion(version)
    stored = document.get("variables")
    if not isinstance(stored, dict):
        raise Damaged('it has no "variables"')
    if any(isinstance(value, list | dict) for value in stored.values()):
        raise Damaged("a value in it is a list or a table")
    return stored


def format_state(stored: Mapping[str, object]) -> bytes:
    document = {"version": VERSION, "variables": dict(sorted(stored.items()))}
    return json.dumps(document, indent=2).encode() + b"\n"

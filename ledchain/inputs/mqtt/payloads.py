"""Finding a variable's value in a message."""

import json
import re
from typing import Any

from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.messages import format_value


def parse_json(payload: bytes) -> Any:
    try:
        return json.loads(payload)
    except (ValueError, RecursionError):
        start = format_value(payload[:100].decode(errors="replace"))
        raise InvalidValue(f"should come as JSON, not as {start}") from None


def field_of(document: Any, field: str) -> Any:
    """Follow "a.b.0" or "a.b[0]". A key that has a dot in it is found too."""
    steps = re.sub(r"\[(\d+)\]", r".\1", field).lstrip(".").split(".")
    value = document
    key = ""
    for step in steps:
        key = f"{key}.{step}" if key else step
        if isinstance(value, list):
            value = {str(index): item for index, item in enumerate(value)}
        if isinstance(value, dict) and key in value:
            value = value[key]
            key = ""
    if key:
        raise InvalidValue(f"should be in the field {format_value(field)}, which the message lacks")
    return value


def as_payload(value: object) -> str:
    """A value as another panel would read it."""
    if value is None:
        return "unknown"
    return str(value).lower() if isinstance(value, bool) else str(value)

"""The time of day at which a virtual clock starts."""

from datetime import date, datetime, time

from ledchain.core.util.errors import InvalidValue, UsageError
from ledchain.core.util.messages import format_value
from ledchain.core.variables.expressions.functions import time_of_day

# Working out a local time looks a day to each side, and time zones differ by another.
_EARLIEST_START = date(1, 1, 5)
_LATEST_START = date(9999, 12, 27)


def unix_time_of(now: str | datetime | time) -> float:
    """The Unix time for the `now` that a program gives. Raises UsageError."""
    text = now.isoformat() if isinstance(now, datetime) else str(now)
    if isinstance(now, time):
        text = datetime.combine(date.today(), now).isoformat()
    return read_start_time(text, "now")


def read_start_time(text: str, context: str) -> float:
    """The Unix time for a time of today, or for a date and time. Raises UsageError."""
    try:
        return datetime.combine(date.today(), time_of_day(text)).timestamp()
    except InvalidValue:
        pass
    given = f"{context} {format_value(text)}"
    try:
        start = datetime.fromisoformat(text.strip().replace("Z", "+00:00"))
    except ValueError:
        example = "23:00, or a date and time, as 2030-01-31T23:00"
        raise UsageError(f"{given}: should be a time of day, as {example}") from None
    if start.date() > _LATEST_START:
        raise UsageError(f"{given}: is too far ahead. Give a date up to {_LATEST_START}")
    if start.date() < _EARLIEST_START:
        raise UsageError(f"{given}: is too far back. Give a date from {_EARLIEST_START} on")
    return start.timestamp()

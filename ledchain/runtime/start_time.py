"""The time of day at which a virtual clock starts."""

from datetime import date, datetime, time

from ledchain.core.util.errors import InvalidValue, UsageError
from ledchain.core.util.messages import format_value
from ledchain.core.variables.expressions.functions import time_of_day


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
    try:
        return datetime.fromisoformat(text.strip().replace("Z", "+00:00")).timestamp()
    except (ValueError, OverflowError):
        example = "23:00, or a date and time, as 2030-01-31T23:00"
        raise UsageError(
            f"{context} {format_value(text)}: should be a time of day, as {example}"
        ) from None

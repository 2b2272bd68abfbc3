"""Counting steps in time without being tripped by floating point."""

import math
from bisect import bisect_right
from collections.abc import Sequence

NEVER = math.inf
AT_ONCE = -math.inf

SLACK = 1e-6
"""Seconds by which something may be early and still count as due."""

# 0.35 s at 20 a second is 7 steps, though the product is 6.999... The nudge is well over a
# float's error after ten years, and well under SLACK.
NUDGE = 2e-7


def ticks(t: float, rate: float) -> int:
    """How many whole steps have passed at time `t`, at `rate` steps a second."""
    return math.floor((t + NUDGE) * rate)


def next_tick(t: float, rate: float) -> float:
    """When `ticks` next goes up."""
    return (ticks(t, rate) + 1) / rate if rate else NEVER


def in_sequence(t: float, ends: Sequence[float]) -> tuple[int, float]:
    """In a repeating sequence of steps that end at these times: the step at `t`, and its end."""
    rounds, within = divmod(t + NUDGE, ends[-1])
    step = bisect_right(ends, within)
    return step, rounds * ends[-1] + ends[step]

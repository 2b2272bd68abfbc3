"""The functions that count seconds, and knowing when an expression next changes by itself."""

from collections.abc import Sequence
from dataclasses import replace

from ledchain.core.util.timing import NEVER, SLACK
from ledchain.core.variables.expressions.expression import (
    Expression,
    Operand,
    Ramp,
    Threshold,
    TimeDependence,
    Timer,
    combined,
)
from ledchain.core.variables.scope import Scope

JUST_AFTER = SLACK
"""The smallest step that a count of seconds shows."""

SAME_INSTANT = SLACK / 2


def age(variable: Expression) -> Expression:
    (name,) = variable.names
    seconds = combined(lambda scope: scope.age(name), {float}, [variable])
    return _counting(seconds, lambda scope: scope.changed_at.get(name))


def uptime() -> Expression:
    return _counting(combined(lambda scope: scope.seconds_since(0.0), {float}, []), lambda _: 0.0)


def held(condition: Operand) -> Expression:
    key = condition.key
    is_true = condition.expression.evaluate

    def started_at(scope: Scope) -> float | None:
        return scope.held_since.get(key, scope.t) if is_true(scope) else None

    def evaluate(scope: Scope) -> float | None:
        value = is_true(scope)
        if not value:
            return None if value is None else 0.0
        return scope.seconds_since(scope.held_since.get(key, scope.t))

    seconds = combined(evaluate, {float}, [condition.expression])
    return _counting(replace(seconds, holds=(*seconds.holds, condition)), started_at)


def _counting(seconds: Expression, timer: Timer) -> Expression:
    ramp = Ramp((timer,), seconds.time_dependence)
    return replace(seconds, ramp=ramp, time_dependence=TimeDependence.EACH_FRAME)


def as_ramp(extreme: Expression, parts: Sequence[Expression]) -> Expression:
    """The `min` or `max` of some parts crosses a bound only when one of the parts does."""
    timers = tuple(timer for part in parts if part.ramp for timer in part.ramp.timers)
    if not timers:
        return extreme
    return replace(extreme, ramp=Ramp(timers, max(map(_apart_from_timers, parts))))


def with_thresholds(comparison: Expression, sides: Sequence[Expression]) -> Expression:
    """A comparison of one count of seconds lets the panel sleep until a bound is reached."""
    ramps = [side.ramp for side in sides if side.ramp]
    if len(ramps) != 1:
        return comparison
    bounds = [side.evaluate for side in sides if not side.ramp]
    own = [Threshold(timer, bound) for timer in ramps[0].timers for bound in bounds]
    return replace(
        comparison,
        time_dependence=max(TimeDependence.AT_THRESHOLDS, *map(_apart_from_timers, sides)),
        thresholds=(*comparison.thresholds, *own),
    )


def _apart_from_timers(expression: Expression) -> TimeDependence:
    return expression.ramp.time_dependence if expression.ramp else expression.time_dependence


def next_crossing(expression: Expression, scope: Scope) -> float:
    """When a count of seconds next reaches a bound, or is just past it."""
    earliest = NEVER
    for timer, get_bound in expression.thresholds:
        start = timer(scope)
        bound = get_bound(scope)
        if start is None or not isinstance(bound, int | float):
            continue
        if scope.seconds_since(start) <= bound < 1e15:
            earliest = min(earliest, max(start + bound, scope.t + JUST_AFTER))
    return earliest


def next_sample(time_dependence: TimeDependence, scope: Scope) -> float:
    """When an expression that has no exact instants must next be evaluated."""
    if time_dependence is TimeDependence.EACH_FRAME:
        return scope.t
    if time_dependence is TimeDependence.EACH_SECOND:
        return scope.t + 1 - scope.now().microsecond / 1e6
    return NEVER


def next_change(expression: Expression, scope: Scope) -> float:
    """The earliest time at which an expression's value can change while no variable does."""
    return min(next_sample(expression.time_dependence, scope), next_crossing(expression, scope))

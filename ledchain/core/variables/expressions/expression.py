"""What an expression is compiled to."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import IntEnum
from typing import Any, NamedTuple

from ledchain.core.util.errors import InvalidValue
from ledchain.core.variables.scope import Scope

Evaluate = Callable[[Scope], Any]
"""Gives a value, or None for unknown. It never raises."""

NUMBERS = frozenset({bool, int, float})


class TimeDependence(IntEnum):
    """How often a value can change while no variable does."""

    STILL = 0
    AT_THRESHOLDS = 1
    EACH_SECOND = 2
    EACH_FRAME = 3


Timer = Callable[[Scope], float | None]
"""Gives the time at which a count of seconds began, or None while it isn't running."""


class Ramp(NamedTuple):
    """What is known of `age()`, `held()`, `uptime()`, or a `min` or `max` of them."""

    timers: tuple[Timer, ...]
    time_dependence: TimeDependence
    """That of all but the timers."""


class Threshold(NamedTuple):
    """A count of seconds, and a bound that it is compared with."""

    timer: Timer
    bound: Evaluate


class Operand(NamedTuple):
    """The argument of `held()` or `changed()`, whose history must be kept."""

    key: str
    """The same for the same expression, however it is spaced, and after a reload."""
    expression: "Expression"


@dataclass(frozen=True)
class Expression:
    """A compiled expression, or a part of one."""

    evaluate: Evaluate
    types: frozenset[type]
    """The types that its value can have."""
    names: frozenset[str] = frozenset()
    """The variables that it reads."""
    time_dependence: TimeDependence = TimeDependence.STILL
    tested: frozenset[str] = frozenset()
    """The variables that it asks `known()` about."""
    reads_previous: bool = False
    ramp: Ramp | None = None
    """Given if the whole expression is a count of seconds."""
    thresholds: tuple[Threshold, ...] = ()
    holds: tuple[Operand, ...] = ()
    """The arguments of its `held()`s."""
    changes: tuple[Operand, ...] = ()
    """The arguments of its `changed()`s."""
    comparands: frozenset[tuple[str, Any]] = frozenset()
    """Each variable, or `now`, with a constant that it is tested against."""

    @property
    def constant(self) -> bool:
        return not self.names and not self.time_dependence


def combined(evaluate: Evaluate, types: Iterable[type], parts: Sequence[Expression]) -> Expression:
    """An expression that reads whatever its parts read."""
    return Expression(
        evaluate,
        frozenset(types),
        names=frozenset(name for part in parts for name in part.names),
        time_dependence=max([TimeDependence.STILL, *(part.time_dependence for part in parts)]),
        tested=frozenset(name for part in parts for name in part.tested),
        reads_previous=any(part.reads_previous for part in parts),
        thresholds=tuple(each for part in parts for each in part.thresholds),
        holds=tuple(each for part in parts for each in part.holds),
        changes=tuple(each for part in parts for each in part.changes),
        comparands=frozenset(each for part in parts for each in part.comparands),
    )


def with_comparands(test: Expression, sides: Sequence[Expression]) -> Expression:
    """A test, with a note of which variables among its sides meet which constants."""
    values = [constant_value(side) for side in sides if side.constant]
    names = [name for side in sides if not side.ramp for name in side.names]
    own = {(name, value) for name in names for value in values if value is not None}
    return replace(test, comparands=test.comparands | own) if own else test


def constant(value: object) -> Expression:
    return Expression(lambda _: value, frozenset({type(value)}))


def constant_value(expression: Expression) -> Any:
    """The value of an expression that reads no variable and no clock."""
    return expression.evaluate(Scope({}))


def lift(
    function: Callable[..., Any], types: Iterable[type], parts: Sequence[Expression]
) -> Expression:
    """A function of the parts: unknown if any of them is, or if there is no answer."""
    types = frozenset(types)
    getters = [part.evaluate for part in parts]
    if len(parts) == 2 and float not in types:
        evaluate = _of_pair(function, *getters)
    else:
        evaluate = _of_any(function, getters)
    expression = combined(evaluate, types, parts)
    if expression.constant:  # as `3 - 1` is, in a repeat
        value = constant_value(expression)
        return replace(expression, evaluate=lambda _: value)
    return expression


def _of_any(function: Callable[..., Any], getters: Sequence[Evaluate]) -> Evaluate:
    def evaluate(scope: Scope) -> Any:
        values = []
        for get in getters:  # before Python 3.12, a comprehension costs a call
            values.append(get(scope))
        if None in values:
            return None
        try:
            result = function(*values)
        except (ArithmeticError, ValueError, TypeError):
            return None
        if isinstance(result, float) and not math.isfinite(result):
            # Infinity is a value where age() gave it, and otherwise an overflow.
            passed_on = math.isinf(result) and (math.inf in values or -math.inf in values)
            return result if passed_on else None
        return result

    return evaluate


def _of_pair(function: Callable[..., Any], get_left: Evaluate, get_right: Evaluate) -> Evaluate:
    """The fast path for a comparison or the like, which is most of the work of rules in a flood."""

    def evaluate(scope: Scope) -> Any:
        left = get_left(scope)
        right = get_right(scope)
        if left is None or right is None:
            return None
        try:
            return function(left, right)
        except (ArithmeticError, ValueError, TypeError):
            return None

    return evaluate


def _kind_of(expression: Expression) -> str:
    if expression.types & NUMBERS:
        return "a number"
    return "the time" if datetime in expression.types else "text"


def need_numbers(what: str, parts: Sequence[Expression]) -> None:
    for part in parts:
        if not part.types & NUMBERS:
            raise InvalidValue(f"{what} works on numbers, not on {_kind_of(part)}")

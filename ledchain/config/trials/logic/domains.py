"""Sets of values that are described by their bounds, and arithmetic on them."""

import ast
import math
import operator
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

_MONOTONIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_LARGEST_EXACT = 2**53  # past this, a float can't stand for every whole number


class Domain(NamedTuple):
    """The known values that an expression may have. It can hold too many, but never too few."""

    is_number: bool = False
    """Whether every value is a number. True and false are 1 and 0."""
    is_whole: bool = False
    low: float = -math.inf
    high: float = math.inf
    only: frozenset[Any] | None = None
    """The values, if they can be listed."""
    excluded: frozenset[Any] = frozenset()

    def intersection(self, other: "Domain") -> "Domain":
        only = self.only
        if other.only is not None:
            only = other.only if only is None else only & other.only
        return Domain(
            self.is_number or other.is_number,
            self.is_whole or other.is_whole,
            max(self.low, other.low),
            min(self.high, other.high),
            only,
            self.excluded | other.excluded,
        )

    def admits(self, value: Any) -> bool:
        if value in self.excluded or (self.only is not None and value not in self.only):
            return False
        if isinstance(value, str):
            return not self.is_number
        return self.low <= value <= self.high and not (self.is_whole and value % 1)

    @property
    def is_empty(self) -> bool:
        if self.only is not None:
            return not any(map(self.admits, self.only))
        if self.is_whole and math.isfinite(self.low) and math.isfinite(self.high):
            values = range(math.ceil(self.low), math.floor(self.high) + 1)
            return all(value in self.excluded for value in values)
        return self.low > self.high or (self.low == self.high and self.low in self.excluded)

    @property
    def is_single(self) -> bool:
        if self.only is not None:
            return len(self.only) == 1
        return self.low == self.high


ANYTHING = Domain()
NOTHING = Domain(only=frozenset())
NUMBER = Domain(is_number=True)
WHOLE = Domain(is_number=True, is_whole=True)
FLAG = WHOLE._replace(low=0, high=1)
SECONDS = NUMBER._replace(low=0)
FALSE = Domain(only=frozenset({0, ""}))
TRUE = Domain(excluded=frozenset({0, ""}))


def of_types(types: Collection[type]) -> Domain:
    for kinds, domain in ({bool}, FLAG), ({bool, int}, WHOLE), ({bool, int, float}, NUMBER):
        if kinds.issuperset(types):
            return domain
    return ANYTHING


def between(low: float, high: float) -> Domain:
    """The numbers from one bound to another. A bound that a float would round is left out."""
    return Domain(
        is_number=True,
        low=low if abs(low) < _LARGEST_EXACT else -math.inf,
        high=high if abs(high) < _LARGEST_EXACT else math.inf,
    )


def exactly(value: Any) -> Domain:
    if value is None:
        return NOTHING
    if isinstance(value, str):
        return Domain(only=frozenset({value}))
    if abs(value) >= _LARGEST_EXACT:
        return NUMBER
    return between(value, value)._replace(only=frozenset({value}), is_whole=isinstance(value, int))


def union(domains: Collection[Domain]) -> Domain:
    listed = [each.only for each in domains if each.only is not None]
    return Domain(
        all(each.is_number for each in domains),
        all(each.is_whole for each in domains),
        min(each.low for each in domains),
        max(each.high for each in domains),
        frozenset().union(*listed) if len(listed) == len(domains) else None,
    )


def compared(sign: type, other: Domain) -> Domain:
    """The values of x for which `x sign other` can be true."""
    if sign is ast.Eq:
        return other
    if sign is ast.NotEq:
        return (
            Domain(excluded=other.only or frozenset({other.low})) if other.is_single else ANYTHING
        )
    if not other.is_number:
        return ANYTHING
    if sign in (ast.Lt, ast.LtE):
        bound = other.high
        domain = NUMBER._replace(high=bound)
    else:
        bound = other.low
        domain = NUMBER._replace(low=bound)
    return domain._replace(excluded=frozenset({bound})) if sign in (ast.Lt, ast.Gt) else domain


def arithmetic(sign: type, left: Domain, right: Domain) -> Domain:
    """The bounds of `left sign right`, where they are plain to see."""
    if not (left.is_number and right.is_number):
        return ANYTHING
    if sign is ast.Mod and right.low > 0:
        return between(0, right.high - 1 if left.is_whole and right.is_whole else right.high)
    if sign is ast.BitAnd and (masks := [each.high for each in (left, right) if each.low >= 0]):
        return between(0, min(masks))
    if sign not in _MONOTONIC or (sign is ast.Div and right.low <= 0 <= right.high):
        return ANYTHING
    function = _MONOTONIC[sign]
    corners = [function(x, y) for x in (left.low, left.high) for y in (right.low, right.high)]
    if any(map(math.isnan, corners)):
        return ANYTHING
    return between(min(corners), max(corners))

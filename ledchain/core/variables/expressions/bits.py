"""The operators and the function that work on a whole number's bits."""

import ast
import operator
from collections.abc import Callable
from typing import Any

from ledchain.core.util import limits
from ledchain.core.util.errors import InvalidValue
from ledchain.core.variables.expressions.expression import (
    Expression,
    constant,
    constant_value,
    lift,
    need_numbers,
    with_comparands,
)

OPERATORS: dict[type, tuple[str, Callable[[Any, Any], Any]]] = {
    ast.BitAnd: ("&", operator.and_),
    ast.BitOr: ("|", operator.or_),
    ast.BitXor: ("^", operator.xor),
    ast.LShift: ("<<", operator.lshift),
    ast.RShift: (">>", operator.rshift),
}


def bitwise(sign: type, left: Expression, right: Expression) -> Expression:
    symbol, function = OPERATORS[sign]
    _need_whole_numbers(symbol, left, right)
    if sign in (ast.LShift, ast.RShift):
        return _shifting(function, int, left, right)
    are_bools = left.types | right.types == {bool}
    result = lift(function, {bool if are_bools else int}, [left, right])
    return with_comparands(result, [left, right])


def bit(number: Expression, place: Expression) -> Expression:
    _need_whole_numbers("bit()", number, place)
    test = _shifting(lambda value, count: value >> count & 1 == 1, bool, number, place)
    if not place.constant:
        return test
    return with_comparands(test, [number, constant(1 << constant_value(place))])


def _shifting(
    function: Callable[[Any, Any], Any], kind: type, number: Expression, count: Expression
) -> Expression:
    def bounded(value: int, bits: int) -> Any:
        return function(value, bits) if bits <= limits.SHIFT_BITS else None

    if not count.constant:
        return lift(bounded, {kind}, [number, count])
    bits = constant_value(count)
    if not isinstance(bits, int) or not 0 <= bits <= limits.SHIFT_BITS:
        raise InvalidValue(f"a shift or a bit's number should be from 0 to {limits.SHIFT_BITS}")
    return lift(function, {kind}, [number, count])


def _need_whole_numbers(what: str, *parts: Expression) -> None:
    need_numbers(what, parts)
    if any(part.types.isdisjoint({int, bool}) for part in parts):
        fix = "For a power, write **" if what == "^" else "Write int(x), or divide with //"
        raise InvalidValue(f"{what} works on whole numbers, and this may have decimals. {fix}")

"""Warnings about a rule or a layer's trigger that can never fire."""

import ast
import math
from collections.abc import Iterator
from typing import NamedTuple

from ledchain.config.source.report import Report
from ledchain.config.trials.logic import domains
from ledchain.config.trials.logic.prover import Claim, can_hold
from ledchain.config.trials.logic.terms import Terms, parse_condition
from ledchain.core.util.errors import KeyPath
from ledchain.core.util.messages import format_value, join_words
from ledchain.core.variables.expressions.compiler import Declared

_MOST_PARTS = 20  # in which the cause of a contradiction is looked for
_MOST_REASONS = 3


class _Part(NamedTuple):
    """One of the conditions that `and` joins in a key."""

    key: str
    node: ast.expr


class _Finding(NamedTuple):
    """Why something can never fire, with the fix, and the key that is to blame."""

    key: str
    message: str


class TriggerCheck:
    """The check that a sound `trigger` and `when` can be met."""

    def __init__(self, declared: Declared, report: Report) -> None:
        self._declared = declared
        self._report = report
        self._terms = Terms(declared)

    def run(self, trigger: str | None, when: str | bool, where: KeyPath) -> bool:
        """Warn of the rule or the layer at `where` if it can never fire. Return whether it can."""
        rising = parse_condition(trigger) if trigger else None
        parts = _parts("trigger", rising) if rising else []
        if when is not True:
            parts += _parts("when", parse_condition(when or "false"))
        if rising and (advice := _misuse_of_previous(rising)):
            self._report.warn((*where, "trigger"), advice)
            return False
        finding = self._never_true(parts) or (rising and self._never_false(rising))
        if finding:
            self._report.warn((*where, finding.key), f"this can never fire: {finding.message}")
        return not finding

    def _can_hold(self, *parts: _Part) -> bool:
        return can_hold([Claim(part.node) for part in parts], self._terms)

    def _never_true(self, parts: list[_Part]) -> _Finding | None:
        if self._can_hold(*parts):
            return None
        fix = "Correct the condition, or remove it"
        suspects = parts[:_MOST_PARTS]
        for part in suspects:
            if not self._can_hold(part):
                cause = f"{_quoted(part.node)} is never true{self._reasons(part.node)}"
                return _Finding(part.key, f"{cause}. {fix}")
        for number, part in enumerate(suspects):
            for earlier in suspects[:number]:
                if not self._can_hold(earlier, part):
                    return _Finding(part.key, self._contradiction(earlier, part))
        return _Finding(parts[-1].key, f"its conditions can't all be true at once. {fix}")

    def _contradiction(self, earlier: _Part, later: _Part) -> str:
        first = _quoted(earlier.node)
        if earlier.key != later.key:
            first = f"the trigger's {first}"
        cause = f"{first} and {_quoted(later.node)} can't both be true"
        cause += self._reasons(earlier.node, later.node)
        if _calls(later.node, "held") or _calls(earlier.node, "held"):
            return f"{cause}. Change one. To act on a long press, put held() in the trigger"
        fix = "join them with or" if earlier.key == later.key else "remove one"
        return f"{cause}. Change one, or {fix}"

    def _never_false(self, trigger: ast.expr) -> _Finding | None:
        if _calls(trigger, "changed") or can_hold([Claim(trigger, False)], self._terms):
            return None
        return _Finding(
            "trigger",
            f"{_quoted(trigger)} is never false{self._reasons(trigger)}, and a trigger fires as it "
            "goes from false to true. Correct it, or to act while it is true, write it as when",
        )

    def _reasons(self, *nodes: ast.expr) -> str:
        """What bounds the terms of some expressions, as a clause."""
        reasons = dict.fromkeys(
            reason for node in nodes for each in ast.walk(node) for reason in self._bounds_of(each)
        )
        return f", since {join_words(list(reasons)[:_MOST_REASONS])}" if reasons else ""

    def _bounds_of(self, node: ast.AST) -> Iterator[str]:
        match node:
            case ast.Call(func=ast.Name(id="held")):
                yield "held() is 0 while its condition is false, and counts up from there"
            case ast.Call(func=ast.Name(id="age" | "uptime" | "abs" as function)):
                yield f"{function}() is never below 0"
            case ast.Name(id=name) if spec := self._declared.get(name):
                if spec.formula:
                    yield f"{name} follows {format_value(spec.formula)}"
                if spec.range:
                    yield f"{name} has the range {spec.range[0]:g} to {spec.range[1]:g}"
            case ast.Compare():
                yield from self._kinds_in(node)

    def _kinds_in(self, comparison: ast.Compare) -> Iterator[str]:
        """What a type or an operator rules out in a comparison."""
        sides = [comparison.left, *comparison.comparators]
        terms = [(side, self._terms.of(side)) for side in sides]
        has_decimals = any(term.domain.is_single and term.domain.low % 1 > 0 for _, term in terms)
        for side, (text, domain) in terms:
            if domain.is_single:
                continue
            if domain == domains.FLAG and not isinstance(side, ast.BinOp):
                yield f"{text} is true or false"
            elif domain.is_whole and has_decimals:
                yield f"{text} is a whole number"
            elif not isinstance(side, ast.Name) and math.isfinite(domain.high - domain.low):
                yield f"{text} is from {domain.low:g} to {domain.high:g}"


def is_momentary(trigger: str) -> bool:
    """Whether a trigger is true only as something changes."""
    parts = _parts("trigger", parse_condition(trigger))
    return any(part.node in _calls(part.node, "changed") for part in parts)


def _parts(key: str, node: ast.expr) -> list[_Part]:
    if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
        return [part for value in node.values for part in _parts(key, value)]
    return [_Part(key, node)]


def _misuse_of_previous(trigger: ast.expr) -> str | None:
    """`previous(x)` is the value before the last change, so it goes on differing from x."""
    if not _calls(trigger, "previous"):
        return None
    # Either of these rises anew at each change, so that a trigger which has one does fire.
    renewing = [*_calls(trigger, "changed"), *_calls(trigger, "age")]
    beside = {ast.unparse(call.args[0]) for call in renewing}
    for node in ast.walk(trigger):
        match node:
            case ast.Compare(left, [ast.Eq() | ast.NotEq()], [right]):
                name, other = sorted([ast.unparse(left), ast.unparse(right)], key=len)
                if other == f"previous({name})" and name not in beside:
                    return (
                        f"{_quoted(node)} never fires a trigger, since {other} goes on differing "
                        f"from {name} after a change. Write changed({name})"
                    )
    return None


def _calls(node: ast.expr, function: str) -> list[ast.Call]:
    calls = [each for each in ast.walk(node) if isinstance(each, ast.Call)]
    return [call for call in calls if isinstance(call.func, ast.Name) and call.func.id == function]


def _quoted(node: ast.expr) -> str:
    return format_value(ast.unparse(node))

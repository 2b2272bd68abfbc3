"""Proving that conditions can't hold together. Where it is hard to tell, they are taken to."""

import ast
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ledchain.config.trials.logic import domains
from ledchain.config.trials.logic.domains import ANYTHING, NOTHING, Domain
from ledchain.config.trials.logic.terms import Terms

Case = Mapping[str, Domain]
"""One way for conditions to hold: what each term, by its text, must then be. NOTHING is unknown."""

_MOST_CASES = 8
_MOST_STEPS = 200
_MOST_FORMULAS = 6

_OPPOSITE: dict[type, type] = {
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Lt: ast.GtE,
    ast.GtE: ast.Lt,
    ast.Gt: ast.LtE,
    ast.LtE: ast.Gt,
}
_MIRRORED: dict[type, type] = {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.GtE, ast.GtE: ast.LtE}
_ZERO = domains.exactly(0)


class Claim(NamedTuple):
    """That an expression is true, or that it is false. An unknown one is neither."""

    node: ast.expr
    is_true: bool = True


def can_hold(claims: Iterable[Claim], terms: Terms) -> bool:
    """False only if no values make all of the claims hold at once."""
    return bool(_Search(terms).all_of(claims, {}))


class _Search:
    """A search for the cases in which claims hold, whose effort is bounded."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._steps_left = _MOST_STEPS
        self._formulas_left = _MOST_FORMULAS

    def all_of(self, claims: Iterable[Claim], case: Case) -> list[Case]:
        cases = [case]
        for claim in claims:
            narrower = [new for old in cases for new in self._assume(claim, old)]
            if len(narrower) <= _MOST_CASES:
                cases = narrower
        return cases

    def _assume(self, claim: Claim, case: Case) -> list[Case]:
        self._steps_left -= 1
        if self._steps_left < 0:
            return [case]
        node, is_true = claim
        match node:
            case ast.UnaryOp(op=ast.Not()):
                return self._assume(Claim(node.operand, not is_true), case)
            case ast.BoolOp():
                parts = [Claim(value, is_true) for value in node.values]
                if isinstance(node.op, ast.And) == is_true:
                    return self.all_of(parts, case)
                return [new for part in parts for new in self._assume(part, case)]
            case ast.Compare(ops=[ast.In() | ast.NotIn() as sign], comparators=[right]):
                if isinstance(right, ast.List | ast.Tuple | ast.Set):
                    is_in = isinstance(sign, ast.In) == is_true
                    return self._membership(node.left, right.elts, is_in, case)
            case ast.Compare():
                return self._comparison(node, is_true, case)
            case ast.Call(func=ast.Name(id="known"), args=[operand]):
                return (
                    self._narrow(operand, ANYTHING, case) if is_true else self._lose(operand, case)
                )
            case ast.Call(func=ast.Name(id="changed"), args=[operand]) if is_true:
                if self._terms.of(operand).domain.is_single:
                    return []
        return self._narrow(node, domains.TRUE if is_true else domains.FALSE, case)

    def _membership(
        self, subject: ast.expr, items: Sequence[ast.expr], is_in: bool, case: Case
    ) -> list[Case]:
        choices = [self._terms.of(item).domain for item in items]
        if is_in:
            return self._narrow(subject, domains.union(choices) if items else NOTHING, case)
        excluded = [domains.compared(ast.NotEq, choice).excluded for choice in choices]
        return self._narrow(subject, Domain(excluded=frozenset().union(*excluded)), case)

    def _comparison(self, node: ast.Compare, is_true: bool, case: Case) -> list[Case]:
        pairs = zip(map(type, node.ops), pairwise([node.left, *node.comparators]), strict=True)
        if not is_true:
            return [
                new for sign, sides in pairs for new in self._compare(_OPPOSITE[sign], *sides, case)
            ]
        cases = [case]
        for sign, sides in pairs:
            cases = [new for old in cases for new in self._compare(sign, *sides, old)]
            if len(cases) > _MOST_CASES:
                return [case]
        return cases

    def _compare(self, sign: type, left: ast.expr, right: ast.expr, case: Case) -> list[Case]:
        first = self._terms.of(left)
        second = self._terms.of(right)
        mirrored = _MIRRORED.get(sign, sign)
        if not (first.domain.is_single or second.domain.is_single):
            # The sign of their difference is a term too, so that `a < b and a > b` is seen through.
            key = " <=> ".join(sorted([first.text, second.text]))
            order = domains.compared(sign if first.text < second.text else mirrored, _ZERO)
            order = order.intersection(case.get(key, _ZERO if first == second else ANYTHING))
            if order.is_empty:
                return []
            case = {**case, key: order}
        for_left = domains.compared(sign, case.get(second.text, second.domain))
        for_right = domains.compared(mirrored, case.get(first.text, first.domain))
        cases = self._narrow(left, for_left, case)
        return [new for old in cases for new in self._narrow(right, for_right, old)]

    def _narrow(self, node: ast.expr, allowed: Domain, case: Case) -> list[Case]:
        """The cases in which a term is known, and has one of the allowed values."""
        term = self._terms.of(node)
        domain = case.get(term.text, term.domain).intersection(allowed)
        if domain.is_empty:
            return []
        case = {**case, term.text: domain}
        match node:
            case ast.Call(func=ast.Name(id="held"), args=[condition]) if not domain.admits(0):
                return self._assume(Claim(condition), case)
            case ast.Name(id=name) if self._terms.is_flag(name):
                if domain.admits(True) != domain.admits(False):
                    return self._follow_formula(name, domain.admits(True), case)
        return [case]

    def _follow_formula(self, name: str, is_true: bool, case: Case) -> list[Case]:
        formula = self._terms.formula(name)
        if not (formula and self._formulas_left and self._terms.of(formula).domain.is_number):
            return [case]
        self._formulas_left -= 1
        cases = self._assume(Claim(formula, is_true), case)
        self._formulas_left += 1
        return cases

    def _lose(self, node: ast.expr, case: Case) -> list[Case]:
        """The cases in which a term is unknown."""
        text = self._terms.of(node).text
        return [{**case, text: NOTHING}] if case.get(text, NOTHING) == NOTHING else []

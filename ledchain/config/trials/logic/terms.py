"""The values that each part of an expression can have, whatever the panel is given."""

import ast
from typing import NamedTuple

from ledchain.config.trials.logic import domains
from ledchain.config.trials.logic.domains import ANYTHING, Domain
from ledchain.core.util.errors import InvalidValue
from ledchain.core.variables.expressions.compiler import Declared, compile_node, parse_expression
from ledchain.core.variables.expressions.expression import constant_value
from ledchain.core.variables.expressions.templates import without_braces

_MOST_DEPTH = 40  # through operators and formulas together


class Term(NamedTuple):
    """A part of an expression."""

    text: str
    """The same for the same part, however it is spaced."""
    domain: Domain


def parse_condition(text: str) -> ast.expr:
    return parse_expression(without_braces(text))


class Terms:
    """The terms of a panel's sound expressions, each worked out once."""

    def __init__(self, declared: Declared) -> None:
        self._declared = declared
        self._by_node: dict[ast.expr, Term] = {}
        self._by_text: dict[str, Term] = {}
        self._formulas: dict[str, ast.expr] = {}

    def of(self, node: ast.expr, depth: int = 0) -> Term:
        if node not in self._by_node:
            text = node.id if isinstance(node, ast.Name) else ast.unparse(node)
            if depth > _MOST_DEPTH:
                return Term(text, ANYTHING)
            if text not in self._by_text:
                self._by_text[text] = Term(text, self._domain(node, depth + 1))
            self._by_node[node] = self._by_text[text]
        return self._by_node[node]

    def formula(self, name: str) -> ast.expr | None:
        spec = self._declared.get(name)
        if spec and spec.formula and name not in self._formulas:
            self._formulas[name] = parse_condition(spec.formula)
        return self._formulas.get(name)

    def is_flag(self, name: str) -> bool:
        spec = self._declared.get(name)
        return spec is not None and spec.type is bool

    def _domain(self, node: ast.expr, depth: int) -> Domain:
        match node:
            case ast.Constant(value=value):
                return domains.exactly(value)
            case ast.Name(id=name) if name not in ("true", "false"):
                return self._of_variable(name, depth)
            case ast.Call(func=ast.Name(id="held" | "age" | "uptime")):
                return domains.SECONDS
        try:
            expression = compile_node(node, self._declared)
        except InvalidValue:
            return ANYTHING
        if expression.constant:
            return domains.exactly(constant_value(expression))
        return domains.of_types(expression.types).intersection(self._bounds(node, depth))

    def _of_variable(self, name: str, depth: int) -> Domain:
        spec = self._declared.get(name)
        if not spec:
            return ANYTHING
        domain = domains.of_types([spec.type])
        if spec.range:
            domain = domain.intersection(domains.between(*spec.range))
        if not (formula := self.formula(name)):
            return domain
        result = self.of(formula, depth).domain
        # The variable's type may turn the result into another value, as 2 into true or "2".
        if spec.type is str:
            is_kept = result.only is not None and all(_is_ascii(each) for each in result.only)
        elif spec.type is bool:
            is_kept = result.is_whole and result.low >= 0 and result.high <= 1
        else:
            is_kept = result.is_number
        return domain.intersection(result) if is_kept else domain

    def _bounds(self, node: ast.expr, depth: int) -> Domain:
        def part(child: ast.expr) -> Domain:
            return self.of(child, depth).domain

        match node:
            case ast.BinOp(op=sign):
                return domains.arithmetic(type(sign), part(node.left), part(node.right))
            case ast.UnaryOp(op=ast.USub()):
                return domains.arithmetic(ast.Sub, domains.exactly(0), part(node.operand))
            case ast.IfExp():
                return domains.union([part(node.body), part(node.orelse)])
            case ast.Call(func=ast.Name(id="pick"), args=[_, *choices]):
                return domains.union([part(choice) for choice in choices])
            case ast.Call(func=ast.Name(id="previous"), args=[variable]):
                return part(variable)
            case ast.Call(func=ast.Name(id="abs")):
                return domains.NUMBER._replace(low=0)
            case ast.Call(func=ast.Name(id="min" | "max" as name)):
                parts = [part(argument) for argument in node.args]
                extreme = min if name == "min" else max
                low = extreme(each.low for each in parts)
                return domains.between(low, extreme(each.high for each in parts))
        return ANYTHING


def _is_ascii(value: object) -> bool:
    """Other text may be changed by Unicode's normal form."""
    return isinstance(value, str) and value.isascii()

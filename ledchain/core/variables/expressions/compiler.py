"""From an expression's text to closures. Python parses it, but never runs it."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Mapping

from ledchain.core.util import limits
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.messages import format_value, no_such
from ledchain.core.util.unicode import ODD_SPACES, to_nfkc
from ledchain.core.variables.expressions import operators
from ledchain.core.variables.expressions.expression import (
    NUMBERS,
    Expression,
    constant,
    lift,
    need_numbers,
)
from ledchain.core.variables.expressions.functions import FUNCTIONS, NOW
from ledchain.core.variables.spec import VariableSpec, no_such_variable

Declared = Mapping[str, VariableSpec | None]
"""The panel's variables. None marks one whose declaration is faulty, so that its type is open."""

RESERVED = {"now": NOW, "true": constant(True), "false": constant(False)}

_ODD_SPACE = re.compile(rf"""('[^']*'|"[^"]*")|[{ODD_SPACES}]""")
_TOO_DEEP = f"the expression is nested more than {limits.NESTING} levels deep. Simplify it"
_OTHER_LANGUAGES = {"&&": "and", "||": "or", "<>": "!=", "=>": ">=", "=<": "<="}
_NOT_ALLOWED: dict[type, str] = {
    ast.Attribute: "an expression can't reach an attribute. For the time, write {now:%H:%M}",
    ast.Subscript: "an expression can't reach an index",
    ast.BitAnd: "write and instead of &",
    ast.BitOr: "write or instead of |",
    ast.BitXor: "write ** for a power",
    ast.Is: "write == to compare, or known(x) to test for unknown",
    ast.IsNot: "write != to compare, or known(x) to test for unknown",
}


def compile_expression(text: str, declared: Declared, labelled: bool = False) -> Expression:
    """Check and compile. With `labelled`, a result that is a variable gives its label."""
    return _Compiler(declared).compile(_parse(text), 1, labelled)


def _parse(text: str) -> ast.expr:
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InvalidValue(
            f"the expression has over {limits.EXPRESSION_LENGTH:,} characters. Shorten it"
        )
    line = _ODD_SPACE.sub(lambda match: match[1] or " ", " ".join(text.splitlines())).strip()
    if not line:
        raise InvalidValue("the expression is empty")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(line, mode="eval").body
    except (RecursionError, MemoryError):
        raise InvalidValue(_TOO_DEEP) from None
    except (SyntaxError, ValueError) as error:
        advice = _syntax_advice(line, error)
        raise InvalidValue(f"can't read the expression {format_value(line)}: {advice}") from None


def _syntax_advice(line: str, error: Exception) -> str:
    if re.search("[“”„‘’]", line):
        return "use straight quotes, not curly ones"
    for wrong, right in _OTHER_LANGUAGES.items():
        if wrong in line:
            return f"write {right} instead of {wrong}"
    for wrong, right in ("!", "not"), ("=", "=="):
        if re.search(rf"(?<![=!<>]){wrong}(?!=)", line):
            return f"write {right} instead of {wrong}"
    if re.search(r"\d,0\d", line):
        return "write decimals with a point, not a comma"
    return str(getattr(error, "msg", error))


class _Compiler:
    """A walk over Python's syntax tree, which refuses every node that it doesn't know."""

    def __init__(self, declared: Declared) -> None:
        self._declared = declared

    def compile(self, node: ast.expr, depth: int, labelled: bool = False) -> Expression:
        if depth > limits.NESTING:
            raise InvalidValue(_TOO_DEEP)

        def part(child: ast.expr, labelled: bool = False) -> Expression:
            return self.compile(child, depth + 1, labelled)

        match node:
            case ast.Constant(value=bool() | int() | float() | str() as value) if value != math.inf:
                return constant(value)
            case ast.Name(id=name):
                return self._label(self._name(name)) if labelled else self._name(name)
            case ast.BinOp(op=sign) if type(sign) in operators.ARITHMETIC:
                return operators.arithmetic(type(sign), part(node.left), part(node.right))
            case ast.UnaryOp(op=ast.Not()):
                return operators.negation(part(node.operand))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as unary):
                number = part(node.operand)
                need_numbers("a sign", [number])
                function = operator.neg if isinstance(unary, ast.USub) else operator.pos
                return lift(function, number.types - {bool} or {int}, [number])
            case ast.BoolOp():
                parts = [part(value) for value in node.values]
                return operators.logic(parts, decided_by=isinstance(node.op, ast.Or))
            case ast.IfExp():
                if_true = part(node.body, labelled)
                if_false = part(node.orelse, labelled)
                return operators.choice(part(node.test), if_true, if_false)
            case ast.Compare():
                return self._compare(node, depth + 1)
            case ast.Call(func=ast.Name(id=name)):
                result = self._call(name, node, depth + 1)
                return self._label(result) if labelled and name == "previous" else result
        raise _refusal(node)

    def _name(self, name: str) -> Expression:
        if name in RESERVED:
            return RESERVED[name]
        if name not in self._declared:
            # Python has normalised the name: the micro sign in a file is a Greek mu by now.
            spelt = {to_nfkc(each): each for each in self._declared}
            if name not in spelt:
                raise InvalidValue(no_such_variable(name, self._declared))
            name = spelt[name]
        spec = self._declared[name]
        types = frozenset({spec.type}) if spec else NUMBERS | {str}
        return Expression(lambda scope: scope.values[name], types, frozenset({name}))

    def _label(self, expression: Expression) -> Expression:
        """The label of an expression that is one variable's value, where it has one."""
        spec = self._declared[min(expression.names)] if expression.names else None
        if not spec or not spec.labels:
            return expression
        labels = spec.labels
        return lift(lambda value: labels.get(value, value), expression.types | {str}, [expression])

    def _compare(self, node: ast.Compare, depth: int) -> Expression:
        subject = self.compile(node.left, depth)
        signs = [type(sign) for sign in node.ops]
        if all(sign in operators.COMPARISONS for sign in signs):
            others = [self.compile(other, depth) for other in node.comparators]
            return operators.comparison(signs, [subject, *others])
        if signs not in ([ast.In], [ast.NotIn]):
            raise InvalidValue(_NOT_ALLOWED.get(signs[0], "join in and other comparisons with and"))
        (right,) = node.comparators
        if isinstance(right, ast.List | ast.Tuple | ast.Set):
            items = [self.compile(item, depth + 1) for item in right.elts]
            found = operators.membership(subject, items)
        else:
            found = operators.substring(subject, self.compile(right, depth))
        return found if signs == [ast.In] else operators.negation(found)

    def _call(self, name: str, node: ast.Call, depth: int) -> Expression:
        if name not in FUNCTIONS:
            raise InvalidValue(no_such("function", name, FUNCTIONS))
        function = FUNCTIONS[name]
        if node.keywords or len(node.args) not in function.arguments:
            raise InvalidValue(f"{name}() is written as in {function.example}")
        arguments = [self.compile(argument, depth) for argument in node.args]
        is_variable = isinstance(node.args[0], ast.Name) and arguments[0].names
        if function.takes_variable and not is_variable:
            raise InvalidValue(f"{name}() takes a variable's name, as in {function.example}")
        return function.build(*arguments)


def _refusal(node: ast.expr) -> InvalidValue:
    if isinstance(node, ast.Tuple) and node.elts:
        return InvalidValue("a comma can't stand here. Write decimals with a point")
    culprit: object = node.op if isinstance(node, ast.BinOp) else getattr(node, "func", node)
    for kind, reason in _NOT_ALLOWED.items():
        if isinstance(culprit, kind):
            return InvalidValue(reason)
    return InvalidValue(
        "an expression can hold only names, numbers, text in quotes, arithmetic, comparisons, "
        "in, and, or, not, x if c else y, and functions"
    )

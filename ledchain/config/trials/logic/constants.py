"""The warning about a fixed result that its variable can't hold."""

from ledchain.config.source.report import Report
from ledchain.core.util.errors import InvalidValue, KeyPath
from ledchain.core.variables.expressions.expression import Expression, constant_value
from ledchain.core.variables.spec import VariableSpec


def warn_if_never_held(
    expression: Expression, spec: VariableSpec, where: KeyPath, report: Report
) -> None:
    if not expression.constant:
        return
    result = constant_value(expression)
    if result is None:
        if spec.formula:  # a rule may mean to make its variable unknown
            report.warn(where, "this never has a value. Is it a division by zero?")
    elif spec.from_expression(result) is None:
        report.warn(where, f"this makes the variable unknown, since {_cause(result, spec)}")


def _cause(result: object, spec: VariableSpec) -> str:
    try:
        value = spec.from_external(+result if isinstance(result, int) else result)
    except InvalidValue as error:
        return f"its value {error}. Correct the expression"
    return f"{value} is outside its range. Correct the expression, or widen the range"

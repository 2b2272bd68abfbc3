"""The keys that hold a bare expression: `when`, `trigger` and `formula`."""

import re

from ledchain.config.source.report import Report
from ledchain.core.util.errors import InvalidValue, KeyPath
from ledchain.core.variables.expressions.compiler import (
    Declared,
    compile_expression,
    compile_trigger,
)
from ledchain.core.variables.expressions.expression import Expression, constant

_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")
_NAME_IN_BRACES = re.compile(r"(?<!in )\{\s*[^\W\d]\w*\s*\}")  # after "in", it is a set


def read_condition(
    given: str | bool | None, where: KeyPath, declared: Declared, report: Report
) -> Expression | None:
    """None stands for a condition that is left out, always true or faulty."""
    if not isinstance(given, str):
        return constant(False) if given is False else None
    key = where[-1]
    text = without_braces(given)
    with report.at(where):
        if _NAME_IN_BRACES.search(_QUOTED.sub("", text)):
            raise InvalidValue(f"{key} is an expression already. Leave out the braces")
        return (compile_trigger if key == "trigger" else compile_expression)(text, declared)
    return None


def without_braces(text: str) -> str:
    """An expression that may be written in braces, as an option would have it."""
    text = text.strip()
    return text[1:-1] if re.fullmatch(r"\{[^{}]*\}", text) else text

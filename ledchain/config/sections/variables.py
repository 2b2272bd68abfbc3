"""The [variables] table."""

import keyword
import re
from dataclasses import replace

from ledchain.config.schema import VariableTable
from ledchain.config.source.report import Report
from ledchain.config.source.tables import Table, named_entries, read_table
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.messages import format_value
from ledchain.core.variables.expressions.compiler import RESERVED
from ledchain.core.variables.spec import VariableSpec

_TYPES = {kind.__name__: kind for kind in (bool, int, float, str)}
_NOT_TEXT = re.compile(r"\s*([-+]?\d+([.,]\d+)?|true|false)\s*", re.IGNORECASE)


def read_variables(raw: object, report: Report) -> dict[str, VariableSpec | None]:
    """By name. None marks a variable whose type can't be told."""
    variables: dict[str, VariableSpec | None] = {}
    for name, value in (named_entries(raw, "variables", report) or {}).items():
        where = ("variables", name)
        if keyword.iskeyword(name) or name in RESERVED:
            report.error(
                where, f"{format_value(name)} means something else in expressions. Rename it"
            )
        elif not name.isidentifier():
            report.error(where, "a name can hold only letters, digits and _, with no digit first")
        keys = value if isinstance(value, dict) else {"default": value}
        variables[name] = _read(read_table(VariableTable, keys, where, report), report)
    return variables


def _read(table: Table[VariableTable], report: Report) -> VariableSpec | None:
    keys = table.value
    kind = _TYPES.get(keys.type or type(keys.default).__name__)
    if not table.ok("type", "default"):
        return None
    if not kind:
        message = 'needs a starting value (true, 0, 0.0 or "text") or a type, as { type = "int" }'
        report.error(table.where, message)
        return None
    if not keys.type and kind is str and _NOT_TEXT.fullmatch(keys.default):
        # As a condition, "false" and "0" are true, and no error would tell of that.
        is_trap = keys.default.strip().lower() in ("true", "false", "0")
        (report.warn if is_trap else report.hint_if_errors)(
            table.at("default"),
            f"{format_value(keys.default)} is in quotes, which makes this variable text. Remove them, "
            'or if text is meant, write { type = "str", default = ... }',
        )
    spec = VariableSpec(kind, timeout=keys.timeout)
    if keys.range:
        with report.at(table.at("range")):
            if kind not in (int, float):
                raise InvalidValue(f"only numbers have a range, and this is a {kind.__name__}")
            if keys.range[0] > keys.range[1]:
                raise InvalidValue("the lower end comes first. Swap them")
            spec = replace(spec, range=keys.range)
    if keys.default is not None:
        with report.at(table.at("default")):
            typed = isinstance(keys.default, str)
            default = spec.parse_text(keys.default) if typed else spec.coerce(keys.default)
            if not spec.in_range(default):
                raise InvalidValue(
                    f"{default} is outside the range. To start unknown, leave it out"
                )
            spec = replace(spec, default=default)
    labels = {}
    for value, label in keys.labels.items():
        with report.at(table.at("labels", value)):
            try:
                labels[spec.parse_text(value)] = label
            except InvalidValue as error:
                raise InvalidValue(
                    f"a label's key is the variable's value, so it {error}"
                ) from None
    return replace(spec, labels=labels)

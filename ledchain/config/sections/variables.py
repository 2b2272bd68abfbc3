"""The [variables] table."""

import keyword
import re
from dataclasses import replace

from ledchain.config.schema import VariableTable
from ledchain.config.source.report import Report
from ledchain.config.source.tables import Table, named_entries, read_table
from ledchain.core.util.errors import InvalidValue, KeyPath
from ledchain.core.util.messages import format_value
from ledchain.core.variables.expressions.compiler import RESERVED
from ledchain.core.variables.spec import VariableSpec

_TYPES = {kind.__name__: kind for kind in (bool, int, float, str)}
_NOT_TEXT = re.compile(r"\s*([-+]?\d+([.,]\d+)?|true|false)\s*", re.IGNORECASE)


def read_variables(raw: object, report: Report) -> dict[str, VariableSpec | None]:
    """The variables by name. None marks one whose type can't be told."""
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
    if not table.ok("type", "default"):
        return None
    kind = _TYPES.get(keys.type or type(keys.default).__name__)
    if not kind:
        message = 'needs a starting value (true, 0, 0.0 or "text") or a type, as { type = "int" }'
        report.error(table.where, message)
        return None
    if not keys.type and kind is str:
        _warn_of_quotes(keys.default, table.at("default"), report)
    spec = VariableSpec(kind, timeout=keys.timeout)
    if keys.range:
        with report.at(table.at("range")):
            spec = _with_range(spec, keys.range)
    if keys.default is not None:
        with report.at(table.at("default")):
            spec = _with_default(spec, keys.default)
    labels = {}
    for value, label in keys.labels.items():
        try:
            labels[spec.parse_text(value)] = label
        except InvalidValue as error:
            message = f"a label's key is the variable's value, so it {error}"
            report.error(table.at("labels", value), message)
    return replace(spec, labels=labels)


def _warn_of_quotes(default: str, where: KeyPath, report: Report) -> None:
    """A number or a truth value in quotes was probably not meant as text."""
    if not _NOT_TEXT.fullmatch(default):
        return
    message = (
        f"{format_value(default)} is in quotes, which makes this variable text. Remove them, "
        'or if text is meant, write { type = "str", default = ... }'
    )
    # As a condition, "false" and "0" are true, and no error would tell of that.
    if default.strip().lower() in ("true", "false", "0"):
        report.warn(where, message)
    else:
        report.hint_if_errors(where, message)


def _with_range(spec: VariableSpec, ends: tuple[float, float]) -> VariableSpec:
    if spec.type not in (int, float):
        raise InvalidValue(f"only numbers have a range, and this is a {spec.type.__name__}")
    if ends[0] > ends[1]:
        raise InvalidValue("the lower end comes first. Swap them")
    return replace(spec, range=ends)


def _with_default(spec: VariableSpec, given: object) -> VariableSpec:
    default = spec.parse_text(given) if isinstance(given, str) else spec.coerce(given)
    if not spec.in_range(default):
        raise InvalidValue(f"{default} is outside the range. To start unknown, leave it out")
    return replace(spec, default=default)

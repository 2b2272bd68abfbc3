"""A variable's `labels`."""

import math
import re

from ledchain.config.source.report import Report
from ledchain.core.util import limits
from ledchain.core.util.errors import InvalidValue, KeyPath
from ledchain.core.util.messages import pluralize
from ledchain.core.variables.spec import Value, VariableSpec

_END = r"\s*([-+]?(?:0x[0-9a-f]{1,16}|\d{1,20}))\s*"
_RUN = re.compile(f"{_END}[-–]{_END}", re.IGNORECASE)


class LabelReader:
    """The reader of `labels`, which holds a panel's runs to their limit."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._from_runs = 0

    def read(
        self, given: dict[str, str] | list[str], spec: VariableSpec, where: KeyPath
    ) -> dict[Value, str]:
        if isinstance(given, list):
            with self._report.at(where):
                return _numbered(given, spec)
            return {}
        runs: dict[Value, str] = {}
        singles: dict[Value, str] = {}
        for key, label in given.items():
            with self._report.at((*where, key)):
                if spec.type is int and (run := _RUN.fullmatch(key)):
                    runs |= dict.fromkeys(self._run(_whole(run[1]), _whole(run[2])), label)
                else:
                    singles[_value_of(key, spec)] = label
        # A value's own label wins over that of a run, wherever it stands.
        return dict(sorted((runs | singles).items())) if runs else singles

    def _run(self, first: int, last: int) -> range:
        self._from_runs += abs(last - first) + 1
        if self._from_runs > limits.LABELS_FROM_RUNS:
            raise InvalidValue(
                f"runs can give a panel at most {limits.LABELS_FROM_RUNS:,} labels. "
                "Shorten this one, or choose the text with an expression"
            )
        return range(min(first, last), max(first, last) + 1)


def _whole(text: str) -> int:
    return int(text, 16 if "x" in text.lower() else 10)


def _value_of(key: str, spec: VariableSpec) -> Value:
    try:
        return spec.parse_text(key)
    except InvalidValue as error:
        message = f"a label's key is the variable's value, so it {error}"
        if spec.type is int:
            message += '. A run is written as in "20-29"'
        elif _RUN.fullmatch(key):
            message += ". Only an int can have a run"
        raise InvalidValue(message) from None


def _numbered(labels: list[str], spec: VariableSpec) -> dict[Value, str]:
    if spec.type is not int:
        raise InvalidValue(
            'only an int can have a list of labels. Write a table, as { value = "label" }'
        )
    first = math.ceil(spec.range[0]) if spec.range else 0
    if spec.range and first + len(labels) - 1 > spec.range[1]:
        count = math.floor(spec.range[1]) - first + 1
        raise InvalidValue(
            f"the list has {pluralize(len(labels), 'label')}, but the range has only "
            f"{pluralize(count, 'value')}. Widen it, or remove some"
        )
    return dict(enumerate(labels, first))

"""The values that --set, --then and --script give."""

import re
import shlex
from collections.abc import Iterable, Iterator
from itertools import takewhile
from pathlib import Path

import click

from ledchain.config.source.text import read_text
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.arguments import read_seconds, split_assignment
from ledchain.core.util.errors import InvalidValue, UsageError, VariableError
from ledchain.core.util.messages import printable
from ledchain.core.variables.spec import Value, variable_name
from ledchain.runtime.replay import Change

_WORD = re.compile(r"""(?:'[^']*'|"[^"]*"|“[^”]*”|\S)+""")
_STRAIGHT_QUOTES = str.maketrans("“”", '""')


def read_settings(spec: PanelSpec, settings: Iterable[str]) -> dict[str, Value | None]:
    return dict(_read_assignment(spec, "--set", text) for text in settings)


def read_changes(
    spec: PanelSpec, later: Iterable[tuple[float, str]], script: Path | None
) -> list[Change]:
    changes = list(_read_script(spec, script)) if script else []
    return changes + [
        Change(t, *_read_assignment(spec, f"--then {t:g}", text)) for t, text in later
    ]


def _read_script(spec: PanelSpec, path: Path) -> Iterator[Change]:
    """Each line is a time in seconds and assignments, quoted as in a shell."""
    for number, line in enumerate(read_text(path).split("\n"), 1):
        place = f"{path}:{number}:"
        try:
            words = list(takewhile(lambda word: word[:1] != "#", _WORD.findall(line)))
            if not words:
                continue
            t = read_seconds(words[0])
            assignments = [shlex.split(word.translate(_STRAIGHT_QUOTES))[0] for word in words[1:]]
        except ValueError as error:
            hint = "Write lines such as: 1.5 floor=3 text='GOING UP'"
            reason = str(error)[0].lower() + str(error)[1:]  # shlex starts with a capital
            raise UsageError(printable(f"{place} {reason}. {hint}")) from None
        if not assignments:
            raise UsageError(printable(f"{place} nothing is set. Add NAME=VALUE after the time"))
        yield from (Change(t, *_read_assignment(spec, place, text)) for text in assignments)


def _read_assignment(spec: PanelSpec, option: str, text: str) -> tuple[str, Value | None]:
    context = printable(f"{option} {text[:60]}")
    name, given = split_assignment(text, context)
    try:
        name = variable_name(spec.variables, name)
        variable = spec.variables[name]
        value = variable.from_external(given)
    except VariableError as error:
        raise UsageError(f"{context}: {error}") from None
    except InvalidValue as error:
        raise UsageError(f"{context}: {name} {error}") from None
    if warning := variable.range_warning(name, value):
        click.echo(f"{context}: warning: {warning}", err=True)
    return name, value

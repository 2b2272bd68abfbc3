"""The arguments that several commands share."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import click

from ledchain.core.errors import Invalid, UsageError, VariableError
from ledchain.core.messages import printable, shown
from ledchain.core.spec import PanelSpec
from ledchain.core.variables import Value, find_variable
from ledchain.runtime.script import Change

_LONGEST_SECONDS = 1e10


def seconds(value: str) -> float:
    """An argument's type. click's own range would let NaN through."""
    with suppress(ValueError):
        if 0 <= float(value) <= _LONGEST_SECONDS:
            return float(value)
    raise ValueError(f"should be a time in seconds from 0 up, not {shown(value)}")


PATH = click.Path(path_type=Path, readable=False)

panel_argument = click.argument("panel", type=PATH)
set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Give a variable a starting value.",
)
then_option = click.option(
    "--then",
    "later",
    type=(seconds, str),
    multiple=True,
    metavar="T NAME=VALUE",
    help="Set a variable at T seconds.",
)
duration_option = click.option("--duration", type=seconds, help="Stop after this many seconds.")


def read_settings(spec: PanelSpec, settings: Iterable[str]) -> dict[str, Value | None]:
    return dict(_read_assignment(spec, "--set", text) for text in settings)


def read_changes(spec: PanelSpec, later: Iterable[tuple[float, str]]) -> list[Change]:
    return [Change(t, *_read_assignment(spec, f"--then {t:g}", text)) for t, text in later]


def _read_assignment(spec: PanelSpec, option: str, text: str) -> tuple[str, Value | None]:
    name, equals, value = text.partition("=")
    name, context = name.strip(), printable(f"{option} {text[:60]}")
    if not equals:
        raise UsageError(f"{context}: write NAME=VALUE, as in floor=3")
    try:
        variable = find_variable(spec.variables, name)
        if variable.type is not str and value.strip().lower() == "unknown":
            return name, None
        parsed = variable.parse(value)
        if variable.range and not variable.in_range(parsed):
            limits = "{:g} to {:g}".format(*variable.range)
            click.echo(f"{context}: warning: outside {limits}, so {name} is unknown", err=True)
        return name, parsed
    except VariableError as error:
        raise UsageError(f"{context}: {error}") from None
    except Invalid as error:
        raise UsageError(f"{context}: {name} {error}") from None

"""The values and the pins' levels that --set, --then and --script give."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

import click

from ledchain.config.source.text import read_text
from ledchain.core.panel_spec import PanelSpec
from ledchain.runtime.replay import Change, one_for_each_instant
from ledchain.runtime.scripts.parser import parse_script, read_assignment
from ledchain.runtime.scripts.script import Script

_warn = partial(click.echo, err=True)


def read_settings(spec: PanelSpec, settings: Iterable[str]) -> Change:
    changes = [read_assignment(spec, 0.0, text, f"--set {text[:60]}", _warn) for text in settings]
    return one_for_each_instant([Change(0.0, {}), *changes])[0]


def read_script(spec: PanelSpec, path: Path | None, with_checks: bool = False) -> Script:
    """With no path, the script is empty."""
    if path is None:
        return Script(Path())
    script = parse_script(spec, path, read_text(path), with_checks)
    for warning in script.warnings:
        _warn(warning)
    return script


def read_changes(
    spec: PanelSpec, later: Iterable[tuple[float, str]], script: Script
) -> list[Change]:
    """An event for each of the script's lines, and then one for the --thens of each time."""
    thens = [
        read_assignment(spec, t, text, f"--then {t:g} {text[:60]}", _warn) for t, text in later
    ]
    # Before there were rules, the lines of one time were one write. What ran then stays the same.
    has_logic = spec.logic.rules or spec.logic.formulas
    if script.is_version_1 and not has_logic and not any(change.levels for change in thens):
        return one_for_each_instant([*script.changes, *thens])
    return [*script.changes, *_joined_up_to_a_repeat(thens)]


def _joined_up_to_a_repeat(changes: list[Change]) -> list[Change]:
    """The changes of one time as one event. A name that is given again starts another."""
    events: list[Change] = []
    for change in sorted(changes, key=lambda change: change.t):
        if events and events[-1].t == change.t and _names(events[-1]).isdisjoint(_names(change)):
            events[-1:] = one_for_each_instant([events[-1], change])
        else:
            events.append(change)
    return events


def _names(change: Change) -> set[object]:
    return {*change.values, *change.levels}

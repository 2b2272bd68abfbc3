"""From a panel file to a checked panel."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ledchain.config.checks.brightness import check_brightness
from ledchain.config.checks.chains import check_chains, check_fault_variables, check_pins
from ledchain.config.checks.currents import ChipLoad, work_out_loads
from ledchain.config.checks.electrical import check_electrical
from ledchain.config.checks.stale_data import check_fallbacks
from ledchain.config.schema import FileTable, PanelTable, electrical_keys
from ledchain.config.sections.budget import read_budget
from ledchain.config.sections.chains import ChainReader
from ledchain.config.sections.channel_map import ChannelMap
from ledchain.config.sections.displays import DisplayReader
from ledchain.config.sections.inputs import InputReader
from ledchain.config.sections.layers import LayerReader
from ledchain.config.sections.scans import read_scans
from ledchain.config.sections.variables import read_variables
from ledchain.config.source.report import Report
from ledchain.config.source.tables import Table, as_table, read_table
from ledchain.config.source.text import parse, read_toml
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.paths import FileVersion, file_version, locate, noting_files
from ledchain.core.variables.expressions.compiler import Declared
from ledchain.core.variables.expressions.expression import NUMBERS, Expression, constant
from ledchain.core.variables.expressions.templates import compile_template, has_braces
from ledchain.plugins.discovery import file_source
from ledchain.plugins.registry import Registry


@dataclass(frozen=True)
class Loaded:
    """A sound panel file: its spec, and what else was found out in reading it."""

    spec: PanelSpec
    channels: ChannelMap
    loads: list[ChipLoad]
    plugins: Registry

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.spec.warnings


def load(
    path: Path, previous: Loaded | None = None, files: dict[Path, FileVersion] | None = None
) -> Loaded:
    """Read and check a panel file. Raises PanelError with all that is wrong in it.

    At a reload, the plugins that haven't changed come from the `previous` load. The panel file and
    the plugins, fonts and pictures that it names are noted in `files`, even if it is refused.
    """
    files = {} if files is None else files
    files[path.absolute()] = file_version(path)
    text = read_toml(path)
    report = Report(path, text)
    file_table = read_table(FileTable, parse(path, text), (), report)
    file = file_table.value
    panel = read_panel(file.panel, report)
    with noting_files(files):
        registry = read_plugins(panel, report, previous.plugins if previous else None)

    channel_map = ChannelMap()
    chains = []
    if file_table.ok("chains"):
        chains = ChainReader(registry.outputs, channel_map, report).read_all(file.chains)
    channel_map.complete &= file_table.ok("chains")
    check_chains(chains, report)
    displays = DisplayReader(channel_map, report).read_all(file.displays, file.lamps)
    declared = read_variables(file.variables, report)
    inputs = InputReader(registry.inputs, declared, report)
    input_specs = inputs.read_all(file.inputs)
    check_pins([*(use for chain in chains for use in chain.pin_uses), *inputs.pin_uses], report)
    keys = panel.value
    with noting_files(files):
        layers = LayerReader(registry.effects, displays, declared, keys, report).read_all(
            file.layers
        )

    check_fault_variables(chains, declared, report)
    chain_specs = tuple(read_scans(chains, displays, panel, report))
    sound = tuple(display for display in displays.values() if display)
    loads = work_out_loads(chain_specs, sound, electrical_keys(keys))
    check_electrical(chains, chain_specs, loads, channel_map, report)
    budget = None
    if keys.max_amps and not report.error_count:
        budget = read_budget(keys.max_amps, chain_specs, sound, loads, channel_map, report)
    spec = PanelSpec(
        path=path.absolute(),
        text=text,
        files=files,
        fps=keys.fps,
        brightness=_read_brightness(file.panel, panel, declared, report),
        gamma=keys.gamma,
        refresh=keys.refresh,
        hold_on_exit=keys.on_exit == "hold",
        chains=chain_specs,
        displays=sound,
        variables={name: variable for name, variable in declared.items() if variable},
        layers=tuple(layers.values()),
        inputs=tuple(input_specs),
        budget=budget,
    )
    if all(chain.table.ok("blank") for chain in chains):
        check_brightness(spec, declared, layers, channel_map, report)
    check_fallbacks(spec, declared, layers, report)
    report.raise_errors()
    return Loaded(replace(spec, warnings=tuple(report.warnings)), channel_map, loads, registry)


def load_plugins(path: Path) -> Registry:
    """The plugins that a panel file would get, whatever else is wrong in it."""
    text = read_toml(path)
    report = Report(path, text)
    registry = read_plugins(read_panel(parse(path, text).get("panel", {}), report), report)
    report.raise_errors()
    return registry


def read_panel(raw: object, report: Report) -> Table[PanelTable]:
    keys = dict(as_table(raw, ("panel",), report) or {})
    brightness = keys.get("brightness")
    if isinstance(brightness, str) and (has_braces(brightness) or re.search("[a-z]", brightness)):
        del keys["brightness"]  # it can't be compiled until the variables are known
    return read_table(PanelTable, keys, ("panel",), report)


def _read_brightness(
    raw: Any, panel: Table[PanelTable], declared: Declared, report: Report
) -> Expression:
    if isinstance(raw, dict) and "brightness" in raw and "brightness" not in panel.given:
        with report.at(panel.at("brightness")):
            term = compile_template(raw["brightness"], declared, as_text=False)
            if not term.types & NUMBERS:
                raise InvalidValue(
                    'should be from 0 to 1, or an expression in braces, as "{lux / 500}"'
                )
            return term
    return constant(panel.value.brightness)


def read_plugins(
    panel: Table[PanelTable], report: Report, previous: Registry | None = None
) -> Registry:
    registry = Registry(previous)
    seen = set()
    for index, name in enumerate(panel.value.plugins):
        where = panel.at("plugins", index)
        with report.at(where):
            path = locate(Path(name), report.path.parent)
            if path.resolve() in seen:
                continue
            seen.add(path.resolve())
            if failure := registry.add(file_source(name, path)).failure:
                report.warn(where, f"{name} failed to load: {failure}")
    return registry

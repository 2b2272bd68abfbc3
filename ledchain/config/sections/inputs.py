"""The [inputs] tables."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from ledchain.config.checks.effects import guessed_values
from ledchain.config.schema import InputTable
from ledchain.config.sections.bound_options import read_bound_options
from ledchain.config.sections.input_pins import PinUse, pins_in_fixed, pins_in_instance
from ledchain.config.source.diagnostics import format_key_path
from ledchain.config.source.report import Report
from ledchain.config.source.tables import (
    as_table,
    as_written,
    check_keys,
    named_entries,
    read_table,
)
from ledchain.core.feeds.input import Input
from ledchain.core.feeds.spec import AsWritten, InputSpec
from ledchain.core.util.errors import InvalidValue, KeyPath
from ledchain.core.util.messages import describe_exception, join_words
from ledchain.core.util.options import options_of
from ledchain.core.util.plugin_faults import is_plugin_fault
from ledchain.core.variables.bound_options import BoundOptions
from ledchain.core.variables.expressions.compiler import Declared
from ledchain.core.variables.spec import VariableSpec, no_such_variable
from ledchain.plugins.registry import Catalog


class InputReader:
    def __init__(self, inputs: Catalog[Input], declared: Declared, report: Report) -> None:
        self.pin_uses: list[PinUse] = []
        self._inputs = inputs
        self._variables = {name: spec or VariableSpec(int) for name, spec in declared.items()}
        # A topic is made from a landing's number, and not from the label that it is shown with.
        self._declared = {n: spec and replace(spec, labels={}) for n, spec in declared.items()}
        self._report = report
        self._feeders: dict[str, KeyPath] = {}

    def read_all(self, raw: object) -> list[InputSpec]:
        tables = named_entries(raw, "inputs", self._report) or {}
        if isinstance(tables.get("type"), str):
            self._report.error(("inputs",), "an input needs a name. Write [inputs.wires]")
            return []
        return [spec for name, table in tables.items() if (spec := self._read(name, table))]

    def _read(self, name: str, raw: object) -> InputSpec | None:
        report = self._report
        where = ("inputs", name)
        if (keys := as_table(raw, where, report)) is None:
            return None
        cls = None
        if "type" in keys:
            with report.at((*where, "type")):
                cls = self._inputs.find(options_of(InputTable)["type"].validate(keys["type"]))
        classes = [cls] if cls else self._inputs.classes()
        own = {key: option for each in classes for key, option in options_of(each).items()}
        errors_before = report.error_count
        common = {k: v for k, v in keys.items() if k not in own or k in ("type", "map")}
        table = read_table(InputTable, common, where, report, others=[*own.keys() - keys.keys()])
        given = {key: value for key, value in keys.items() if key not in common}
        if not cls:
            self._check_names(table.value.map, where)
            return None
        check_keys({k: v for k, v in own.items() if k not in table.faulty}, given, where, report)
        options = read_bound_options(cls, given, where, self._declared, report)
        options_sound = report.error_count == errors_before
        sources = {
            variable: source
            for variable in self._check_names(table.value.map, where)
            if (source := self._source(cls, table.value.map[variable], (*where, "map", variable)))
        }
        if not options_sound:
            return None
        kind = table.value.type.strip().lower()
        identity = (cls, as_written(keys | {"map": as_written(table.value.map)}))
        spec = InputSpec(name, kind, options, sources, table.value.timeout, False, identity)
        return self._try(spec, where)

    def _check_names(self, names: Iterable[str], where: KeyPath) -> list[str]:
        good = []
        for name in names:
            place = (*where, "map", name)
            if name not in self._declared:
                self._report.error(place, no_such_variable(name, self._declared))
            elif self._declared[name]:
                good.append(name)
                if (first := self._feeders.setdefault(name, place)) != place:
                    self._report.warn(
                        place,
                        f"{format_key_path(first[:2])} sets {name} too: the later value wins, "
                        "and the loss of either makes it unknown",
                    )
        return good

    def _source(self, cls: type[Input], raw: object, where: KeyPath) -> BoundOptions[object] | None:
        report = self._report
        errors_before = self._report.error_count
        source: type[object] = cls.Source or AsWritten
        options = options_of(source)
        keys = raw if isinstance(raw, dict) and cls.Source else {next(iter(options)): raw}
        check_keys(options, keys, where, report)
        settings = read_bound_options(source, keys, where, self._declared, report)
        return settings if report.error_count == errors_before else None

    def _try(self, spec: InputSpec, where: KeyPath) -> InputSpec | None:
        """Ask a spare instance, made with likely values, what is wrong."""
        report = self._report
        if own := [name for name in spec.names if name in spec.sources]:
            report.error(
                where, f"it sets {join_words(own)}, so its options can't be made from that"
            )
            return None
        if any(term.time_dependence for each in spec.settings for term in each.live.values()):
            report.error(where, "its options can follow variables, but not the time")
            return None
        if missing := spec.missing_package():
            report.warn(where, f"to run, {missing}")
        try:
            made = spec.build(guessed_values(self._declared))
        except InvalidValue:  # the real values may do better than the guesses
            self._note_fixed_pins(spec, where)
            return spec
        except BaseException as error:
            if not is_plugin_fault(error):
                raise
            report.error(
                where, f"the input {spec.options.cls.__name__} fails: {describe_exception(error)}"
            )
            return None
        self._ask(partial(made.check, self._variables), where)
        self.pin_uses += pins_in_instance(made, where)
        wired = False
        for name, source in made.map.items():
            place = (*where, "map", name)
            self._ask(partial(made.check_source, source, self._variables[name]), place)
            pins = list(made.pins_of(source))
            wired = wired or bool(pins)
            if made.Source:
                pins += [pin for _, pin in pins_in_instance(source, place)]
            self.pin_uses += [(place, pin) for pin in dict.fromkeys(pins)]
        immortal = [name for name in spec.sources if not self._variables[name].timeout]
        if made.needs_timeout() and not spec.timeout and immortal:
            report.warn(
                where,
                f"it can't tell when the sender has died, so {join_words(immortal)} would be shown "
                "for ever. Have the sender repeat itself, and add a timeout, as in timeout = 2.0",
            )
        return replace(spec, wired=wired)

    def _note_fixed_pins(self, spec: InputSpec, where: KeyPath) -> None:
        self.pin_uses += pins_in_fixed(spec.options, where)
        for name, source in spec.sources.items():
            self.pin_uses += pins_in_fixed(source, (*where, "map", name))

    def _ask(self, check: Callable[[], Any], where: KeyPath) -> None:
        try:
            warnings = check() or ()
            for warning in [warnings] if isinstance(warnings, str) else warnings:
                self._report.warn(where, warning)
        except ValueError as error:
            self._report.error((*where, *getattr(error, "inside", ())), str(error))
        except BaseException as error:
            if not is_plugin_fault(error):
                raise
            self._report.warn(where, f"the input's check fails: {describe_exception(error)}")

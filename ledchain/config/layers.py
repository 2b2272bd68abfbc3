"""The [[layers]] tables."""

from collections.abc import Mapping
from typing import Any

from ledchain.config.displays import Displays
from ledchain.config.report import Report, spelt
from ledchain.config.schema import LayerTable
from ledchain.config.tables import Table, as_table, check_keys, check_values, read_table
from ledchain.config.trial import Trial
from ledchain.core import limits
from ledchain.core.display import Area
from ledchain.core.effect import BaseEffect, DimmingEffect
from ledchain.core.errors import Invalid, Location
from ledchain.core.expressions.compiler import Declared, compile_expression
from ledchain.core.expressions.templates import compile_option, has_braces
from ledchain.core.expressions.terms import Term, constant, constant_value
from ledchain.core.layer import LayerSpec
from ledchain.core.messages import closest, listed, printable, shown, suggestion
from ledchain.core.options import Option, options_of
from ledchain.plugins.registry import Catalog

_NEVER_AN_OPTION = ("display", "effect")


class LayerReader:
    def __init__(
        self,
        effects: Catalog[BaseEffect],
        displays: Displays,
        declared: Declared,
        fps: float,
        report: Report,
    ) -> None:
        self._effects = effects
        self._displays = displays
        self._declared = declared
        self._fps = fps
        self._report = report
        self._trial = Trial(declared, report)

    def read_all(self, raw: object) -> dict[Location, LayerSpec]:
        if not isinstance(raw, list):
            self._report.error(("layers",), "start each layer with [[layers]], in double brackets")
            return {}
        if len(raw) > limits.LAYERS:
            message = f"there are {len(raw):,} layers, which is over the limit of {limits.LAYERS:,}"
            self._report.error(("layers", limits.LAYERS), message)
            return {}
        layers = {("layers", n): self._read(table, ("layers", n)) for n, table in enumerate(raw)}
        return {where: layer for where, layer in layers.items() if layer}

    def _read(self, raw: object, where: Location) -> LayerSpec | None:
        report = self._report
        errors_before = report.error_count
        if (keys := as_table(raw, where, report)) is None:
            return None
        effect = None
        if "effect" in keys:
            with report.at((*where, "effect")):
                name = options_of(LayerTable)["effect"].validate(keys["effect"])
                effect = self._effects.find(name)
        # An option wins over a layer's key of the same name, so a new key breaks no plugin.
        options = options_of(effect) if effect else {}
        options = {key: option for key, option in options.items() if key not in _NEVER_AN_OPTION}
        own = {k: v for k, v in keys.items() if k in options_of(LayerTable) and k not in options}
        given = {key: value for key, value in keys.items() if key not in own}
        if "effect" not in keys:  # it may be there, misspelt
            own |= {k: v for k, v in given.items() if closest(k, ["effect"])}
        table = read_table(LayerTable, own, where, report)
        faulty: set[str] = set()
        if effect:
            others = [key for key in options_of(LayerTable) if key not in own]
            faulty = check_keys(options, given, where, report, others)
            _check_one_of(effect, given.keys() | faulty, where, report)
        fixed, live = self._read_options(options, given, where)
        when = self._read_when(table)
        self._check_displays(table, effect if "display" not in faulty else None)
        area = self._read_area(table, effect)
        if table.value.blink > self._fps / 2:
            message = f"{self._fps:g} frames a second can't show this. Lower it, or raise fps"
            report.warn(table.at("blink"), message)
        if not effect or report.error_count > errors_before:
            return None
        layer = table.value
        title = f"{shown(layer.name)}, " if layer.name else ""
        spec = LayerSpec(
            label=printable(f"{report.path}: {spelt(where)} ({title}{layer.effect})"),
            effect=effect,
            displays=tuple(dict.fromkeys(layer.display)),
            fixed=fixed,
            live=live,
            when=when,
            area=area,
            blink=layer.blink,
        )
        self._trial.run(spec, [self._displays[name] for name in spec.displays], where)
        return spec

    def _read_options(
        self, options: Mapping[str, Option], given: Mapping[str, Any], where: Location
    ) -> tuple[dict[str, Any], dict[str, Term]]:
        fixed, live = {}, {}
        for key, value in given.items():
            with self._report.at((*where, key)):
                _check_length(value)
                # Even an unknown effect's expressions are checked.
                term = compile_option(
                    value, self._declared, key in options and options[key].is_text
                )
                if not term.constant:
                    live[key] = term
                elif has_braces(value) and (value := constant_value(term)) is None:
                    raise Invalid("this never has a value. Is it a division by zero?")
                else:
                    fixed[key] = value
        return check_values(options, fixed, where, self._report), live

    def _read_when(self, table: Table[LayerTable]) -> Term | None:
        when = table.value.when
        if isinstance(when, bool):
            return None if when else constant(False)
        text = when.strip()
        if text.startswith("{") and text.endswith("}"):  # as an option would have it
            text = text[1:-1]
        with self._report.at(table.at("when")):
            return compile_expression(text, self._declared)
        return None

    def _read_area(self, table: Table[LayerTable], effect: type[BaseEffect] | None) -> Area | None:
        if not table.value.area:
            return None
        area, where = Area(*table.value.area), table.at("area")
        if effect and issubclass(effect, DimmingEffect):
            self._report.error(where, "a dimming effect dims whole displays. Remove area")
        for display in filter(None, map(self._displays.get, table.value.display)):
            height, width = display.fitted.shape
            on_digits = display.kind == "digits"
            # A row of digits is one digit high, or nine segments: either will do.
            too_tall = area.y > 0 if on_digits else area.y + area.height > height
            if too_tall or area.x + area.width > width:
                size = f"{width} x {1 if on_digits else height}"
                message = f"runs off {display.name}, which is {size}. Move it, or make it smaller"
                self._report.error(where, message)
        return area

    def _check_displays(self, table: Table[LayerTable], effect: type[BaseEffect] | None) -> None:
        names, displays = table.value.display, self._displays
        for index, name in enumerate(names):
            if name not in displays:
                hint = suggestion(name, displays, "Add it under [displays] or [lamps]")
                where = table.at("display", index) if len(names) > 1 else table.at("display")
                self._report.error(where, f"no display called {shown(name)}. {hint}")
        if names or not effect or not table.ok("display"):
            return
        if "display" in table.given or not issubclass(effect, DimmingEffect):
            example = shown(next(iter(displays), "sign"))
            self._report.error(
                table.where, f'"display" is missing. Add it, as in display = {example}'
            )


def _check_one_of(
    effect: type[BaseEffect], keys: set[str], where: Location, report: Report
) -> None:
    present = [key for key in effect.one_of if key in keys]
    if effect.one_of and not present:
        report.error(where, f"{listed(map(shown, effect.one_of), 'or')} is missing. Add one")
    elif len(present) > 1:
        report.error((*where, present[-1]), f"give only one of {listed(map(shown, present))}")


def _check_length(value: object) -> None:
    if isinstance(value, str) and len(value) > limits.TEXT_LENGTH:
        limit = f"the limit of {limits.TEXT_LENGTH:,}"
        raise Invalid(f"has {len(value):,} characters, which is over {limit}. Shorten it")

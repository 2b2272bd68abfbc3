"""Asking a layer's effect at load whether it can work on its displays."""

import copy
import time
from collections.abc import Sequence
from dataclasses import replace

from ledchain.config.report import Report
from ledchain.core.canvas import canvas_for
from ledchain.core.display import Display
from ledchain.core.effect import BaseEffect
from ledchain.core.errors import Invalid, Location
from ledchain.core.expressions.compiler import Declared
from ledchain.core.layer import LayerSpec
from ledchain.core.messages import describe
from ledchain.core.options import create, options_of
from ledchain.core.variables import Variables, VariableSpec


def starting_values(declared: Declared) -> Variables:
    specs = {name: spec or VariableSpec(int) for name, spec in declared.items()}
    return Variables(specs, lambda _: time.time())


class Trial:
    """Options that follow variables are tried with the starting values, or with stand-ins."""

    def __init__(self, declared: Declared, report: Report) -> None:
        self._report = report
        self._start = starting_values(declared)
        self._guessed = starting_values(
            {name: spec and _with_stand_in(spec) for name, spec in declared.items()}
        )

    def run(self, layer: LayerSpec, displays: Sequence[Display | None], where: Location) -> None:
        self._try_starting_values(layer, where)
        if layer.effect.check is BaseEffect.check or None in displays:
            return
        given = {key: term.evaluate(self._guessed) for key, term in layer.live.items()}
        try:
            values = layer.fixed | layer.convert(given)
        except Invalid:
            return
        # What a variable holds now may not be what it holds when the layer is on.
        refuse = self._report.warn if layer.live else self._report.error
        for display in displays or [None]:
            on = f"on {display.name}, " if display else ""
            try:
                effect = create(layer.effect, copy.deepcopy(values))
                warnings = list(effect.check(canvas_for(display, layer.area)) or ())
            except ValueError as error:
                refuse(where, f"{on}{error}")
            except Exception as error:
                self._report.warn(where, f"{on}the effect's check() fails: {describe(error)}")
            else:
                for warning in warnings:
                    self._report.warn(where, f"{on}{warning}")

    def _try_starting_values(self, layer: LayerSpec, where: Location) -> None:
        if layer.when and not layer.when.evaluate(self._start):
            return
        for key, term in layer.live.items():
            if (value := term.evaluate(self._start)) is not None:
                try:
                    options_of(layer.effect)[key].convert(value)
                except Invalid as error:
                    self._report.warn((*where, key), f"the layer is hidden at the start: {error}")


def _with_stand_in(spec: VariableSpec) -> VariableSpec:
    if spec.default is not None:
        return spec
    value = next(iter(spec.labels), spec.range[0] if spec.range else 1)
    return replace(spec, default=spec.type(value))

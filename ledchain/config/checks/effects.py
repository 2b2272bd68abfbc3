"""Asking a layer's effect at load whether it can work on its displays."""

import copy
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ledchain.config.source.report import Report
from ledchain.core.graphics.canvas import canvas_for
from ledchain.core.graphics.display import Display
from ledchain.core.graphics.effect import BaseEffect, warnings_of
from ledchain.core.layers.spec import LayerSpec
from ledchain.core.util.errors import IncompatibleOptions, KeyPath
from ledchain.core.util.messages import describe_exception
from ledchain.core.util.options import create
from ledchain.core.variables.bound_options import BoundOptions
from ledchain.core.variables.expressions.compiler import Declared
from ledchain.core.variables.scope import Scope
from ledchain.core.variables.spec import Value, VariableSpec

_MOST_TRIALS = 200


def starting_values(declared: Declared) -> Scope:
    return Scope({name: spec.default if spec else None for name, spec in declared.items()})


def guessed_values(declared: Declared) -> Scope:
    """The starting values, with a stand-in for each that is unknown."""
    return starting_values({name: spec and _with_stand_in(spec) for name, spec in declared.items()})


class EffectDryRun:
    """Options that follow variables are tried with starting values, stand-ins and each label."""

    def __init__(self, declared: Declared, report: Report) -> None:
        self._declared = declared
        self._report = report
        self._start = starting_values(declared)
        self._guessed = guessed_values(declared)

    def run(self, layer: LayerSpec, displays: Sequence[Display | None], where: KeyPath) -> None:
        self._try_options(layer, where)
        settings = layer.effect
        if settings.cls.check is BaseEffect.check or None in displays:
            return
        for values in self._likely_values(settings):
            for display in displays or [None]:
                on = f"on {display.name}, " if display else ""
                try:
                    effect = create(settings.cls, copy.deepcopy(settings.fixed) | values)
                    warnings = warnings_of(effect, canvas_for(display, layer.area))
                except ValueError as error:
                    # What a variable holds now may not be what it holds when the layer is on.
                    causes = error.keys if isinstance(error, IncompatibleOptions) else settings.live
                    certain = settings.live.keys().isdisjoint(causes)
                    refuse = self._report.error if certain else self._report.warn
                    refuse((*where, *getattr(error, "inside", ())), f"{on}{error}")
                except Exception as error:
                    self._report.warn(
                        where, f"{on}the effect's check() fails: {describe_exception(error)}"
                    )
                else:
                    for warning in warnings:
                        self._report.warn(where, f"{on}{warning}")

    def _likely_values(self, settings: BoundOptions[object]) -> Iterator[dict[str, Any]]:
        names = {name for term in settings.live.values() for name in term.names}
        for variables in self._variations(names):
            if (given := settings.evaluate(variables)) is not None:
                with suppress(Exception):  # a guess that the options refuse shows nothing
                    yield settings.convert(given)

    def _variations(self, names: Iterable[str]) -> Iterator[Scope]:
        """The guessed values, and then each label and each flag's other state in turn."""
        guessed = {name: self._guessed.values[name] for name in sorted(names)}
        changes: list[dict[str, Value]] = [{}]
        for name, value in guessed.items():
            if spec := self._declared[name]:
                changes += [
                    {name: other} for other in ([not value] if spec.type is bool else spec.labels)
                ]
        for change in changes[:_MOST_TRIALS]:
            yield Scope(guessed | change)

    def _try_options(self, layer: LayerSpec, where: KeyPath) -> None:
        """Warn of values that are sure to come: those at the start, and those that flags choose."""
        on_at_start = not layer.when or layer.when.evaluate(self._start)
        for settings in layer.settings:
            for key, term in settings.live.items():
                cases = [(self._start, "at the start")] if on_at_start else []
                specs = [self._declared[name] for name in term.names]
                if all(spec and spec.type is bool for spec in specs):
                    cases += [(each, "at times") for each in self._variations(term.names)]
                for variables, moment in cases:
                    try:
                        if (value := term.evaluate(variables)) is not None:
                            settings.convert({key: value})
                    except Exception as error:
                        self._report.warn(where, f"the layer is hidden {moment}: {error}")
                        break


def _with_stand_in(spec: VariableSpec) -> VariableSpec:
    if spec.default is not None:
        return spec
    value = next(iter(spec.labels), spec.range[0] if spec.range else 1)
    return replace(spec, default=spec.type(value))

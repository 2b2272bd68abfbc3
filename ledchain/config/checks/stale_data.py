"""Warnings about layers that would vanish without a sign when their data goes stale."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ledchain.config.checks.effects import guessed_values
from ledchain.config.source.report import Report
from ledchain.core.graphics.display import Area
from ledchain.core.graphics.effect import DimmingEffect
from ledchain.core.layers.spec import LayerSpec
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.errors import KeyPath
from ledchain.core.variables.expressions.compiler import Declared
from ledchain.core.variables.scope import Scope


@dataclass(frozen=True)
class _Cause:
    """What can make a variable unknown."""

    lost_input: str | None = None
    """An input's name, or None for the variable's own timeout."""

    def __str__(self) -> str:
        if self.lost_input is None:
            return "after its timeout"
        return f"when the input {self.lost_input} is lost"


def check_fallbacks(
    spec: PanelSpec, declared: Declared, layers: Mapping[KeyPath, LayerSpec], report: Report
) -> None:
    causes = _causes(spec)
    for name in _announced(causes, declared, layers.values()):
        del causes[name]
    steady: dict[str, list[LayerSpec]] = {}  # by display: the layers beneath, which would stay
    for where, layer in layers.items():
        if issubclass(layer.effect.cls, DimmingEffect):
            continue
        tested = {name for expression in layer.expressions for name in expression.tested}
        at_risk = sorted((layer.names & causes.keys()) - tested)
        in_condition = [name for name in at_risk if layer.when and name in layer.when.names]
        if in_condition:
            name = in_condition[0]
            report.warn(
                (*where, "when"),
                f"{name} is unknown {causes[name]}, and this layer then vanishes as if all were "
                f'well. Add a layer with when = "not known({name})", or if vanishing is right, '
                f'write "known({name}) and ..."',
            )
        elif layer.trigger:
            continue
        elif at_risk:
            if not all(_has_fallback(layer, steady.get(each, [])) for each in layer.displays):
                name = at_risk[0]
                report.warn(
                    where,
                    f"{name} is unknown {causes[name]}, and this layer then vanishes with nothing "
                    'in its place. Put a layer before it, such as text = "--", or if dark is '
                    f'right, add when = "known({name})"',
                )
        elif layer.names.isdisjoint(causes):
            for display in layer.displays:
                steady.setdefault(display, []).append(layer)


def _causes(spec: PanelSpec) -> dict[str, _Cause]:
    """The variables that can go stale, each with the cause."""
    causes = {name: _Cause() for name, variable in spec.variables.items() if variable.timeout}
    for each in spec.inputs:
        if each.timeout or not each.wired:
            causes |= dict.fromkeys(each.sources, _Cause(lost_input=each.name))
    return causes


def _announced(
    causes: Mapping[str, _Cause], declared: Declared, layers: Iterable[LayerSpec]
) -> set[str]:
    """The variables whose loss brings on some layer, alone or with the rest of their input's."""
    guessed = guessed_values(declared)
    announced = set()
    for layer in layers:
        if not layer.when:
            continue
        values = {name: guessed.values[name] for name in layer.names}
        for name in layer.when.tested & causes.keys():
            if not layer.when.evaluate(Scope(values | {name: None})):
                continue
            announced.add(name)
            if causes[name].lost_input is not None:
                announced.update(other for other in causes if causes[other] == causes[name])
    return announced


def _has_fallback(layer: LayerSpec, beneath: list[LayerSpec]) -> bool:
    return any(_overlap(layer.area, other.area) for other in beneath)


def _overlap(a: Area | None, b: Area | None) -> bool:
    """Whether two areas share an LED. None is the whole display."""
    if not a or not b:
        return True
    across = a.x < b.x + b.width and b.x < a.x + a.width
    down = a.y < b.y + b.height and b.y < a.y + a.height
    return across and down

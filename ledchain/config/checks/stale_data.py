"""Warnings about layers that would vanish without a sign when their data goes stale."""

from collections.abc import Mapping

from ledchain.config.checks.effects import guessed_values
from ledchain.config.source.report import Report
from ledchain.core.graphics.effect import DimmingEffect
from ledchain.core.layers.spec import LayerSpec
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.errors import KeyPath
from ledchain.core.variables.expressions.compiler import Declared
from ledchain.core.variables.scope import Scope


def check_fallbacks(
    spec: PanelSpec, declared: Declared, layers: Mapping[KeyPath, LayerSpec], report: Report
) -> None:
    causes = _causes(spec)
    for name in _announced(causes, declared, layers):
        del causes[name]
    steady: dict[str, list[LayerSpec]] = {}  # by display: the layers beneath, which would stay
    for where, layer in layers.items():
        if issubclass(layer.effect.cls, DimmingEffect):
            continue
        tested = {name for term in layer.terms for name in term.tested}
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
        elif at_risk and not layer.trigger:
            if not all(_has_fallback(layer, steady.get(each, [])) for each in layer.displays):
                name = at_risk[0]
                report.warn(
                    where,
                    f"{name} is unknown {causes[name]}, and this layer then vanishes with nothing "
                    'in its place. Put a layer before it, such as text = "--", or if dark is '
                    f'right, add when = "known({name})"',
                )
        elif not layer.trigger and not (layer.names & causes.keys()):
            for display in layer.displays:
                steady.setdefault(display, []).append(layer)


def _causes(spec: PanelSpec) -> dict[str, str]:
    """The variables that can go stale, each with when."""
    causes = {n: "after its timeout" for n, each in spec.variables.items() if each.timeout}
    for each in spec.inputs:
        if each.timeout or not each.wired:
            causes |= dict.fromkeys(each.sources, f"when the input {each.name} is lost")
    return causes


def _announced(
    causes: Mapping[str, str], declared: Declared, layers: Mapping[KeyPath, LayerSpec]
) -> set[str]:
    """Those whose loss brings on some layer, alone or with the rest of their input's."""
    guessed = guessed_values(declared)
    announced = set()
    for layer in layers.values():
        for name in layer.when.tested & causes.keys() if layer.when else ():
            lost = Scope({n: guessed.values[n] for n in layer.names} | {name: None})
            if layer.when and layer.when.evaluate(lost):
                by_input = "input" in causes[name]
                announced |= {
                    n for n in causes if n == name or (by_input and causes[n] == causes[name])
                }
    return announced


def _has_fallback(layer: LayerSpec, beneath: list[LayerSpec]) -> bool:
    def overlaps(other: LayerSpec) -> bool:
        a = layer.area
        b = other.area
        if not a or not b:
            return True
        across = a.x < b.x + b.width and b.x < a.x + a.width
        return across and a.y < b.y + b.height and b.y < a.y + a.height

    return any(map(overlaps, beneath))

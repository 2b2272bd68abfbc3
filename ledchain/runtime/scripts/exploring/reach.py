"""The part of a panel that can bear on some conditions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ledchain.core.layers.spec import LayerSpec
from ledchain.core.logic.spec import RuleSpec
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.variables.expressions.expression import Expression
from ledchain.runtime.scripts.conditions import displays_read_by


@dataclass(frozen=True)
class Reach:
    """The layers, rules and variables that conditions depend on, at any remove."""

    layers: Sequence[LayerSpec]
    rules: Sequence[RuleSpec]
    names: frozenset[str]
    expressions: Sequence[Expression]
    """The conditions' own, and all that they depend on."""


def reach_of(spec: PanelSpec, conditions: Sequence[Expression]) -> Reach:
    displays = {name for each in conditions for name in displays_read_by(each)}
    layers = _layers_on(spec, displays)
    expressions = [*conditions, *(each for layer in layers for each in layer.expressions)]
    if displays:
        expressions.append(spec.brightness)
    formulas = dict(spec.logic.formulas)
    setters: dict[str, list[RuleSpec]] = defaultdict(list)
    for rule in spec.logic.rules:
        for name in rule.assignments:
            setters[name].append(rule)
    names: set[str] = set()
    rules: dict[RuleSpec, None] = {}
    for expression in expressions:  # which grows on the way
        for name in sorted((expression.names - names) & spec.variables.keys()):
            names.add(name)
            if name in formulas:
                expressions.append(formulas[name])
            for rule in setters[name]:
                if rule not in rules:
                    rules[rule] = None
                    expressions.extend(rule.expressions)
    return Reach(layers, list(rules), frozenset(names), expressions)


def _layers_on(spec: PanelSpec, displays: set[str]) -> list[LayerSpec]:
    """Those that draw on these displays or dim them, and those that take turns with any such."""
    if not displays:
        return []
    own = {
        layer
        for layer in spec.layers
        if not layer.displays or not displays.isdisjoint(layer.displays)
    }
    playlists = {layer.playlist for layer in own} - {None}
    return [layer for layer in spec.layers if layer in own or layer.playlist in playlists]

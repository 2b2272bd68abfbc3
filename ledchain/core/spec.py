"""A whole panel, checked and compiled. It holds no state, and has touched no pin."""

from collections.abc import Mapping
from dataclasses import dataclass

from ledchain.core.display import Display
from ledchain.core.expressions.terms import Term
from ledchain.core.hardware import ChainSpec
from ledchain.core.layer_spec import LayerSpec
from ledchain.core.variables import VariableSpec


@dataclass(frozen=True, eq=False)
class PanelSpec:
    fps: float
    brightness: Term
    gamma: float
    refresh: float
    hold_on_exit: bool
    chains: tuple[ChainSpec, ...]
    displays: tuple[Display, ...]
    variables: Mapping[str, VariableSpec]
    layers: tuple[LayerSpec, ...]

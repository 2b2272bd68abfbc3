"""What other threads are told about the layers."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledchain.core.graphics.display import Display
from ledchain.core.layers.loading import Showing
from ledchain.core.layers.spec import LayerSpec
from ledchain.core.layers.state import LayerState
from ledchain.core.layers.view import LayerView


class LayerStatus(NamedTuple):
    """One layer in a frame."""

    spec: LayerSpec
    displays: list[str] | None
    """The displays that show it, or None if it is out of sight."""
    error: str | None


class SceneStatus(NamedTuple):
    """A snapshot of one frame, which nothing changes afterwards."""

    layers: Sequence[LayerStatus]
    displays: Sequence[Display]
    brightness: NDArray[np.float64]


def layer_statuses(
    layers: Mapping[LayerState, Sequence[Showing]], shown: Collection[LayerView]
) -> list[LayerStatus]:
    statuses = []
    for layer, showings in layers.items():
        error = layer.error
        for showing in showings if layer.on else ():
            error = error or showing.runner.error
        if layer.spec.dims:
            displays = list(layer.spec.displays) if layer.on and not error else None
        else:
            pairs = zip(layer.spec.displays, showings, strict=True)
            displays = [name for name, showing in pairs if showing.view in shown] or None
        statuses.append(LayerStatus(layer.spec, displays, error))
    return statuses

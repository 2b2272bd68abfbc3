"""A layer as the panel file describes it."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ledchain.core.graphics.blending import Blend
from ledchain.core.graphics.display import Area
from ledchain.core.graphics.effect import BaseEffect, DimmingEffect
from ledchain.core.graphics.loaded_files import LoadedFiles
from ledchain.core.graphics.transitions import Transition
from ledchain.core.util.options import Level
from ledchain.core.variables.bound_options import BoundOptions
from ledchain.core.variables.expressions.expression import Expression, TimeDependence


class LayerOptions:
    """The keys of a layer itself that may follow variables."""

    opacity: Level = 1.0
    """How much of the layer shows over what is beneath."""


class LayerKeys(NamedTuple):
    """What a reload compares, to find which old layer a new one is."""

    table: Hashable
    """All its keys, as they are written."""
    role: Hashable
    """Where and when it shows, and with which effect."""
    effect: Hashable
    """The effect's code, its options as they are written, and the files that those name."""


@dataclass(frozen=True, eq=False)
class LayerSpec:
    """One of the file's layers, checked and compiled."""

    label: str
    """How messages name the layer."""
    name: str | None
    effect_name: str
    keys: LayerKeys
    files: LoadedFiles
    displays: tuple[str, ...]
    effect: BoundOptions[BaseEffect]
    look: BoundOptions[LayerOptions]
    transition: BoundOptions[Transition] | None
    when: Expression | None
    trigger: Expression | None
    area: Area | None
    blend: Blend
    blink: float
    pattern: tuple[float, ...]
    playlist: str | None
    dwell: float
    shares_phase: bool
    """Whether it keeps time with the wall clock, and so with other panels."""

    @cached_property
    def dims(self) -> bool:
        """Whether its effect scales the brightness, and has no picture."""
        return issubclass(self.effect.cls, DimmingEffect)

    @cached_property
    def runs_by_clock(self) -> bool:
        """Whether its time is the wall clock's, and not the time since it came on."""
        return self.shares_phase and not self.trigger and self.playlist is None

    @cached_property
    def bound_options(self) -> list[BoundOptions[object]]:
        return [self.effect, self.look, *([self.transition] if self.transition else [])]

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(name for each in self.expressions for name in each.names)

    @cached_property
    def time_dependence(self) -> TimeDependence:
        return max(
            (each.time_dependence for each in self.expressions), default=TimeDependence.STILL
        )

    @cached_property
    def expressions(self) -> list[Expression]:
        live = [each for options in self.bound_options for each in options.live.values()]
        return [*live, *filter(None, [self.when, self.trigger])]

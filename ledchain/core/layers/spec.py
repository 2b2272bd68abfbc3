"""A layer as the panel file describes it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from ledchain.core.graphics.blending import Blend
from ledchain.core.graphics.display import Area
from ledchain.core.graphics.effect import BaseEffect
from ledchain.core.graphics.transitions import Transition
from ledchain.core.util.options import Level, options_of
from ledchain.core.variables.expressions.terms import Evaluate, Expression, TimeDependence
from ledchain.core.variables.store import Variables

T = TypeVar("T", covariant=True)


@dataclass(frozen=True, slots=True)
class LiveOption:
    """An option that follows variables or the time."""

    evaluate: Evaluate
    attribute: str
    convert: Callable[[object], Any]


@dataclass(frozen=True, eq=False)
class BoundOptions(Generic[T]):
    """Values for the options of a class, some of which follow variables or the time."""

    cls: type[T]
    fixed: dict[str, Any]
    """Checked values, by attribute."""
    live: Mapping[str, Expression]
    """By key."""
    folder: Path

    def evaluate(self, variables: Variables) -> dict[str, object] | None:
        """The live options' values by key, or None if any is unknown."""
        given = {key: term.evaluate(variables) for key, term in self.live.items()}
        return None if None in given.values() else given

    def convert(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Check what `evaluate` gave, and return it by attribute."""
        followers = self.followers
        return {followers[key].attribute: followers[key].convert(given[key]) for key in given}

    @cached_property
    def followers(self) -> dict[str, LiveOption]:
        options = options_of(self.cls)
        return {
            key: LiveOption(
                term.evaluate, options[key].attribute, options[key].checker(key, self.folder)
            )
            for key, term in self.live.items()
        }


class LayerOptions:
    """The keys of a layer itself that may follow variables."""

    opacity: Level = 1.0
    """How much of the layer shows over what is beneath."""


@dataclass(frozen=True, eq=False)
class LayerSpec:
    label: str
    """How messages name the layer."""
    name: str | None
    effect_name: str
    identity: object
    """What a layer must keep through a reload to carry on where it was."""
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
    def settings(self) -> list[BoundOptions[object]]:
        return [self.effect, self.look, *([self.transition] if self.transition else [])]

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(name for term in self.terms for name in term.names)

    @cached_property
    def time_dependence(self) -> TimeDependence:
        return max((term.time_dependence for term in self.terms), default=TimeDependence.STILL)

    @property
    def terms(self) -> list[Expression]:
        live = [term for each in self.settings for term in each.live.values()]
        return [*live, *filter(None, [self.when, self.trigger])]

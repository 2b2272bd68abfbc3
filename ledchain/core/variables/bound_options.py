"""Options whose values may follow variables or the time."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from ledchain.core.util.options import options_of
from ledchain.core.util.plugin_faults import is_plugin_fault
from ledchain.core.variables.expressions.expression import Evaluate, Expression
from ledchain.core.variables.scope import Scope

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
    folders: Mapping[str, Path]
    """By key: the folder that a file's name in a live option counts from."""

    def evaluate(self, scope: Scope) -> dict[str, object] | None:
        """The live options' values by key, or None if any is unknown."""
        given = {key: option.evaluate(scope) for key, option in self.live.items()}
        return None if None in given.values() else given

    def convert(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Check what `evaluate` gave, and return it by attribute."""
        live_options = self.live_options
        return {live_options[key].attribute: live_options[key].convert(given[key]) for key in given}

    def usable_values(self, scope: Scope) -> dict[str, Any] | None:
        """The live options by attribute, or None if one is unknown or refuses its value."""
        given = self.evaluate(scope)
        try:
            return None if given is None else self.convert(given)
        except BaseException as error:  # a plugin's own validator may raise anything
            if not is_plugin_fault(error):
                raise
            return None

    @cached_property
    def live_options(self) -> dict[str, LiveOption]:
        options = options_of(self.cls)
        return {
            key: LiveOption(
                expression.evaluate,
                options[key].attribute,
                options[key].checker(key, self.folders[key]),
            )
            for key, expression in self.live.items()
        }

"""A script, read and checked against its panel."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ledchain.core.variables.expressions.expression import Expression
from ledchain.runtime.replay import Change


class Condition(NamedTuple):
    """The expression of an `expect` or an `always`."""

    line: int
    text: str
    expression: Expression


class Expect(NamedTuple):
    """A condition that must be true at a time."""

    t: float
    condition: Condition


class Snapshot(NamedTuple):
    """A time at which the light must be as a file has it."""

    t: float
    line: int
    name: str


Step = Change | Expect | Snapshot


@dataclass
class Script:
    """The lines of one file."""

    path: Path
    steps: Sequence[Step] = ()
    """In order of time, and those of one time in the file's order."""
    always: Sequence[Condition] = ()
    unix_start: float | None = None
    """What the wall clock reads at 0 s, if the script says."""
    warnings: list[str] = field(default_factory=list)
    is_version_1: bool = True
    """Whether it has only what the first format had: values for variables."""

    @property
    def changes(self) -> list[Change]:
        return [step for step in self.steps if isinstance(step, Change)]

    @property
    def conditions(self) -> list[Condition]:
        return [*self.always, *(step.condition for step in self.steps if isinstance(step, Expect))]


def format_seconds(t: float) -> str:
    """A time as a script has it, to the microsecond."""
    return f"{t:.6f}".rstrip("0").rstrip(".")

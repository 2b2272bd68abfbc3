"""Playing a script on the simulator, and finding the lines that fail."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ledchain.boards.simulator.exposure import Light
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.timing import NEVER
from ledchain.runtime.replay import Change, Replay
from ledchain.runtime.scripts.conditions import PanelScope, terms_of
from ledchain.runtime.scripts.script import Condition, Expect, Script, Snapshot

_NO_REFRESH = 1e12  # seconds. With no noise on the wires, a resend changes no light.


class Failure(NamedTuple):
    """A condition that didn't hold, with all that explains why."""

    t: float
    keyword: str
    condition: Condition
    is_unknown: bool
    values: dict[str, object]
    """By the text of each variable and call in the condition."""
    light: Light


class Taken(NamedTuple):
    """The light at a `snapshot` line."""

    snapshot: Snapshot
    light: Light


class Player:
    """One playing of a script, from a cold start to the time of its last line."""

    def __init__(self, spec: PanelSpec, script: Script, unix_start: float) -> None:
        """The script's own time of day wins over `unix_start`."""
        self.frames_left = NEVER
        """Set this to have the playing end early, after so many frames."""
        if script.unix_start is not None:
            unix_start = script.unix_start
        self._spec = spec
        self._steps = script.steps
        self._replay = Replay(replace(spec, refresh=_NO_REFRESH), [], unix_start)
        self._scope = PanelScope(self._replay, [each.expression for each in script.conditions])
        self._unbroken: Sequence[Condition] = script.always
        self._wanted = NEVER

    def play(self) -> Iterator[Failure | Taken]:
        """Each `always` fails at most once, at the first frame where it is false."""
        for step in self._steps:
            if isinstance(step, Change):
                self._replay.timetable.append(step)
                continue
            yield from self._run_to(step.t)
            if isinstance(step, Snapshot):
                yield Taken(step, self._scope.light())
            elif isinstance(step, Expect) and not step.condition.expression.evaluate(self._scope):
                yield self._failure("expect", step.condition)
        yield from self._run_to(self._steps[-1].t if self._steps else 0.0)

    def _run_to(self, end: float) -> Iterator[Failure]:
        scope = self._scope
        while self.frames_left > 0 and (t := self._replay.next_step(end, self._wanted)) is not None:
            self.frames_left -= 1
            self._replay.step(t)
            scope.update(t)
            for condition in self._unbroken:
                value = condition.expression.evaluate(scope)
                if value is not None and not value:
                    self._unbroken = [each for each in self._unbroken if each is not condition]
                    yield self._failure("always", condition)
            self._wanted = scope.next_change([each.expression for each in self._unbroken])

    def _failure(self, keyword: str, condition: Condition) -> Failure:
        scope = self._scope
        terms = terms_of(condition.text, self._spec)
        values = {text: term.evaluate(scope) for text, term in terms.items()}
        is_unknown = condition.expression.evaluate(scope) is None
        return Failure(scope.t, keyword, condition, is_unknown, values, scope.light())

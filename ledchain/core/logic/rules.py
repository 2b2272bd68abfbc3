"""The two ways in which a rule fires: at instants, and for as long as its condition holds."""

from collections import defaultdict
from dataclasses import replace

from ledchain.core.logic.spec import RuleSpec
from ledchain.core.util.timing import NEVER
from ledchain.core.variables.expressions.expression import Expression, combined
from ledchain.core.variables.expressions.timers import JUST_AFTER, SAME_INSTANT
from ledchain.core.variables.observers import Observer
from ledchain.core.variables.store import VariableStore
from ledchain.core.variables.triggers import Trigger


class Ballot:
    """What the rules want in one round. For each variable, the latest rule in the file wins."""

    def __init__(self) -> None:
        self.fired: list[int] = []
        """The numbers of the timed and triggered rules that have fired in this round."""
        self.standing: dict[str, set[int]] = defaultdict(set)
        """By variable: the numbers of the standing rules for it whose conditions hold."""
        self.reopened: list[str] = []
        """The variables for which a standing rule may now want something else."""


class StandingRule(Observer):
    """A rule with no trigger, which keeps its variables set while its condition holds."""

    def __init__(self, spec: RuleSpec, number: int, ballot: Ballot) -> None:
        everything = combined(spec.when.evaluate, {bool}, spec.expressions)
        # It reads its own variables too, so that it can undo another's write.
        self.reads = replace(everything, names=everything.names.union(spec.assignments))
        self._spec = spec
        self._number = number
        self._ballot = ballot
        self._is_on = False

    def look(self, store: VariableStore, is_news: bool) -> None:
        is_on = bool(self.reads.evaluate(store))
        if not (is_on or self._is_on):
            return
        self._is_on = is_on
        for name in self._spec.assignments:
            self._ballot.reopened.append(name)
            if is_on:
                self._ballot.standing[name].add(self._number)
            else:
                self._ballot.standing[name].discard(self._number)

    def waits_on(self) -> Expression:
        return self.reads if self._is_on else self._spec.when


class FiringRule(Observer):
    """A rule that fires as its trigger rises, and with `every` again while that stays true.

    With `every` and no trigger, the first time is when its condition comes to hold.
    """

    def __init__(
        self, spec: RuleSpec, number: int, ballot: Ballot, before: "FiringRule | None"
    ) -> None:
        """At a reload, it keeps the beat of the rule that it was `before`."""
        self.spec = spec
        self.reads = spec.trigger or spec.when
        self.is_timed = spec.every is not None
        self._number = number
        self._ballot = ballot
        self._trigger = Trigger(spec.trigger) if spec.trigger else None
        self._first_beat: float = before._first_beat if before else NEVER
        self._next_beat: float = before._next_beat if before else NEVER

    def look(self, store: VariableStore, is_news: bool) -> None:
        if self._trigger:
            self._trigger.look(store, is_news)
            fires = self._trigger.take()
            is_true = self._trigger.is_true
        else:
            is_true = bool(self.reads.evaluate(store))
            fires = is_true and self._first_beat == NEVER
        if self.spec.every:
            fires = self._keep_beat(store.t, self.spec.every, fires, is_true)
        if fires and self.spec.when.evaluate(store):
            self._ballot.fired.append(self._number)

    def _keep_beat(self, t: float, every: float, rose: bool, is_true: bool) -> bool:
        """Return whether to fire. Beats count from the first, so that they never drift."""
        if not is_true:
            self._first_beat = self._next_beat = NEVER
            return rose
        if rose:
            self._first_beat = t
        elif t + SAME_INSTANT < self._next_beat:
            return False
        beats = (t + JUST_AFTER - self._first_beat) // every
        self._next_beat = self._first_beat + (beats + 1) * every
        return True

    def due(self, store: VariableStore) -> float:
        return min(super().due(store), self._next_beat)

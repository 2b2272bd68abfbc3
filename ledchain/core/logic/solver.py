"""Settling the formulas and rules after one event."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from ledchain.core.logic.rules import Ballot, FiringRule, StandingRule
from ledchain.core.logic.spec import FormulaSpec, LogicSpec, RuleSpec
from ledchain.core.util.logs import Throttle, log
from ledchain.core.util.messages import join_words
from ledchain.core.variables.observers import Observer, Observers, holds_of
from ledchain.core.variables.scope import Values, WallClock
from ledchain.core.variables.spec import Value
from ledchain.core.variables.store import SavedVariable, VariableStore

MOST_ROUNDS = 100
_REMEMBERED_FIRINGS = 10
_MOST_NAMED = 10


class Firing(NamedTuple):
    """One time that a rule fired."""

    number: int
    rule: RuleSpec
    t: float


class SolverStatus(NamedTuple):
    """A snapshot for any thread to read."""

    firings: Sequence[Firing] = ()
    """The rules that fired last, each with its latest firing, the oldest first."""
    error: str | None = None


class _Draft:
    """A store in which an event is worked out, with the means to take changes back."""

    def __init__(self, store: VariableStore) -> None:
        self.store = store
        self.touched: dict[str, Value | None] = {}
        """The variables that the event has touched, with their latest values."""
        self.saved: dict[str, SavedVariable] | None = None
        """Once a rule has fired: what each variable was before that."""

    def change(self, values: Values, is_news: bool) -> dict[str, Value | None]:
        store = self.store
        if self.saved is not None:
            for name in values.keys() - self.saved.keys():
                self.saved[name] = store.save(name)
        self.touched |= values
        return store.change(values, store.t, is_news)


class _Formula(Observer):
    """The keeper of a formula's variable."""

    def __init__(self, spec: FormulaSpec, draft: _Draft) -> None:
        self.reads = spec.value
        self._name = spec.name
        self._draft = draft

    def look(self, store: VariableStore, is_news: bool) -> str | None:
        value = self.reads.evaluate(store)
        if value == store.values[self._name]:
            return None
        self._draft.change({self._name: value}, is_news)
        return self._name


class Solver:
    """Works out each event in a store of its own, so that no one else sees a value half way."""

    def __init__(self, wall_clock: WallClock) -> None:
        self.store = VariableStore(wall_clock)
        self.observers = Observers(self.store)
        self.status = SolverStatus()
        self.assigned: set[str] = set()
        """The variables that rules have set in the last event."""
        self._draft = _Draft(self.store)
        self._ballot = Ballot()
        self._rules: Sequence[RuleSpec] = ()
        self._firing_rules: list[FiringRule] = []
        self._restless_names: set[str] = set()
        self._throttle = Throttle()

    def load(self, spec: LogicSpec) -> None:
        """Take a file's formulas and rules. Have every observer look before the next event."""
        before: dict[Hashable, deque[FiringRule]] = defaultdict(deque)
        for each in self._firing_rules:
            before[each.spec.key].append(each)
        self._ballot = ballot = Ballot()
        rules: list[Observer] = []
        for number, rule in enumerate(spec.rules):
            if rule.trigger or rule.every:
                alike = before[rule.key]
                rules.append(FiringRule(rule, number, ballot, alike.popleft() if alike else None))
            else:
                rules.append(StandingRule(rule, number, ballot))
        self._firing_rules = [each for each in rules if isinstance(each, FiringRule)]
        if [rule.key for rule in spec.rules] != [rule.key for rule in self._rules]:
            self.status = SolverStatus()  # whose numbers would be wrong
        self._rules = spec.rules

        expressions = [formula.value for formula in spec.formulas]
        expressions += [each for rule in spec.rules for each in rule.expressions]
        formulas = [_Formula(formula, self._draft) for formula in spec.formulas]
        holds = holds_of(expressions, self.store)
        self.observers = Observers(self.store, [*formulas, *holds, *rules])

    def settle(self, written: Values, woken: Iterable[int], is_news: bool) -> Values:
        """Handle an event at the store's time. Return the variables that it has touched."""
        draft = self._draft
        draft.touched = {}
        self.assigned = set()
        changed = draft.change(written, is_news)
        self.observers.notify(changed, woken, is_news)
        if self._restless_names and not self._restless_names.isdisjoint(draft.touched):
            self._restless_names = set()
            self.status = SolverStatus(self.status.firings)
        if self._ballot.fired or self._ballot.reopened:
            self._run_rounds(is_news)
        return draft.touched

    def _run_rounds(self, is_news: bool) -> None:
        draft = self._draft
        saved: dict[str, SavedVariable] = {}
        draft.saved = saved
        held_since = self.store.held_since.copy()
        rounds: list[list[int]] = []
        for _ in range(MOST_ROUNDS + 1):
            values, fired = self._count_ballot()
            rounds.append(fired)
            self.assigned.update(values)
            changed = draft.change(values, is_news)
            if not changed:
                draft.saved = None
                self._note_firings(rounds)
                return
            self.observers.notify(changed, (), is_news)
        draft.saved = None
        self.store.held_since = held_since
        self._take_back(saved)
        self._note_restless(rounds)

    def _count_ballot(self) -> tuple[dict[str, Value | None], list[int]]:
        """End a round. Return the values to be set, and the numbers of the rules that fired."""
        ballot = self._ballot
        store = self.store
        fired = ballot.fired
        winners = dict.fromkeys(ballot.reopened, -1)
        for number in fired:
            winners |= dict.fromkeys(self._rules[number].assignments, number)
        ballot.fired = []
        ballot.reopened = []
        values = {}
        for name, last_fired in winners.items():
            standing = ballot.standing.get(name)
            winner = max(last_fired, *standing) if standing else last_fired
            if winner < 0:
                continue
            value = self._rules[winner].assignments[name].evaluate(store)
            if winner == last_fired:
                values[name] = value
                if standing:  # it has lost, and gets its turn in the next round
                    ballot.reopened.append(name)
            elif value != store.values[name]:  # a standing rule fires only if it has work to do
                values[name] = value
                fired.append(winner)
        return values, sorted(set(fired))

    def _take_back(self, saved: dict[str, SavedVariable]) -> None:
        self.store.restore(saved)
        self._draft.touched |= {name: variable.value for name, variable in saved.items()}
        self.assigned = set()
        self.observers.notify(saved, (), is_news=False)
        self._ballot.fired = []
        self._ballot.reopened = []

    def _note_firings(self, rounds: list[list[int]]) -> None:
        latest_first = dict.fromkeys(n for fired in reversed(rounds) for n in reversed(fired))
        if latest_first:
            numbers = list(latest_first)[:_REMEMBERED_FIRINGS][::-1]
            firings = [each for each in self.status.firings if each.number not in latest_first]
            firings += [Firing(number, self._rules[number], self.store.t) for number in numbers]
            self.status = SolverStatus(firings[-_REMEMBERED_FIRINGS:], self.status.error)

    def _note_restless(self, rounds: list[list[int]]) -> None:
        """Name the rules that were still firing at the end, until what they read next changes."""
        numbers = {number for fired in rounds[MOST_ROUNDS // 2 :] for number in fired}
        rules = [self._rules[number] for number in sorted(numbers)]
        self._restless_names = {
            name for rule in rules for each in rule.expressions for name in each.names
        }
        labels = join_words(rule.label for rule in rules[:_MOST_NAMED])
        error = (
            f"{labels} didn't settle in {MOST_ROUNDS} rounds, so the rules' changes were dropped. "
            "Give a rule a trigger, or have it make its own condition false"
        )
        self.status = SolverStatus(self.status.firings, error)
        if self._throttle.allows(self.store.t):
            log.error("%s", error)

"""The manual's account of events, done the slow and plain way. It shares no code with ledchain.

Time is whole microseconds. Every rule is tested in every round, at every instant that could matter.
"""

import copy
from dataclasses import dataclass, field

QUARTER = 250_000


def both(*values):
    if any(value is not None and not value for value in values):
        return False
    return None if None in values else True


def strictly(function, *values):
    return None if None in values else function(*values)


@dataclass
class State:
    values: dict
    previous: dict = field(default_factory=dict)
    changed_at: dict = field(default_factory=dict)
    true_since: dict = field(default_factory=dict)
    t: int = 0
    just_changed: frozenset = frozenset()

    def __getattr__(self, name):
        if name.startswith("_") or name not in self.values:
            raise AttributeError(name)
        return self.values[name]

    def held(self, name):
        value = self.values[name]
        return strictly(
            lambda value: self.t - self.true_since.get(name, self.t) if value else 0, value
        )

    def age(self, name):
        return self.t - self.changed_at.get(name, -(10**18))


FORMULAS = {
    "calm": (
        "not a and not b",
        lambda s: both(*(strictly(lambda v: not v, x) for x in (s.a, s.b))),
    ),
    "total": ("n + m", lambda s: strictly(lambda n, m: n + m, s.n, s.m)),
    "high": ("total > 6", lambda s: strictly(lambda total: total > 6, s.total)),
    "long": ("held(b) >= 0.5", lambda s: strictly(lambda held: held >= 2 * QUARTER, s.held("b"))),
}
CONDITIONS = {
    "a": lambda s: s.a,
    "b": lambda s: s.b,
    "c": lambda s: s.c,
    "not c": lambda s: strictly(lambda c: not c, s.c),
    "calm": lambda s: s.calm,
    "high": lambda s: s.high,
    "long": lambda s: s.long,
    "not known(n)": lambda s: s.n is None,
    "a and n < 3": lambda s: both(s.a, strictly(lambda n: n < 3, s.n)),
    "n == m": lambda s: strictly(lambda n, m: n == m, s.n, s.m),
    "held(a) > 0.5": lambda s: strictly(lambda held: held > 2 * QUARTER, s.held("a")),
    "held(calm) >= 0.25": lambda s: strictly(lambda held: held >= QUARTER, s.held("calm")),
    "min(age(n), uptime()) > 0.75": lambda s: min(s.age("n"), s.t) > 3 * QUARTER,
}
CHANGES = {
    "changed(n)": lambda s: "n" in s.just_changed,
    "changed(total) and c": lambda s: both("total" in s.just_changed, s.c),
}
VALUES = {
    "a": {False: lambda s: False, "{c}": lambda s: s.c},
    "b": {True: lambda s: True, False: lambda s: False},
    "c": {True: lambda s: True, "{not c}": lambda s: strictly(lambda c: not c, s.c)},
    "n": {0: lambda s: 0, "{n + 1}": lambda s: strictly(lambda n: n + 1, s.n)},
    "m": {2: lambda s: 2, "{n}": lambda s: s.n, "{previous(n)}": lambda s: s.previous.get("n")},
}
DEFAULTS = {"a": False, "b": False, "c": False, "n": 0, "m": 1}
HIGHEST = 7


@dataclass
class Rule:
    set: dict
    trigger: str | None = None
    when: str | None = None
    every: float | None = None
    was: object = None
    next_beat: int | None = None

    def wishes(self, state):
        values = {name: VALUES[name][text](state) for name, text in self.set.items()}
        return {name: None if v is None or v > HIGHEST else v for name, v in values.items()}

    def fires(self, state, is_news):
        allowed = not self.when or CONDITIONS[self.when](state)
        if self.trigger in CHANGES:
            return is_news and CHANGES[self.trigger](state) and allowed
        if not (self.trigger or self.every):
            return allowed
        now = CONDITIONS[self.trigger](state) if self.trigger else bool(allowed)
        rose = now and (self.was is False and is_news if self.trigger else not self.was)
        self.was = now
        if not now:
            self.next_beat = None
        if (rose or self.next_beat == state.t) and self.every:
            self.next_beat = state.t + round(self.every * 4) * QUARTER
            return allowed
        return rose and allowed


class Model:
    def __init__(self, rules):
        self.state = State(DEFAULTS | dict.fromkeys(FORMULAS))
        self.rules = rules
        self.reports = []
        self.has_dropped = False
        self.is_over = False
        """True once the next result would depend on which instants count as events."""
        self._event({}, is_news=False)

    def write(self, values):
        self._event(values, is_news=True)

    def wait_a_quarter(self):
        """Times are a few microseconds past a quarter, since each crossing may add one."""
        start = self.state.t
        offset = 0
        while offset <= self._latest_offset() and not self.is_over:
            offset += 1
            self.state.t = start + offset
            self._event({}, is_news=True)
        self.state.t = start + QUARTER
        if not self.is_over:
            self._event({}, is_news=True)

    def _latest_offset(self):
        state = self.state
        beats = [rule.next_beat or 0 for rule in self.rules]
        times = [0, *state.changed_at.values(), *state.true_since.values(), *beats]
        return max(t % QUARTER for t in times)

    def _event(self, values, is_news):
        before = dict(self.state.values)
        self._apply(values, is_news)
        without_rules = State(**{key: copy.copy(v) for key, v in vars(self.state).items()})
        for _ in range(101):
            wanted = {}
            for rule in self.rules:
                if rule.fires(self.state, is_news):
                    wanted |= rule.wishes(self.state)
            if not self._apply(wanted, is_news):
                break
        else:
            self.state = without_rules
            self.has_dropped = True
        self.is_over = self.has_dropped or self._has_overruled_a_standing_rule()
        if changes := {n: value for n, value in self.state.values.items() if value != before[n]}:
            self.reports.append(changes)

    def _has_overruled_a_standing_rule(self):
        wanted = {}
        for rule in self.rules:
            if not (rule.trigger or rule.every) and rule.fires(self.state, is_news=True):
                wanted |= rule.wishes(self.state)
        return any(self.state.values[name] != value for name, value in wanted.items())

    def _apply(self, values, is_news):
        """Set the values, and let the formulas follow. Return whether anything has changed."""
        state = self.state
        before = dict(state.values)
        state.values |= values
        for name, (_, formula) in FORMULAS.items():
            state.true_since |= {n: state.t for n in before if before[n] != state.values[n]}
            state.values[name] = formula(state)
        changed = [name for name in before if before[name] != state.values[name]]
        for name in changed:
            if is_news:
                state.previous[name] = before[name]
                state.changed_at[name] = state.t
        state.just_changed = frozenset(
            name for name in changed if None not in (before[name], state.values[name])
        )
        return bool(changed)

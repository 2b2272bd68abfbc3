"""Noticing that an expression has gone from false to true."""

from ledchain.core.variables.expressions.expression import Expression
from ledchain.core.variables.observers import Observer
from ledchain.core.variables.store import VariableStore


class Trigger(Observer):
    """An expression that is looked at after every event, so that no pulse is too short for it.

    A rise from unknown doesn't count, and nor does one while the `guard` isn't true.
    """

    def __init__(self, expression: Expression, guard: Expression | None = None) -> None:
        self.reads = expression
        self.has_fired = False
        self.is_true = False
        """Whether the expression stays true, which a `changed()` alone doesn't make it."""
        self._guard = guard
        self._was_false = False
        self._operands: dict[str, object] = {}

    def look(self, store: VariableStore, is_news: bool) -> None:
        value = self.reads.evaluate(store)
        rose = value and self._was_false
        if self.reads.changes and (changed := self._changed_operands(store)):
            store.just_changed = changed
            rose = self.reads.evaluate(store)
            store.just_changed = ()
        if rose and is_news and (not self._guard or self._guard.evaluate(store)):
            self.has_fired = True
        self.is_true = bool(value)
        self._was_false = value is not None and not value

    def _changed_operands(self, store: VariableStore) -> list[str]:
        """The operands of `changed()` that have gone from one known value to another."""
        before = self._operands
        self._operands = now = {key: each.evaluate(store) for key, each in self.reads.changes}
        return [
            key
            for key, value in now.items()
            if value is not None and before.get(key) not in (None, value)
        ]

    def take(self) -> bool:
        """Return whether the trigger has fired since the last call."""
        fired = self.has_fired
        self.has_fired = False
        return fired

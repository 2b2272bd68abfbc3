"""Noticing that an expression has gone from false to true."""

from ledchain.core.variables.expressions.expression import Expression
from ledchain.core.variables.scope import Scope


class Trigger:
    """An expression that is looked at after every event, so that no pulse is too short for it.

    A rise from unknown doesn't count, and nor does one while the `guard` isn't true.
    """

    def __init__(self, expression: Expression, guard: Expression | None) -> None:
        self.names = expression.names
        self.has_fired = False
        self._expression = expression
        self._guard = guard
        self._was_false = False

    def look(self, scope: Scope, may_fire: bool = True) -> None:
        value = self._expression.evaluate(scope)
        if may_fire and value and self._was_false:
            self.has_fired |= not self._guard or bool(self._guard.evaluate(scope))
        self._was_false = value is not None and not value

    def take(self) -> bool:
        """Return whether the trigger has fired since the last call."""
        fired = self.has_fired
        self.has_fired = False
        return fired

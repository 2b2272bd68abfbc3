"""Noticing that an expression has gone from false to true."""

from ledchain.core.variables.expressions.terms import Expression
from ledchain.core.variables.store import Variables


class Trigger:
    """Looks at every write as well as every frame, so that no pulse is too short for it."""

    def __init__(self, term: Expression, variables: Variables) -> None:
        self._term = term
        self._variables = variables
        self._was_false = False
        self._fired = False
        variables.watch(term.names, self._look)

    def prime(self) -> None:
        """After a reload, a rise counts from now on and not from the next frame."""
        self._look(self._variables.latest())

    def has_fired(self) -> bool:
        """Whether it has risen since the last call. A rise from unknown doesn't count."""
        with self._variables.lock:
            self._look(self._variables.latest())
            fired = self._fired
            self._fired = False
        return fired

    def _look(self, variables: Variables) -> None:
        value = self._term.evaluate(variables)
        self._fired |= self._was_false and bool(value)
        self._was_false = value is not None and not value

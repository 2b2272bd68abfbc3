"""The panel's brightness, and the layers that scale it."""

import numpy as np

from ledchain.core.layers.effect_runner import DimmingRunner
from ledchain.core.util.timing import AT_ONCE, NEVER
from ledchain.core.variables.expressions.terms import Expression
from ledchain.core.variables.store import Variables


class Brightness:
    def __init__(self, term: Expression, display_count: int) -> None:
        self.term = term
        self.layers: list[tuple[DimmingRunner, int | slice]] = []
        """Each with the number of its display, or a slice for all of them."""
        self.brightness = np.full(display_count, np.nan)
        self.due = AT_ONCE
        self.base = 1.0
        self.master = 1.0
        """A factor that is set from outside the panel file."""

    def set_master(self, factor: float) -> None:
        self.master = factor
        self.due = AT_ONCE

    def evaluate(self, variables: Variables) -> None:
        value = self.term.evaluate(variables)
        if isinstance(value, int | float):  # while it is unknown, the last value stands
            base = float(min(max(value, 0), 1))
            if base != self.base:
                self.base = base
                self.due = AT_ONCE

    def work_out(self, t: float) -> bool:
        """Return whether any display's brightness has changed."""
        self.due = NEVER  # first, since another thread may set the master at any moment
        brightness = np.full(self.brightness.size, self.base * self.master)
        due = NEVER
        for layer, displays in self.layers:
            if layer.cue.on:
                factor = layer.result(t)
                (lit, until) = layer.cue.flash(t)
                if factor is not None:
                    brightness[displays] *= factor * lit
                due = min(due, layer.due, until)
        self.due = min(self.due, due)
        before = self.brightness
        self.brightness = brightness
        return not np.array_equal(before, brightness)

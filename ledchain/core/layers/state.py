"""When a layer is on, and with which options. This is the same on all its displays."""

from itertools import accumulate
from typing import Any

from ledchain.core.graphics.transitions import Transition
from ledchain.core.layers.spec import LayerOptions, LayerSpec
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.logs import Throttle, log
from ledchain.core.util.messages import describe_exception, printable
from ledchain.core.util.options import create
from ledchain.core.util.timing import NEVER, SLACK, in_sequence, next_tick, ticks
from ledchain.core.variables.store import Variables
from ledchain.core.variables.triggers import Trigger


class LayerState:
    def __init__(self, spec: LayerSpec, variables: Variables) -> None:
        self.spec = spec
        self.ready = False
        """Whether its condition holds, and its options are known and good."""
        self.on = False
        self.since = 0.0
        self.origin = 0.0
        """The panel's time at which its phase is 0."""
        self.error: str | None = None
        """Why its options can't be used."""
        self.ends = NEVER
        """When a triggered pattern runs out."""
        self.turn: float | None = None
        """In a playlist: when its present turn began."""
        self.values: dict[str, Any] = {}
        """The effect's live options, by attribute. A change makes a new dict."""
        self.opacity: float = spec.look.fixed.get("opacity", LayerOptions.opacity)
        self.transition: Transition | None = None
        self.runs_by_clock = spec.shares_phase and not spec.trigger and spec.playlist is None
        self.flashes = bool(spec.blink or spec.pattern)
        self._variables = variables
        self._live = [live for each in spec.settings for live in each.live_options.values()]
        self._effect_options = len(spec.effect.live)
        self._given: list[object] | None = None
        self._trigger = Trigger(spec.trigger, variables) if spec.trigger else None
        self._pattern_ends = list(accumulate(spec.pattern))
        self._throttle = Throttle()
        self._first_since: float | None = 0.0

    def take_over(self, old: "LayerState | None") -> None:
        """At a reload: carry on from the layer that this one was, if any."""
        self._first_since = old.since if old and old.on else None
        if self._trigger:
            self._trigger.prime()
        if old:
            self.since = old.since
            self.ends = old.ends
            self.turn = old.turn

    def evaluate(self, t: float) -> bool:
        """Work out the expressions. Return whether anything has changed."""
        when = self.spec.when
        variables = self._variables
        given: list[object] | None = None
        if not when or when.evaluate(variables):
            given = []
            for live in self._live:
                given.append(live.evaluate(variables))
        changed = given != self._given
        if changed:
            self.error = None
            self.ready = given is not None and None not in given and self._take(given, t)
            self._given = given
        # A pattern that is playing is left to finish.
        if self._trigger and self._trigger.has_fired() and self.ready and not self._playing(t):
            self.since = t
            self.ends = t + self._pattern_ends[-1]
            self.on = False
            return True
        return changed

    def _take(self, given: list[object], t: float) -> bool:
        """`given` has the effect's options first, and then the layer's own."""
        count = self._effect_options
        values = {}
        try:
            for number in range(count):
                live = self._live[number]
                values[live.attribute] = live.convert(given[number])
            if count < len(given) or not self.ready:
                self._take_own(given[count:])
        except Exception as error:  # a plugin's own validator may raise anything
            self.error = self.report(error, t)
            return False
        if count == len(given) or not (
            self.ready and self._given and self._given[:count] == given[:count]
        ):
            self.values = values
        return True

    def _take_own(self, given: list[object]) -> None:
        pairs = zip(self._live[self._effect_options :], given, strict=True)
        own = {live.attribute: live.convert(value) for live, value in pairs}
        self.opacity = own.pop("opacity", self.opacity)
        if self.spec.transition:
            self.transition = create(Transition, self.spec.transition.fixed | own)

    def _playing(self, t: float) -> bool:
        return self.ends != NEVER and self.since <= t < self.ends - SLACK

    def settle(self, t: float, first: bool) -> bool:
        """Come on or go off. Return whether the layer has just come on."""
        was_on = self.on
        was_since = self.since
        if self._trigger:
            self.ends = self.ends if self._playing(t) else NEVER
            self.on = self.ready and self.ends != NEVER
        elif self.spec.playlist is not None:
            self.on = self.turn is not None
            self.since = self.turn or 0.0
        else:
            self.on = self.ready
            if self.on and not was_on:
                self.since = t if not first or self._first_since is None else self._first_since
        return self.on and (not was_on or self.since != was_since)

    def flash(self, t: float) -> tuple[bool, float]:
        """Whether `blink` and `pattern` have it lit, and when that next changes."""
        halves = 2 * self.spec.blink
        lit = ticks(t - self.origin, halves) % 2 == 0
        until = self.origin + next_tick(t - self.origin, halves)
        if self._pattern_ends:
            since = self.origin if self.runs_by_clock else self.since
            step, step_end = in_sequence(max(t - since, 0), self._pattern_ends)
            lit = lit and step % 2 == 0
            until = min(until, since + step_end)
        return lit, until

    def report(self, error: BaseException, t: float) -> str:
        """Return why the layer is hidden, and log that at most once a minute."""
        reason = (
            printable(str(error)) if isinstance(error, InvalidValue) else describe_exception(error)
        )
        if self._throttle.allows(t):
            log.error("%s is hidden: %s", self.spec.label, reason)
        return reason

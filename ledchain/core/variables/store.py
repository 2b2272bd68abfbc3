"""The variables' values over time."""

from collections.abc import Collection, Iterable

from ledchain.core.util.timing import AT_ONCE, NEVER, SLACK
from ledchain.core.variables.events import Lapse, SetDimmer, Specs, Write, WriteQueue, refitted
from ledchain.core.variables.scope import Scope, Values, WallClock
from ledchain.core.variables.spec import Value
from ledchain.core.variables.triggers import Trigger


class VariableStore(Scope):
    """The values that layers read. Only the render thread changes them, one event at a time."""

    values: dict[str, Value | None]
    previous: dict[str, Value | None]

    def __init__(self, specs: Specs, wall_clock: WallClock) -> None:
        super().__init__({name: spec.default for name, spec in specs.items()}, wall_clock)
        self.queue = WriteQueue(specs)
        self.dimmer = 1.0
        self.revision = 0
        """Goes up in each frame that handles an event."""
        self.next_expiry = AT_ONCE
        """No variable times out before this."""
        self._timeouts = _timeouts_of(specs)
        self._timeout_at = dict(self._timeouts)
        self._lapse_at: dict[str, float] = {}
        self._new_timeouts: set[str] = set()
        self._timed_out: set[str] = set()
        self._triggers: dict[str, list[Trigger]] = {}
        self._started = False

    def watch(self, triggers: Iterable[Trigger]) -> None:
        """Have these triggers, and no others, look at every event from now on."""
        self._triggers = {}
        for trigger in triggers:
            if self._started:
                trigger.look(self, may_fire=False)
            for name in trigger.names:
                self._triggers.setdefault(name, []).append(trigger)

    def advance(self, t: float, epoch: float | None = None) -> Collection[str]:
        """Handle the events up to time `t`, and return the names of the variables they touched.

        In real time, `epoch` is the monotonic clock's reading at the panel's 0, and each event has
        its own time. Without it, all that has been written counts as written at `t`.
        """
        self._now = None
        if not self.queue.waiting and t < self.next_expiry - SLACK:
            self._t = t
            return ()
        self.revision += 1
        if epoch is None or not self._started:
            epoch = None
            self._t = t
        if self._new_timeouts:
            self._start_new_timeouts(t)
        touched: dict[str, object] = {}
        for event in self.queue.take():
            if type(event) is Write:
                written = t if epoch is None else self._catch_up(event.at - epoch, t)
                if self._timeouts or self._lapse_at or event.lifetime:
                    self._renew_deadlines(event, written)
                # What is written before the first frame is a starting value too.
                self._change(event.values, self._started and not event.starting)
                touched |= event.values
            elif type(event) is Lapse:
                self._note_lapse(event, t if epoch is None else event.at - epoch)
            elif type(event) is SetDimmer:
                self.dimmer = event.factor
        if self.next_expiry != NEVER or self._timed_out:
            touched |= self._finish_timeouts(t)
        self._t = t
        self._started = True
        return touched

    def _catch_up(self, written: float, t: float) -> float:
        """Move to the time of a write, past the timeouts that came before it."""
        self._expire_until(min(written, t) - SLACK)
        self._move_on_to(min(written, t))
        return written

    def _finish_timeouts(self, t: float) -> Values:
        """Return the variables that have timed out in this frame, with the values they have now."""
        self.next_expiry = self._first_deadline()
        self._expire_until(t + SLACK)
        values = {name: self.values[name] for name in self._timed_out}
        if values:
            self._timed_out.clear()
            self.queue.publish(values)
        return values

    def _start_new_timeouts(self, t: float) -> None:
        for name in self._new_timeouts:
            self._timeout_at[name] = t + self._timeouts[name]
        self._new_timeouts = set()

    def _move_on_to(self, t: float) -> None:
        """Events keep their order, even if one's time is before that of the last frame."""
        self._t = max(self._t, t)

    def _renew_deadlines(self, write: Write, written: float) -> None:
        for name in write.values:
            self._lapse_at.pop(name, None)
            if name in self._timeouts:
                self._set_deadline(self._timeout_at, name, written + self._timeouts[name])
            if write.lifetime:
                self._set_deadline(self._lapse_at, name, written + write.lifetime)

    def _note_lapse(self, lapse: Lapse, written: float) -> None:
        for name in self.values.keys() & lapse.names:
            deadline = min(self._lapse_at.get(name, NEVER), written + lapse.lifetime)
            self._set_deadline(self._lapse_at, name, deadline)

    def _change(self, new: Values, is_news: bool) -> None:
        values = self.values
        for name in new:
            value = new[name]
            if is_news and value != values[name]:
                self.previous[name] = values[name]
                self._changed_at[name] = self._t
            values[name] = value
        if self._triggers:
            for name in new:
                for trigger in self._triggers.get(name, ()):
                    trigger.look(self, may_fire=is_news)

    def _set_deadline(self, deadlines: dict[str, float], name: str, t: float) -> None:
        deadlines[name] = t
        self.next_expiry = min(self.next_expiry, t)

    def _first_deadline(self) -> float:
        return min([*self._timeout_at.values(), *self._lapse_at.values()], default=NEVER)

    def _expire_until(self, t: float) -> None:
        """Make unknown what has run out by `t`, the earliest first."""
        if t < self.next_expiry:
            return
        due: dict[float, dict[str, None]] = {}
        for deadlines in self._timeout_at, self._lapse_at:
            for name in [name for name, deadline in deadlines.items() if deadline <= t]:
                due.setdefault(deadlines.pop(name), {})[name] = None
        self.next_expiry = self._first_deadline()
        for deadline in sorted(due):
            self._move_on_to(min(deadline, t - SLACK))
            self._change(due[deadline], is_news=self._started)
            self._timed_out.update(due[deadline])

    def redeclare(self, specs: Specs) -> None:
        """Take a reload's variables. A new default shows only if nothing has been written."""
        before = self.queue.specs
        written = self.queue.newest().written_at
        kept = {
            name
            for name in before.keys() & specs.keys()
            if name in written or before[name].default == specs[name].default
        }
        self.values = {name: spec.default for name, spec in specs.items()} | refitted(
            {name: self.values[name] for name in kept}, specs
        )
        self.previous = dict.fromkeys(specs) | refitted(
            {name: self.previous[name] for name in kept}, specs
        )
        self._changed_at = {name: t for name, t in self._changed_at.items() if name in specs}
        self._lapse_at = {name: t for name, t in self._lapse_at.items() if name in kept}

        timeouts = _timeouts_of(specs)
        running = {name for name in kept if self._timeouts.get(name) == timeouts.get(name)}
        self._timeout_at = {name: t for name, t in self._timeout_at.items() if name in running}
        # The last frame may be long past, so a new timeout counts from the next.
        self._new_timeouts = timeouts.keys() - (running - self._new_timeouts)
        self._timeouts = timeouts
        self.next_expiry = AT_ONCE
        self.queue.redeclare(specs, self.values)


def _timeouts_of(specs: Specs) -> dict[str, float]:
    return {name: spec.timeout for name, spec in specs.items() if spec.timeout}

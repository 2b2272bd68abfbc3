"""Playing a panel through timed changes of its variables and its pins."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from ledchain.boards.simulator.board import Simulator
from ledchain.boards.simulator.exposure import Light
from ledchain.boards.virtual.input_pins import VirtualPinLevels
from ledchain.core.engine import Engine
from ledchain.core.hardware.board import Board
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.timing import NEVER, SLACK
from ledchain.core.variables.scope import NO_VALUES, Values
from ledchain.runtime.boards import simulator_of
from ledchain.runtime.fault_pins import FaultPins
from ledchain.runtime.loop import frame_at_or_after
from ledchain.runtime.virtual_wires import Levels, VirtualWires


class Change(NamedTuple):
    """One event: the values and the pins' levels that are given together at a time."""

    t: float
    values: Values
    levels: Levels = {}


def one_for_each_instant(changes: Iterable[Change]) -> list[Change]:
    """The changes in order of time, with those of one instant made into one. The last wins."""
    merged = []
    in_order = sorted(changes, key=lambda change: change.t)
    for t, group in groupby(in_order, key=lambda change: change.t):
        together = list(group)
        values = {name: value for each in together for name, value in each.values.items()}
        levels = {pin: high for each in together for pin, high in each.levels.items()}
        merged.append(Change(t, values, levels))
    return merged


class Timetable:
    """Changes that are still to come. Those of one time keep their order."""

    def __init__(self, changes: Iterable[Change]) -> None:
        self._changes = deque(sorted(changes, key=lambda change: change.t))

    @property
    def next_time(self) -> float:
        return self._changes[0].t if self._changes else NEVER

    def append(self, change: Change) -> None:
        """Add a change that is no earlier than any other."""
        self._changes.append(change)

    def take_due(self, t: float) -> Iterator[Change]:
        while self.next_time <= t:
            yield self._changes.popleft()


class Replay:
    """A board on a virtual clock. It passes over only frames in which nothing can change."""

    def __init__(
        self,
        spec: PanelSpec,
        changes: Iterable[Change],
        unix_start: float,
        board: Board | None = None,
        stored: Values = NO_VALUES,
    ) -> None:
        self.board = board or Simulator(spec.chains)
        self.engine = Engine(spec, unix_start, stored)
        self.engine.driver.start(self.board)
        self.timetable = Timetable(changes)
        self.fault_pins: FaultPins | None = None
        """Set this to have the fault pins read."""
        self._wires = VirtualWires(self.engine, VirtualPinLevels())
        self._look_at = NEVER

    def run_to(self, end: float, before_step: Callable[[float], None] = lambda t: None) -> None:
        """Step through the frames and changes up to `end`, and then draw that very instant."""
        while (t := self.next_step(end)) is not None:
            before_step(t)
            self.step(t)

    def light_at(self, end: float) -> Light:
        self.run_to(end)
        return simulator_of(self.board).expose().on(self.engine.spec.displays)

    def next_step(self, end: float, wanted: float = NEVER) -> float | None:
        """The time of the next step on the way to `end`, or None once that has been drawn.

        The first frame from the time `wanted` on is not passed over.
        """
        engine = self.engine
        if engine.t is None:
            return 0.0 if end > SLACK else end
        if engine.t == end and self.timetable.next_time > end:
            return None
        fps = engine.spec.fps
        earliest = max(min(engine.next_change(), self._look_at, wanted), engine.t + SLACK)
        t = min(frame_at_or_after(earliest, fps) / fps, self.timetable.next_time)
        if self._wires.in_use:
            t = min(t, self._wires.due())
        return t if t < end - SLACK else end

    def step(self, t: float) -> None:
        engine = self.engine
        wires = self._wires
        for change in self.timetable.take_due(t + SLACK):
            if wires.in_use and engine.t is not None:  # an earlier line's word comes first
                wires.advance(t)
            if change.values:
                engine.queue.write(change.values)
            if change.levels:
                wires.drive(change.levels)
        if wires.in_use:
            wires.advance(t)
        engine.step(t)
        if self.fault_pins:
            self._look_at = self.fault_pins.poll(t, self.board, engine)

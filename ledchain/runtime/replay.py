"""Playing a panel through timed changes of its variables."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ledchain.boards.simulator.board import Simulator
from ledchain.boards.simulator.exposure import Light
from ledchain.core.engine import Engine
from ledchain.core.hardware.board import Board
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.timing import NEVER, SLACK
from ledchain.core.variables.spec import Value
from ledchain.runtime.boards import simulator_of
from ledchain.runtime.fault_pins import FaultPins
from ledchain.runtime.loop import frame_at_or_after


class Change(NamedTuple):
    """A value that a variable is given at a time."""

    t: float
    name: str
    value: Value | None


class Script:
    """Changes that are still to come."""

    def __init__(self, changes: Iterable[Change]) -> None:
        self._changes = deque(sorted(changes, key=lambda change: change.t))

    @property
    def next_time(self) -> float:
        return self._changes[0].t if self._changes else NEVER

    def take_due(self, t: float) -> Iterator[dict[str, Value | None]]:
        """The writes that are due by `t`, in order. The changes of one instant are one write."""
        while (instant := self.next_time) <= t:
            values = {}
            while self.next_time == instant:
                change = self._changes.popleft()
                values[change.name] = change.value
            yield values


class Replay:
    """A board on a virtual clock. It passes over only frames in which nothing can change."""

    def __init__(
        self,
        spec: PanelSpec,
        changes: Iterable[Change],
        unix_start: float,
        board: Board | None = None,
    ) -> None:
        self.board = board or Simulator(spec.chains)
        self._engine = Engine(spec, unix_start)
        self._engine.driver.start(self.board)
        self._script = Script(changes)
        self._fps = spec.fps
        self._displays = spec.displays
        self.fault_pins: FaultPins | None = None
        """Set this to have the fault pins read."""
        self._look_at = NEVER

    def run_to(self, end: float, before_step: Callable[[float], None] = lambda t: None) -> None:
        """Step through the frames and changes up to `end`, and then draw that very instant."""
        while self._engine.t != end:
            t = self._next_step()
            t = t if t < end - SLACK else end
            before_step(t)
            for values in self._script.take_due(t + SLACK):
                self._engine.queue.write(values)
            self._engine.step(t)
            if self.fault_pins:
                self._look_at = self.fault_pins.poll(t, self.board, self._engine)

    def light_at(self, end: float) -> Light:
        self.run_to(end)
        return simulator_of(self.board).expose().on(self._displays)

    def _next_step(self) -> float:
        if self._engine.t is None:
            return 0.0
        earliest = max(min(self._engine.next_change(), self._look_at), self._engine.t + SLACK)
        return min(frame_at_or_after(earliest, self._fps) / self._fps, self._script.next_time)

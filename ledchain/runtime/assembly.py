"""A panel's parts, put together on a board, and exchanged at a reload."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

from ledchain.boards.simulator.board import Simulator
from ledchain.boards.virtual.null import NullBoard
from ledchain.core.engine import Engine
from ledchain.core.hardware.board import Board
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.errors import Error, HardwareError
from ledchain.core.variables.store import Variables
from ledchain.runtime.fault_pins import FaultPins


class Assembly:
    """It owns the board from the start. The variables outlive every reload."""

    engine: Engine

    def __init__(self, spec: PanelSpec, board: Board, wake: Callable[[], None]) -> None:
        self.spec = spec
        self.board = board
        self.variables = Variables(spec.variables, lambda _: time.time())
        self.has_board = False
        """False at the end, or if a reload has lost it."""
        self.fault_pins = FaultPins()
        self._wake = wake
        self._start(spec, board, None)

    @property
    def is_real(self) -> bool:
        return not isinstance(self.board, Simulator | NullBoard)

    @property
    def dimmer(self) -> float:
        return self.engine.scene.dimmers.master

    def set_dimmer(self, factor: float) -> None:
        with self.variables.lock:
            self.engine.scene.dimmers.set_master(factor)
        self._wake()

    def needs_new_board(self, spec: PanelSpec) -> bool:
        return [c.hardware_key for c in spec.chains] != [c.hardware_key for c in self.spec.chains]

    def exchange(self, spec: PanelSpec) -> None:
        """Go on from where the old panel is. If the new pins can't be had, it stays."""
        with self.variables.lock:
            old = self.engine
            if self.needs_new_board(spec) or [c.name for c in spec.chains] != [
                c.name for c in self.spec.chains
            ]:
                self.fault_pins.close()
            if old.t is not None:  # a trigger that has just fired goes on playing
                old.scene.advance(old.t)
            if not self.needs_new_board(spec):
                self.variables.declare(spec.variables)
                engine = Engine(spec, self.variables, old)
                engine.driver.take_over(old.driver)
                self.spec = spec
                self.engine = engine
                return
            self._rewire(spec, old)

    def _rewire(self, spec: PanelSpec, old: Engine) -> None:
        """The new wiring may use the old pins in other ways, so they are given up first."""
        self.has_board = False
        with suppress(Error):
            old.driver.darken()
        self.board.close()
        try:
            self._start(spec, self.board.reopened(spec.chains), old)
        except HardwareError:
            self._start(self.spec, self.board.reopened(self.spec.chains), old)
            raise

    def _start(self, spec: PanelSpec, board: Board, old: Engine | None) -> None:
        with ExitStack() as undo:
            undo.callback(board.close)
            if old:
                self.variables.declare(spec.variables)
            engine = Engine(spec, self.variables, old)
            undo.callback(_darken_quietly, engine)
            engine.driver.start(board, self._wake)
            undo.pop_all()
        self.spec = spec
        self.board = board
        self.engine = engine
        self.has_board = True

    def darken_quietly(self) -> None:
        """On the way out with an error, which a second one mustn't hide."""
        if self.has_board:
            _darken_quietly(self.engine)

    def finish(self, hold: bool) -> None:
        if self.has_board:
            self.has_board = False
            try:
                self.engine.finish(hold)
            finally:
                self.fault_pins.close()
                self.board.close()


def _darken_quietly(engine: Engine) -> None:
    with suppress(Error):
        engine.driver.darken()

"""Everything that an open panel holds, and the lock that keeps its frames whole."""

import gc
import threading
import time
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ledchain.config.load import Loaded, load
from ledchain.core.hardware.board import Board
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.errors import Error, HardwareError, UsageError
from ledchain.core.util.logs import log
from ledchain.core.util.timing import AT_ONCE, NEVER
from ledchain.runtime.assembly import Assembly
from ledchain.runtime.boards import light_report
from ledchain.runtime.input_threads import Inputs, need_packages
from ledchain.runtime.loop import Loop, LoopClock
from ledchain.runtime.status import status_of


def load_and_warn(path: Path) -> Loaded:
    loaded = load(path)
    for warning in loaded.warnings:
        log.warning("%s", warning)
    return loaded


class Session:
    def __init__(self, spec: PanelSpec, board: Board, values: Mapping[str, object] = {}) -> None:
        self.lock = threading.RLock()
        self.closed = False
        self.reloads = 0
        self.reload_error: str | None = None
        self.on_close = ExitStack()
        """For whatever must end before the panel does."""
        self._reloading = threading.RLock()
        self.clock = LoopClock()
        try:
            self.parts = Assembly(spec, board, self.clock.wake)
        except BaseException:
            self.clock.close()
            raise
        self.parts.variables.write(values)
        self.inputs = Inputs(self.parts)
        self.loop = Loop(self._step_in_loop, self._next_change, spec.fps, self.clock)
        self.loop.tasks += [self.inputs.poll, self._check_scanners, self._watch_fault_pins]

    def closed_error(self) -> Error:
        if self.closed:
            return UsageError("the panel is closed. Open it again")
        return HardwareError("a reload gave up the pins, and couldn't get them back")

    def _step_in_loop(self, t: float) -> None:
        with self.lock:
            if not self.parts.has_board:
                raise self.closed_error()
            if self.parts.spec.shares_phase:
                self.parts.engine.scene.set_clock(time.time() - self.loop.time())
            self.parts.engine.step(t)

    def _next_change(self) -> float:
        with self.lock:
            return self.parts.engine.next_change() if self.parts.has_board else AT_ONCE

    def _check_scanners(self, t: float) -> float:
        """A chore of the loop. A scanner has done its own retrying, so its failure is final."""
        for scanner in self.parts.engine.driver.scanners.values():
            scanner.check()
        return NEVER

    def _watch_fault_pins(self, t: float) -> float:
        with self.lock:
            parts = self.parts
            if not parts.has_board:
                return NEVER
            return parts.fault_pins.poll(t, parts.board, parts.spec.chains, parts.engine)

    def go_live(self) -> None:
        """Before a loop: start the inputs, which then run until the panel is closed."""
        with self._reloading:
            self.parts.variables.on_write = self.clock.wake
            if not self.inputs.started:
                need_packages(self.parts.spec.inputs)
                self.inputs.start(spare_written=not self.parts.is_real)

    def light(self) -> dict[str, dict[str, Any]]:
        with self.lock:
            return light_report(self.parts.spec, self.parts.board)

    def status(self) -> dict[str, Any]:
        return status_of(self.parts, self.inputs, self.loop, self.reload_error) | {
            "reloads": self.reloads
        }

    def reload(self) -> None:
        with self._reloading:
            try:
                self._exchange(load_and_warn(self.parts.spec.path).spec)
            except Error as error:
                self.reload_error = str(error)
                raise
            self.reloads = self.reloads + 1
            self.reload_error = None
        gc.collect()  # the old panel is full of cycles, and Python might leave it for weeks

    def _exchange(self, spec: PanelSpec) -> None:
        parts = self.parts
        if self.inputs.started:
            need_packages(spec.inputs)
        gone = self.inputs.stop_changed(spec, parts.needs_new_board(spec))
        try:
            with self.lock:
                if self.closed:
                    raise self.closed_error()
                try:
                    parts.exchange(spec)
                finally:
                    self.loop.fps = parts.spec.fps
                    self.inputs.doubt(gone, self.loop.time())
        finally:
            self.clock.wake()
            if self.inputs.started and not self.closed:
                self.inputs.start()

    def close(self, hold: bool) -> None:
        """The LEDs go dark first, since an input may take a moment to say goodbye."""
        with ExitStack() as finish, self.lock:
            if self.closed:
                return
            self.closed = True
            finish.callback(self.clock.close)
            finish.callback(self.on_close.close)
            finish.callback(self.inputs.close)
            self.parts.finish(hold)

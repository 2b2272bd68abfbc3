"""The Python API."""

import atexit
import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from numbers import Real
from pathlib import Path
from types import TracebackType
from typing import Any, Literal

from ledchain.config.load import load
from ledchain.core.board import Board
from ledchain.core.engine import Engine
from ledchain.core.errors import Error, UsageError
from ledchain.core.messages import describe, shown, suggestion
from ledchain.core.spec import PanelSpec
from ledchain.core.timing import NEVER
from ledchain.runtime.boards import BOARDS, light_report
from ledchain.runtime.pacing import Loop, WakingClock

log = logging.getLogger("ledchain")

_LATEST = 1e12  # seconds
_LONGEST_WAIT = 2.0


def open(path: str | os.PathLike[str], board: Literal["linux", "sim", "null"] = "linux") -> "Panel":
    """Load a panel file and take its pins. The panel is dark until its first frame.

    Raises PanelError for a faulty file, and HardwareError if a device can't be had.
    Warnings go to the `ledchain` logger.
    """
    if board not in BOARDS:
        raise UsageError(f"no board called {shown(board)}. {suggestion(str(board), BOARDS)}")
    spec = load_and_warn(Path(path))
    return Panel(spec, BOARDS[board](spec.chains))


def load_and_warn(path: Path) -> PanelSpec:
    loaded = load(path)
    for warning in loaded.warnings:
        log.warning("%s", warning)
    return loaded.spec


def _seconds(name: str, value: Any) -> float:
    if not (isinstance(value, Real) and 0 <= float(value) <= _LATEST):
        raise UsageError(f"{name} should be a time in seconds from 0 up, not {shown(value)}")
    return float(value)


class Panel:
    """A panel on a board. Get one from `ledchain.open`, and use it in a `with` block."""

    def __init__(
        self, spec: PanelSpec, board: Board, interrupted: Callable[[], bool] = lambda: False
    ) -> None:
        # `interrupted` ends every loop, even one that starts after the command got its signal.
        self._interrupted = interrupted
        self._spec = spec
        self._board = board
        self._lock = threading.RLock()
        self._closed = False
        self._thread: threading.Thread | None = None
        self._loop_thread: threading.Thread | None = None
        self._running = self._stopping = self._close_after_loop = False
        self._looping = threading.RLock()  # held by the thread that loops
        self._failure: BaseException | None = None
        self._failed = False
        with ExitStack() as undo:
            undo.callback(board.close)
            self._engine = Engine(spec, lambda _: time.time())
            self._clock = WakingClock()
            undo.callback(self._clock.close)
            self._loop = Loop(self.step, self._engine.next_change, spec.fps, self._clock)
            undo.callback(self._darken_quietly)
            self._engine.driver.start(board)
            undo.pop_all()
        atexit.register(self._close_at_exit)

    def set(self, /, **values: bool | int | float | str | None) -> None:
        """Change variables together, from any thread. None makes one unknown.

        Raises VariableError, and changes nothing, if a name or a value is wrong.
        """
        self._engine.variables.write(values)
        if self._running:
            self._clock.wake()

    def step(self, t: float) -> None:
        """Draw the instant `t` seconds after the start, and send whatever has changed."""
        if type(t) is not float or not 0 <= t <= _LATEST:
            t = _seconds("t", t)
        with self._lock:
            if self._closed:
                raise UsageError("the panel is closed. Open it again")
            self._engine.step(t)

    def light(self) -> dict[str, dict[str, Any]]:
        """On the simulator: the light from 0 to 1, for each channel and for each LED."""
        with self._lock:
            return light_report(self._spec, self._board)

    def run(self, duration: float | None = None) -> None:
        """Loop in this thread until `stop()`, or for so many seconds."""
        seconds = NEVER if duration in (None, NEVER) else _seconds("duration", duration)
        self._claim_loop()
        self._run_claimed(seconds)

    def start(self) -> None:
        """Loop in the background until `stop()`."""
        self._claim_loop()
        self._thread = threading.Thread(target=self._run_behind, name="ledchain", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """End the loop, from any thread or a signal handler. The last frame stays lit.

        If a background loop has failed, and so left the panel dark, this raises its error.
        """
        self._end_loop()
        self._raise_failure()

    def close(self) -> None:
        """Stop, go dark unless `on_exit` is "hold", and let go of the pins."""
        if self._loop_thread is threading.current_thread():  # a signal handler, in mid-frame
            self._close_after_loop = True
            self._end_loop()
        else:
            self._close(self._spec.hold_on_exit)

    def __enter__(self) -> "Panel":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if not (isinstance(error, Exception) or (isinstance(error, SystemExit) and error.code)):
            self.close()
            return
        try:  # a program that has crashed can't vouch for the picture
            self._close(hold=False)
        except Error as second:
            log.error("%s", second)

    def _claim_loop(self) -> None:
        if self._running and self._stopping:  # a stop() that couldn't wait for the loop's end
            self._end_loop()
        with self._lock:
            if self._closed:
                raise UsageError("the panel is closed. Open it again")
            if self._running:
                raise UsageError("the panel is running already. Call stop() first")
            self._running, self._stopping, self._failed = True, False, False

    def _run_claimed(self, duration: float) -> None:
        with self._looping:
            try:
                self._loop_thread = threading.current_thread()
                start = self._engine.t or 0.0
                self._loop.run(start, duration, lambda: self._stopping or self._interrupted())
            except Exception:
                if not self._closed:
                    self._darken_quietly()
                    raise
            finally:
                self._running, self._loop_thread = False, None
                if self._close_after_loop:
                    self.close()

    def _run_behind(self) -> None:
        try:
            self._run_claimed(NEVER)
        except BaseException as error:
            self._darken_quietly()
            self._failure = error
            reason = error if isinstance(error, Error) else describe(error)
            log.error("the panel has stopped, and is dark: %s", reason)

    def _end_loop(self) -> None:
        self._stopping = True
        self._clock.wake()
        # Another thread's loop finishes the frame in hand. The wait has an end, because this may
        # be a signal handler that has interrupted the holder of a lock which that frame needs.
        if self._looping.acquire(timeout=_LONGEST_WAIT):
            self._looping.release()
            if self._thread and self._thread is not threading.current_thread():
                self._thread.join(_LONGEST_WAIT)

    def _raise_failure(self) -> None:
        failure, self._failure = self._failure, None
        if failure:
            raise failure

    def _darken_quietly(self) -> None:
        """On the way out with an error, which a second one mustn't hide."""
        with self._lock, suppress(Error):
            self._failed = True
            if not self._closed:
                self._engine.driver.darken()

    def _close(self, hold: bool) -> None:
        try:
            self._end_loop()
        finally:
            with self._lock, ExitStack() as finish:
                if not self._closed:
                    self._closed = True
                    atexit.unregister(self._close_at_exit)
                    finish.callback(self._clock.close)
                    finish.callback(self._board.close)
                    self._engine.finish(hold and not self._failed)
        self._raise_failure()

    def _close_at_exit(self) -> None:
        crashed = isinstance(getattr(sys, "last_value", None), Exception)
        try:
            self._close(self._spec.hold_on_exit and not crashed)
        except Error as error:
            log.error("%s", error)

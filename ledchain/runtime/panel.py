"""The Python API."""

import atexit
import os
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from numbers import Real
from pathlib import Path
from types import TracebackType
from typing import Any, Literal

from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.errors import Error, HardwareError, UsageError
from ledchain.core.util.logs import log
from ledchain.core.util.messages import describe_exception, format_value, suggestion
from ledchain.core.util.timing import NEVER
from ledchain.runtime.boards import BOARDS, NewBoard
from ledchain.runtime.control import sockets
from ledchain.runtime.control.protocol import ControlHandler, serving
from ledchain.runtime.running_panel import Session, load_and_warn

BoardName = Literal["linux", "sim", "null"]

_LATEST = 1e12  # seconds
_LONGEST_WAIT = 2.0


def open(
    path: str | os.PathLike[str],
    board: BoardName = "linux",
    *,
    socket: bool | str | os.PathLike[str] | None = None,
) -> "Panel":
    """Load a panel file and take its pins. The panel is dark until its first frame.

    With `socket` true or a path, or with LEDCHAIN_SOCKET set, `ledchain status` and `ledchain set`
    reach it. Raises PanelError for a faulty file, and HardwareError if a device can't be had.
    Warnings go to the `ledchain` logger.
    """
    if board not in BOARDS:
        raise UsageError(f"no board called {format_value(board)}. {suggestion(str(board), BOARDS)}")
    spec = load_and_warn(Path(path)).spec
    if socket is None or socket is True:
        return Panel(
            open_spec(spec, BOARDS[board], sockets.chosen_path(None) or bool(socket), needed=False)
        )
    return Panel(open_spec(spec, BOARDS[board], Path(socket) if socket else False))


def open_spec(
    spec: PanelSpec,
    new_board: NewBoard,
    socket: Path | bool,
    values: Mapping[str, object] = {},
    needed: bool = True,
) -> Session:
    """The bus is locked first, then the socket is made, and only then is a pin touched."""
    with ExitStack() as undo, ExitStack() as held:
        board = new_board(spec.chains)
        undo.callback(board.close)
        server = None
        try:
            if socket:
                path = sockets.default_path(spec.path) if socket is True else socket
                server = held.enter_context(sockets.listening(path))
        except HardwareError as error:
            if needed and socket is not True:
                raise
            log.warning("warning: set and status won't work: %s", error)
        undo.pop_all()
        session = Session(spec, board, values)
        if server:
            protocol = ControlHandler(session.parts, status=session.status, light=session.light)
            held.enter_context(serving(server, protocol))
        session.on_close.enter_context(held.pop_all())
        return session


def _seconds(name: str, value: Any) -> float:
    if not (isinstance(value, Real) and 0 <= float(value) <= _LATEST):
        raise UsageError(f"{name} should be a time in seconds from 0 up, not {format_value(value)}")
    return float(value)


class Panel:
    """A panel on a board. Get one from `ledchain.open`, and use it in a `with` block."""

    def __init__(self, session: Session, interrupted: Callable[[], bool] = lambda: False) -> None:
        # `interrupted` ends every loop, even one that starts after the command got its signal.
        self._interrupted = interrupted
        self._session = session
        self._variables = session.parts.variables
        self._thread: threading.Thread | None = None
        self._loop_thread: threading.Thread | None = None
        self._running = self._stopping = self._close_after_loop = False
        self._looping = threading.RLock()  # held by the thread that loops
        self._failure: BaseException | None = None
        self._failed = False
        atexit.register(self._close_at_exit)

    def set(self, /, **values: bool | int | float | str | None) -> None:
        """Change variables together, from any thread. None makes one unknown.

        Raises VariableError, and changes nothing, if a name or a value is wrong.
        """
        self._variables.write(values)

    def step(self, t: float) -> None:
        """Draw the instant `t` seconds after the start, and send whatever has changed."""
        session = self._session
        with session.lock:
            if not session.parts.has_board:
                raise session.closed_error()
            session.parts.engine.step(
                t if type(t) is float and 0 <= t <= _LATEST else _seconds("t", t)
            )

    def light(self) -> dict[str, dict[str, Any]]:
        """On the simulator: the light from 0 to 1, for each channel and for each LED."""
        return self._session.light()

    def status(self) -> dict[str, Any]:
        """What `ledchain status --json` prints."""
        return self._session.status()

    def reload(self) -> None:
        """Load the file again, from any thread, and keep the variables.

        If that raises PanelError or HardwareError, the old panel goes on.
        """
        self._session.reload()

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
            self._close(self._session.parts.spec.hold_on_exit)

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
        with self._session.lock:
            if self._session.closed:
                raise UsageError("the panel is closed. Open it again")
            if self._running:
                raise UsageError("the panel is running already. Call stop() first")
            self._running = True
            self._stopping = False
            self._failed = False
        try:
            self._session.go_live()
        except BaseException:
            self._running = False
            raise

    def _run_claimed(self, duration: float) -> None:
        with self._looping:
            try:
                self._loop_thread = threading.current_thread()
                start = self._session.parts.engine.t or 0.0
                self._session.loop.run(
                    start, duration, lambda: self._stopping or self._interrupted()
                )
            except Exception:
                if not self._session.closed:
                    self._darken_quietly()
                    raise
            finally:
                self._running = False
                self._loop_thread = None
                if self._close_after_loop:
                    self.close()

    def _run_behind(self) -> None:
        try:
            self._run_claimed(NEVER)
        except BaseException as error:
            self._darken_quietly()
            self._failure = error
            reason = error if isinstance(error, Error) else describe_exception(error)
            log.error("the panel has stopped, and is dark: %s", reason)

    def _end_loop(self) -> None:
        self._stopping = True
        self._session.clock.wake()
        # Another thread's loop finishes the frame in hand. The wait has an end, because this may
        # be a signal handler that has interrupted the holder of a lock which that frame needs.
        if self._looping.acquire(timeout=_LONGEST_WAIT):
            self._looping.release()
            if self._thread and self._thread is not threading.current_thread():
                self._thread.join(_LONGEST_WAIT)

    def _raise_failure(self) -> None:
        failure = self._failure
        self._failure = None
        if failure:
            raise failure

    def _darken_quietly(self) -> None:
        with self._session.lock:
            self._failed = True
            self._session.parts.darken_quietly()

    def _close(self, hold: bool) -> None:
        try:
            self._end_loop()
        finally:
            atexit.unregister(self._close_at_exit)
            self._session.close(hold and not self._failed)
        self._raise_failure()

    def _close_at_exit(self) -> None:
        crashed = isinstance(getattr(sys, "last_value", None), Exception)
        try:
            self._close(self._session.parts.spec.hold_on_exit and not crashed)
        except Error as error:
            log.error("%s", error)

"""The life of a panel's loop: starting it in this thread or another, and stopping it from any."""

import threading
from collections.abc import Callable
from enum import Enum, auto

from ledchain.core.util.errors import Error, UsageError
from ledchain.core.util.logs import log
from ledchain.core.util.messages import describe_exception
from ledchain.core.util.threads import StoppableThread
from ledchain.core.util.timing import NEVER

_LONGEST_WAIT = 2.0  # seconds


class LoopState(Enum):
    """Where a loop is in its life."""

    IDLE = auto()
    RUNNING = auto()
    STOPPING = auto()


class LoopRunner:
    """Lets one loop run at a time."""

    def __init__(
        self,
        prepare: Callable[[], None],
        loop: Callable[[float], None],
        wake: Callable[[], None],
    ) -> None:
        """`prepare` runs in the caller's thread, and `loop` for the seconds that it is given.

        The loop must return soon after the state has become STOPPING and `wake` has been called.
        """
        self.state = LoopState.IDLE
        self._prepare = prepare
        self._loop = loop
        self._wake = wake
        self._claiming = threading.RLock()
        self._looping = threading.RLock()  # held by the thread that loops
        self._looping_thread: int | None = None
        self._background: StoppableThread | None = None
        self._failure: BaseException | None = None
        self._afterwards: Callable[[], None] | None = None

    def run(self, duration: float, stop_asked: Callable[[], bool] = lambda: False) -> None:
        """Loop in this thread. `stop_asked` tells of a signal that came before there was a loop."""
        self._claim()
        if stop_asked():
            self.state = LoopState.STOPPING
        self._run_claimed(duration)

    def start(self) -> None:
        """Loop in the background."""
        self._claim()
        self._background = StoppableThread("ledchain", self._run_in_background)
        self._background.start()

    def stop(self) -> None:
        """End the loop, and wait for the frame in hand."""
        if self.state is LoopState.RUNNING:
            self.state = LoopState.STOPPING
        self._wake()
        # The wait has an end, because this may be a signal handler that has interrupted the
        # holder of a lock which that frame needs.
        if self._looping.acquire(timeout=_LONGEST_WAIT):
            self._looping.release()
            if self._background:
                self._background.stop(_LONGEST_WAIT)

    def defer(self, action: Callable[[], None]) -> bool:
        """If this is the loop's own thread, as in a signal handler: stop, and act after the loop.

        Return whether it is.
        """
        if self._looping_thread != threading.get_ident():
            return False
        self._afterwards = action
        self.stop()
        return True

    def raise_failure(self) -> None:
        """Raise the error that ended a background loop, once."""
        failure = self._failure
        self._failure = None
        if failure:
            raise failure

    def _claim(self) -> None:
        if self.state is LoopState.STOPPING:  # a stop that couldn't wait for the loop's end
            self.stop()
        with self._claiming:
            if self.state is LoopState.RUNNING or self._looping_thread is not None:
                raise UsageError("the panel is running already. Call stop() first")
            self.state = LoopState.RUNNING
        try:
            self._prepare()
        except BaseException:
            self.state = LoopState.IDLE
            raise

    def _run_claimed(self, duration: float) -> None:
        with self._looping:
            try:
                self._looping_thread = threading.get_ident()
                self._loop(duration)
            finally:
                self._looping_thread = None
                self.state = LoopState.IDLE
                if action := self._afterwards:
                    self._afterwards = None
                    action()

    def _run_in_background(self) -> None:
        try:
            self._run_claimed(NEVER)
        except BaseException as error:
            self._failure = error
            reason = error if isinstance(error, Error) else describe_exception(error)
            log.error("the panel has stopped, and is dark: %s", reason)

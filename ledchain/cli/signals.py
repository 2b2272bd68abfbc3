"""Turning signals into a request to stop, so that no frame and no exit is cut in half."""

import signal
import time
from collections.abc import Callable

_GRACE_SECONDS = 3.0


class StopRequest:
    def __init__(self) -> None:
        self._made_at: float | None = None
        self.on_request: Callable[[], None] = lambda: None

    def made(self) -> bool:
        return self._made_at is not None

    def listen(self) -> None:
        for name in "SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT":
            number = getattr(signal, name, None)
            # Under nohup, a closed terminal isn't meant to stop the panel.
            if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
                signal.signal(number, self._handle)

    def _handle(self, number: int, frame: object) -> None:
        if self._made_at is None:
            self._made_at = time.monotonic()
        elif time.monotonic() - self._made_at > _GRACE_SECONDS:
            self._made_at = time.monotonic()
            raise KeyboardInterrupt  # something is stuck, and the user has asked again
        self.on_request()


stop_request = StopRequest()

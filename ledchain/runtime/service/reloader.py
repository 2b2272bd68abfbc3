"""Reloading on request or on saving, on a thread of its own so that the picture keeps moving."""

import threading
from collections.abc import Callable, Collection
from pathlib import Path

from ledchain.core.util.errors import Error
from ledchain.core.util.logs import log
from ledchain.core.util.messages import describe_exception
from ledchain.core.util.paths import file_version
from ledchain.core.util.timing import NEVER
from ledchain.core.util.waker import Waker

_LOOK_SECONDS = 0.25
_SETTLE_SECONDS = 0.05


class Reloader:
    def __init__(
        self, reload: Callable[[], None], files: Callable[[], Collection[Path]] | None = None
    ) -> None:
        """With `files`, saving any of them is a request too."""
        self._reload = reload
        self._files = files
        self._waker = Waker()
        self._asked = self._closed = False
        self._stamps = self._look()
        self._thread = threading.Thread(target=self._work, name="reload", daemon=True)
        self._thread.start()

    def request(self) -> None:
        """Safe in a signal handler."""
        self._asked = True
        self._waker.wake()

    def close(self) -> None:
        self._closed = True
        self._waker.wake()
        self._thread.join(1)
        self._waker.close()

    def _look(self) -> dict[Path, object]:
        return {path: file_version(path) for path in self._files()} if self._files else {}

    def _work(self) -> None:
        while not self._closed:
            self._waker.wait(_LOOK_SECONDS if self._files else NEVER)
            seen = self._look()
            if seen == self._stamps and not self._asked:
                continue
            while self._files and not self._closed:  # an editor may be half way through
                self._waker.wait(_SETTLE_SECONDS)
                before = seen
                seen = self._look()
                if seen == before:
                    break
            self._asked = False
            if not self._closed:
                self._attempt()
            self._stamps = {path: seen.get(path, now) for path, now in self._look().items()}

    def _attempt(self) -> None:
        try:
            self._reload()
        except Exception as error:
            if not self._closed:
                reason = error if isinstance(error, Error) else describe_exception(error)
                log.error("%s\nThe reload failed, so the old panel goes on", reason)

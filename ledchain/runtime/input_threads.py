"""Running the inputs: a thread for each, which starts it again for as long as it fails."""

import random
import socket
import threading
import time
from collections.abc import Iterable
from typing import Any

from ledchain.core.feeds.feed import Feed, FeedTarget
from ledchain.core.feeds.health import InputHealth
from ledchain.core.feeds.spec import InputSpec
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.errors import Error, HardwareError
from ledchain.core.util.messages import describe_exception, printable
from ledchain.core.util.timing import NEVER
from ledchain.core.util.waker import Waker

_FIRST_RETRY = 0.25
_LONGEST_RETRY = 2.0
_STOP_SECONDS = 1.0
_FIRST_READING_SECONDS = 1.0
_CONFIRM_SECONDS = 2.0


def need_packages(specs: Iterable[InputSpec]) -> None:
    for spec in specs:
        if missing := spec.missing_package():
            raise HardwareError(printable(f"input {spec.name} can't start: {missing}"))


class _Worker:
    def __init__(self, spec: InputSpec, host: FeedTarget) -> None:
        self.spec = spec
        self.link = InputHealth(spec.name, spec.sources, host.variables)
        self.declared = host.variables.specs
        self.thread = threading.Thread(target=self._work, name=f"input {spec.name}", daemon=True)
        self._host = host
        self._waker = Waker()
        self.feed = Feed(self.link, host, self._waker, "")
        self._stopped = False
        self._made_from: list[object] | None = None
        self._timed_out_since: float | None = None

    def stop(self) -> None:
        with self._host.variables.lock:
            self._stopped = True
            self.feed.running = False
        self._waker.wake()

    def notice_change(self) -> None:
        """Start afresh if a variable that its options are made from has changed."""
        with self._host.variables.lock:
            if self._made_from not in (None, self._ingredients()):
                self.feed.running = False
        if self.feed.follows_values or not self.feed.running:
            self._waker.wake()

    def keep_timeout(self) -> float:
        """Return the seconds until this must be called again."""
        link = self.link
        timeout = self.spec.timeout
        if not timeout or self._timed_out_since == link.heard_at:
            return NEVER
        with self._host.variables.lock:
            left = link.heard_at + timeout - time.monotonic()
            if left > 0:
                return left
            self._timed_out_since = link.heard_at
            link.fail("silent", f"nothing has come for {timeout:g} s")
        return NEVER

    def _ingredients(self) -> list[object]:
        values = self._host.variables.snapshot()
        return [values.get(name) for name in self.spec.names]

    def _work(self) -> None:
        delay = _FIRST_RETRY
        while not self._stopped:
            began = time.monotonic()
            reason = self._attempt()
            if self._stopped:
                break
            self.link.fail("down", reason)
            delay = _FIRST_RETRY if time.monotonic() - began > _LONGEST_RETRY else delay
            # At random, so that a building's panels don't all call a new broker at one instant.
            self.feed.follows_values = False
            self.feed.wait(delay * random.uniform(0.5, 1))
            delay = min(2 * delay, _LONGEST_RETRY)
        self._waker.close()

    def _attempt(self) -> str:
        """Run the input once, and return why it ended."""
        host = self._host
        try:
            with host.variables.lock:
                if self._stopped:
                    return ""
                self._made_from = self._ingredients()
                parts = [socket.gethostname(), host.spec.path.stem, *map(str, self._made_from)]
                self.feed = Feed(self.link, host, self._waker, "-".join(parts).replace(".", "-"))
                made = self.spec.build(host.variables.latest())
            made.run(self.feed)
        except (OSError, Error) as error:
            return str(error) or type(error).__name__
        except BaseException as error:  # a plugin's fault, which mustn't end its thread
            return describe_exception(error)
        return "its run() returned" if self.feed.running else "its options have changed"


class Inputs:
    def __init__(self, host: FeedTarget) -> None:
        self._host = host
        self._workers: list[_Worker] = []
        self.started = self._closed = False
        self._seen: object = None

    def start(self, spare_written: bool = False) -> None:
        """Start those that aren't running. Wires get a moment, so that no default is shown first.

        With `spare_written`, pins that aren't real leave alone what has been set by hand.
        """
        host = self._host
        running = {worker.spec.name for worker in self._workers}
        new = [_Worker(spec, host) for spec in host.spec.inputs if spec.name not in running]
        self._workers = [*self._workers, *new]
        self.started = True
        spared = set(host.variables.written_at) if spare_written else set()
        for worker in new:
            if worker.spec.wired:
                worker.link.spared = set(spared)
            worker.thread.start()
            if self._closed:  # by another thread, just now
                worker.stop()
        deadline = time.monotonic() + _FIRST_READING_SECONDS
        for link in (worker.link for worker in new if worker.spec.wired):
            while link.state != "down" and link.mapped - link.has_set - spared:
                if time.monotonic() > deadline:
                    return
                time.sleep(0.002)

    def stop_changed(self, new: PanelSpec, new_board: bool) -> set[str]:
        """Before a reload: stop those that can't go on, and return the variables that they set."""
        identities = {spec.name: spec.identity for spec in new.inputs}
        same_bonds = new.bound_variables == self._host.spec.bound_variables

        def goes_on(worker: _Worker) -> bool:
            before = worker.declared
            spec = worker.spec
            follows = worker.feed.follows_values
            names = {*before, *new.variables} if follows else {*spec.sources}
            return (
                identities.get(spec.name) == spec.identity
                and all(before.get(name) == new.variables.get(name) for name in names)
                and (same_bonds or not follows)
                and not (new_board and spec.wired)
            )

        gone = [worker for worker in self._workers if not goes_on(worker)]
        self._stop(gone)
        return {name for worker in gone for name in worker.link.has_set & worker.link.mapped}

    def doubt(self, names: set[str], t: float) -> None:
        """The values of an input that has gone stand only until a new one has had its chance."""
        self._host.variables.doubt(names, t + _CONFIRM_SECONDS)

    def close(self) -> None:
        self._closed = True
        self._stop(self._workers)

    def _stop(self, workers: list[_Worker]) -> None:
        self._workers = [worker for worker in self._workers if worker not in workers]
        for worker in workers:
            worker.stop()
        deadline = time.monotonic() + _STOP_SECONDS
        for worker in workers:
            if worker.thread.is_alive() and worker.thread is not threading.current_thread():
                worker.thread.join(max(deadline - time.monotonic(), 0))

    def poll(self, t: float) -> float:
        """A chore of the loop."""
        seen = self._seen
        self._seen = (self._host.variables.revision, self._host.dimmer)
        wait = NEVER
        for worker in self._workers:
            if seen != self._seen and (worker.spec.names or worker.feed.follows_values):
                worker.notice_change()
            wait = min(wait, worker.keep_timeout())
            worker.link.log_outage()
        return t + wait

    def report(self) -> dict[str, dict[str, Any]]:
        return {w.spec.name: {"type": w.spec.type, **w.link.report()} for w in self._workers}

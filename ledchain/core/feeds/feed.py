"""An input's way into the panel."""

import time
from collections.abc import Iterable, Mapping
from typing import Protocol

from ledchain.core.feeds.health import InputHealth
from ledchain.core.hardware.board import Board, InputPins, Pull
from ledchain.core.hardware.pins import Pin
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.timing import NEVER
from ledchain.core.util.waker import HasFileno, Waker
from ledchain.core.variables.spec import Value, VariableSpec, find_variable
from ledchain.core.variables.store import Variables


class FeedTarget(Protocol):
    """What a feed needs of the running panel."""

    spec: PanelSpec
    variables: Variables
    board: Board

    @property
    def dimmer(self) -> float: ...

    def set_dimmer(self, factor: float) -> None: ...


class Feed:
    """What `Input.run` is handed."""

    def __init__(self, link: InputHealth, host: FeedTarget, waker: Waker, panel_name: str) -> None:
        self.running = True
        """False once `run` should return."""
        self.follows_values = False
        """Set this to have `wait` end early whenever a variable or the dimmer changes."""
        self.panel_name = panel_name
        """The host's name, the file's, and the values that this input's options are made from."""
        self._link = link
        self._host = host
        self._waker = waker

    def set(self, values: Mapping[str, object], *, starting: bool = False) -> None:
        """Change variables together. Text and bytes are read as the variable's type.

        A value that doesn't fit makes its variable unknown, and is counted. `starting` says that
        the values were found so, and haven't just changed: they fire no trigger.
        """
        link = self._link
        variables = self._host.variables
        good: dict[str, Value | None] = {}
        faults = {}
        with variables.lock:
            if not self.running:
                return
            for name, given in values.items():
                spec = find_variable(variables.specs, name)
                if name in link.spared:
                    link.spared.remove(name)
                    continue
                try:
                    value = good[name] = spec.from_external(given)
                    if value is not None and spec.range and not spec.in_range(value):
                        low, high = spec.range
                        faults[name] = f"should be from {low:g} to {high:g}, not {value}"
                except InvalidValue as error:
                    good[name] = None
                    faults[name] = str(error)
            link.heard_at = time.monotonic()
            if good:
                link.updates += 1
                link.has_set.update(good)
                variables.write(good, starting)
        if link.state != "up":
            link.come_up()
        for name, reason in faults.items():
            link.count_bad(name, reason)

    def reject(self, name: str, reason: str) -> None:
        """Make a variable unknown because its value can't be decoded, and count that."""
        self.set({name: None})
        self._link.count_bad(name, reason)

    def warn(self, message: str) -> None:
        """Put something into `status` and, at most once a minute, into the log."""
        self._link.warn(message)

    def connected(self) -> None:
        """Say that the link is up, though no value has come yet."""
        if self._link.state in ("starting", "down"):
            self._link.come_up()

    def wait(
        self,
        seconds: float = NEVER,
        read: Iterable[HasFileno | int] = (),
        write: Iterable[HasFileno | int] = (),
    ) -> bool:
        """Sleep for at most so long, or until a file is ready. Return `running`."""
        if self.running:
            self._waker.wait(seconds, read, write)
        return self.running

    def watch(self, pins: Mapping[Pin, Pull]) -> InputPins:
        """Make the board's pins inputs."""
        return self._host.board.watch(pins)

    @property
    def outages(self) -> int:
        """How often the link has gone down or silent."""
        return self._link.outages

    @property
    def variables(self) -> Mapping[str, VariableSpec]:
        """Every variable of the panel, with its `type`, `labels`, `range` and `timeout`."""
        return self._host.variables.specs

    def values(self) -> dict[str, Value | None]:
        """Every variable's value."""
        return self._host.variables.snapshot()

    def is_free(self, name: str) -> bool:
        """Whether nothing in the panel file sets this variable, or is made from it."""
        return name not in self._host.spec.bound_variables

    @property
    def dimmer(self) -> float:
        """A factor from 0 to 1 on the whole panel's brightness. It can be set."""
        return self._host.dimmer

    @dimmer.setter
    def dimmer(self, factor: float) -> None:
        self._host.set_dimmer(min(max(0.0, factor), 1.0))

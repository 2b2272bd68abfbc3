"""Watching the chains' fault pins, such as a TLC5921's XDOWN, while a panel runs."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from ledchain.core.engine import Engine
from ledchain.core.hardware.board import Board
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.hardware.pins import Pin
from ledchain.core.util.errors import HardwareError
from ledchain.core.util.logs import Throttle, log
from ledchain.core.util.messages import printable
from ledchain.core.util.timing import NEVER
from ledchain.core.variables.events import WriteQueue

_LOOK_SECONDS = 0.5
_MESSAGES = {
    "open": "its fault pin tells of an open LED or a thermal shutdown. Run ledchain selftest",
    "thermal": "its fault pin is low with no LED lit: a thermal shutdown. Cycle the chips' power",
}


class FaultPin:
    """An open-collector output, low for a fault."""

    def __init__(self, board: Board, pin: Pin) -> None:
        self._inverted = pin.inverted
        self._pins = board.watch({pin.plain: "down" if pin.inverted else "up"})

    def is_low(self) -> bool:
        return self._inverted in self._pins.read().values()

    def has_fallen(self) -> bool:
        """Since the last call. Under PWM it is low only in pulses, which a reading can miss."""
        return any(edge.high == self._inverted for edge in self._pins.edges())

    def close(self) -> None:
        self._pins.close()


class _Watch:
    """The state of one chain's fault pin.

    An open LED shows only while it is lit, so a fault stands until it has been lit and good.
    """

    def __init__(self, board: Board, chain: ChainSpec) -> None:
        self.key = _key_of(chain)
        self.state = "ok"
        self.seen_at = NEVER
        self.error: str | None = None
        self._suspects = np.zeros(0, np.bool_)
        self._throttle = Throttle()
        try:
            self.pin: FaultPin | None = FaultPin(board, chain.pins["fault"])
        except HardwareError as error:
            self.pin = None
            self.state = "unknown"
            self._tell(chain, f"its fault pin can't be read: {error}")

    def look(self, chain: ChainSpec, engine: Engine, is_still: bool) -> None:
        if not self.pin:
            return
        fell = self.pin.has_fallen() and not chain.scan  # a row's slow switch makes short pulses
        low = self.pin.is_low() and self.pin.is_low()  # twice, so that no glitch counts
        if not (low or fell or self.state != "ok"):
            return
        sensed = np.concatenate([["fault" in c.output.pins] * c.size for c in chain.chips])
        lit = sensed & (engine.driver.mean_outputs(engine.levels)[chain.span] > 0)
        if low or fell:
            self._suspects = lit if is_still else sensed & engine.routing.used[chain.span]
            dark = low and is_still and not lit.any()
            self.state = "thermal" if dark or self.state == "thermal" else "open"
            self.seen_at = time.monotonic()
            self._tell(chain, _MESSAGES[self.state])
        elif is_still and (self.state == "thermal" or not chain.scan):  # a sample can miss a row
            self._suspects &= ~lit
            if self.state == "thermal" or not self._suspects.any():
                self.state = "ok"
                self.error = None

    def _tell(self, chain: ChainSpec, message: str) -> None:
        error = self.error
        self.error = printable(f"chain {chain.name}: {message}")
        if error != self.error and self._throttle.allows(time.monotonic()):
            log.warning("%s", self.error)


def _key_of(chain: ChainSpec) -> object:
    """The same for two chains whose fault pins tell of the same channels."""
    return chain.name, chain.pins.get("fault"), [(chip.type, chip.count) for chip in chain.chips]


class FaultPins:
    """The fault pins of all the chains. Each is opened when it is first looked at."""

    def __init__(self) -> None:
        self._watches: dict[str, _Watch] = {}
        self._looked_at = -NEVER

    def poll(self, t: float, board: Board, engine: Engine) -> float:
        """Look at the pins if that is due, and return the time at which to call this again."""
        chains = [chain for chain in engine.spec.chains if "fault" in chain.pins]
        if not chains:
            return NEVER
        if t >= self._looked_at + _LOOK_SECONDS:
            if engine.driver.needs_resend:  # what is lit isn't known until the next step
                return NEVER
            for chain in chains:
                if chain.name not in self._watches:
                    self._watches[chain.name] = _Watch(board, chain)
                self._watches[chain.name].look(chain, engine, engine.changed_at <= self._looked_at)
            self._looked_at = t
            self._feed(chains, engine.queue)
        return self._looked_at + _LOOK_SECONDS

    def _feed(self, chains: Sequence[ChainSpec], queue: WriteQueue) -> None:
        values = queue.newest().values
        for name in {chain.fault_variable for chain in chains if chain.fault_variable}:
            states = {self._watches[c.name].state for c in chains if c.fault_variable == name}
            value: bool | None = bool(states & {"open", "thermal"})
            if not value and "unknown" in states:
                value = None
            if value != values[name] or queue.specs[name].timeout:
                queue.write({name: value})

    def report(self) -> dict[str, dict[str, Any]]:
        now = time.monotonic()
        return {
            name: {
                "state": watch.state,
                "seconds_since": None if watch.seen_at == NEVER else round(now - watch.seen_at, 3),
            }
            for name, watch in list(self._watches.items())
        }

    def errors(self) -> list[str]:
        return [watch.error for watch in list(self._watches.values()) if watch.error]

    def keep_only(self, chains: Sequence[ChainSpec]) -> None:
        """Before a reload: let go of the pins that these chains lack, or that never opened."""
        keys = [_key_of(chain) for chain in chains]
        for name, watch in list(self._watches.items()):
            if watch.pin is None or watch.key not in keys:
                del self._watches[name]
                if watch.pin:
                    watch.pin.close()

    def close(self) -> None:
        self.keep_only([])

"""Watching the chains' fault pins, such as a TLC5921's XDOWN, while a panel runs."""

import time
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

_LOOK_SECONDS = 0.5
_MESSAGES = {
    "open": "its fault pin tells of an open LED or a thermal shutdown. Run ledchain selftest",
    "thermal": "its fault pin is low with no LED lit: a thermal shutdown. Cycle the chips' power",
}


class FaultPin:
    """An open-collector output, low for a fault."""

    def __init__(self, board: Board, pin: Pin) -> None:
        self._inverted = pin.inverted
        self._wires = board.watch({pin.plain: "down" if pin.inverted else "up"})

    def is_low(self) -> bool:
        return self._inverted in self._wires.read().values()

    def has_fallen(self) -> bool:
        """Since the last call. Under PWM it is low only in pulses, which a reading can miss."""
        return any(edge.high == self._inverted for edge in self._wires.edges())

    def close(self) -> None:
        self._wires.close()


class _Watch:
    """An open LED shows only while it is lit, so a fault stands until it has been lit and good."""

    def __init__(self, board: Board, chain: ChainSpec) -> None:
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
        lit = sensed & (engine.driver.mean_outputs(engine.scene.levels)[chain.span] > 0)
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


class FaultPins:
    def __init__(self) -> None:
        self._watches: dict[str, _Watch] = {}
        self._looked_at = -NEVER

    def poll(self, t: float, board: Board, chains: tuple[ChainSpec, ...], engine: Engine) -> float:
        """Return the time at which to call it again."""
        chains = tuple(chain for chain in chains if "fault" in chain.pins)
        if chains and t >= self._looked_at + _LOOK_SECONDS:
            for chain in chains:
                if chain.name not in self._watches:
                    self._watches[chain.name] = _Watch(board, chain)
                self._watches[chain.name].look(chain, engine, engine.changed_at <= self._looked_at)
            self._looked_at = t
            self._feed(chains, engine)
        return self._looked_at + _LOOK_SECONDS if chains else NEVER

    def _feed(self, chains: tuple[ChainSpec, ...], engine: Engine) -> None:
        values = engine.variables.snapshot()
        for name in {chain.fault_variable for chain in chains if chain.fault_variable}:
            states = {self._watches[c.name].state for c in chains if c.fault_variable == name}
            value = True if states & {"open", "thermal"} else None if "unknown" in states else False
            if value != values[name] or engine.variables.specs[name].timeout:
                engine.variables.write({name: value})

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

    def close(self) -> None:
        """They are opened again at the next `poll`."""
        watches = self._watches
        self._watches = {}
        for watch in watches.values():
            if watch.pin:
                watch.pin.close()

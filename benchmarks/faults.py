"""A fault at every SPI, GPIO and PWM call in turn, from start-up to exit.

    python -m benchmarks.faults

Each call fails once in one run, and from then on in another. The real loop drives the simulator,
which objects to any broken datasheet rule. A run must recover, or end dark with a clear error.
"""

import logging
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

import ledchain
from ledchain.boards.simulator.board import Simulator
from ledchain.config.load import load
from ledchain.core.util.errors import BrokenRule
from ledchain.runtime.panel import Panel
from ledchain.runtime.running_panel import RunningPanel
from tests.support import PWM, chain, lamps, layer, settings

# A blink and a breath, so that both the picture and the PWM change, with a refresh on the way.
LAYERS = settings(fps=20, refresh=0.1) + lamps(d="u1.0", e="u2.1") + layer("fill", "e")
LAYERS += layer("fill", blink=5) + layer("breathe", None, period=1, low=0.5)
OTHER_BUS = {"name": "b", "spi": "/dev/spidev1.0", "latch": "GPIO5", "blank": "!GPIO6"}
PANELS = {
    "all four chips, PWM": chain(
        "tlc6c598", "tlc6c5912", "tlc5921", "tlc5922", blank=PWM, clear="GPIO22"
    ),
    "TLC5922s, GPIO blank": chain("tlc5922", "tlc5922"),
    "latched by chip select": chain("tlc6c598", "tlc5921", latch="cs"),
    "two chains": chain("tlc6c598") + chain({"name": "u2", "type": "tlc5921"}, **OTHER_BUS),
}
FAULTY_SECONDS = 0.25
SECONDS = 1.6


class Faulty(Simulator):
    """Its call with this number fails, and if it is `lasting`, all later ones on that wire."""

    def __init__(self, chains, number=None, lasting=False):
        super().__init__(chains)
        self.calls = 0
        self._number = number
        self._lasting = lasting
        self._broken = None

    def _call(self, wire):
        self.calls += 1
        if self.calls == self._number:
            self._broken = wire
        if self.calls == self._number or (self._lasting and wire == self._broken):
            raise ledchain.HardwareError(f"can't use {wire}")

    def _drive(self, pin, high_share):
        self._call(str(pin))
        super()._drive(pin, high_share)

    def _transfer(self, device, clock_hz, data):
        self._call(device)
        super()._transfer(device, clock_hz, data)


class VirtualClock:
    time = 0.0

    def now(self):
        self.time += 1e-7
        return self.time

    def sleep(self, seconds):
        self.time += seconds


def run(loaded, board, seconds):
    """The light at the end of the loop if it got there, and the error if there was one."""
    light = None
    try:
        running = RunningPanel(loaded, board)
        running.loop._clock = VirtualClock()
        with Panel(running) as panel:
            panel.run(seconds)
            panel.step(SECONDS + 1)
            light = board.light()
    except BrokenRule:
        raise
    except ledchain.HardwareError as error:
        return light, str(error)
    return light, None


def outcomes(text):
    """How many runs recovered, and how many ended with an error."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "panel.toml")).write_text(text + LAYERS)
        loaded = load(path)
    right, _ = run(loaded, sound := Faulty(loaded.spec.chains), FAULTY_SECONDS)
    assert right.any()
    counts = Counter()
    for number in range(1, sound.calls + 1):
        for lasting in False, True:
            board = Faulty(loaded.spec.chains, number, lasting)
            light, error = run(loaded, board, SECONDS if lasting else FAULTY_SECONDS)
            case = f"call {number}, {'lasting' if lasting else 'once'}: {error}"
            assert not board.light().any(), f"left lit after {case}"
            assert error.startswith("can't use") if error else np.array_equal(light, right), case
            counts["ended dark with an error" if error else "recovered"] += 1
    return counts


def main():
    logging.disable()
    for name, text in PANELS.items():
        print(f"{name}: " + ", ".join(f"{n} {outcome}" for outcome, n in outcomes(text).items()))


if __name__ == "__main__":
    main()

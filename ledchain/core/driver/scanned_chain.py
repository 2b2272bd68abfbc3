"""Driving a chain that has commons or grey levels: each picture becomes a schedule of frames."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ledchain.core.driver.chain_pins import ChainPins
from ledchain.core.driver.chain_state import ChainState
from ledchain.core.driver.packing import ChipGroup, code_type
from ledchain.core.driver.quantize import HALF_LEVEL, Floats, quantizer_for
from ledchain.core.driver.routing import Routing, SlotRouting
from ledchain.core.driver.scan_timing import RowSteps, ScanTiming
from ledchain.core.driver.wire import protocol_for
from ledchain.core.graphics.display import Indexes
from ledchain.core.graphics.frames import Frame
from ledchain.core.hardware.board import Board
from ledchain.core.hardware.chain_spec import ChainSpec, ScanSpec
from ledchain.core.hardware.output import Codes
from ledchain.core.hardware.schedule import Schedule


class _StepEncoder:
    """Turns the levels into one group's codes, for each step of each slot.

    Its arrays have the axes slot, step, chip and channel, or the last of these.
    """

    def __init__(
        self, group: ChipGroup, routing: SlotRouting, grey_bits: int, gamma: float
    ) -> None:
        channels = self._channels = group.channels - routing.first
        self._type = code_type(group.output)
        self._top = group.top_code
        self._by_planes = grey_bits > 1 and self._top == 1
        self._steps = (1 << grey_bits) - 1 if self._by_planes else self._top
        self._gamma = gamma
        self._source = routing.source[:, None, channels]
        self._coder = quantizer_for(
            self._source, routing.gain[:, None, channels], self._steps, gamma
        )
        self._relays = ~routing.led[channels] & (routing.gain[0, channels] > 0)
        self._steady = ~routing.scanned[channels]
        self._selecting = (routing.selecting[:, None, channels] * self._top).astype(self._type)
        self._resting = (routing.resting[channels] * self._top).astype(self._type)

    def dim(self, wanted: Floats, given: Floats, counts: Indexes, division: RowSteps) -> None:
        """Take each channel's wanted share of light, its lit share and its number of cuts."""
        wanted = wanted[self._channels]
        given = given[self._channels]
        left = np.where(wanted > 0, wanted / np.maximum(given, 1e-12), 0.0).clip(0, 1)
        left = np.where(self._relays, 1.0, left ** (1 / self._gamma))
        self._coder.dim(np.broadcast_to(left, self._source.shape))
        steps = np.arange(len(division.lit))[:, None, None]
        self._planes, cuts = np.divmod(steps, max(division.cuts, 1))
        self._in_step = (cuts < counts[self._channels]) | self._relays
        self._dark_steps = len(division.dark)
        self._through_dark = self._relays | (self._steady & (given > 1 - 1e-9))

    def codes(self, levels: Frame) -> Codes:
        whole: Any = self._coder.codes(levels)
        lit = whole
        if self._by_planes:
            on = (levels.take(self._source) >= HALF_LEVEL) * self._steps
            whole = np.where(self._relays, on, whole)
            lit = whole >> self._planes & 1
            whole = whole == self._steps
        steps = [lit * self._in_step + self._selecting]
        steps += [whole * self._through_dark + self._resting] * self._dark_steps
        return np.concatenate(steps, axis=1).astype(self._type, copy=False)


class ScannedChain:
    """A chain whose pins the board's scanner has, from the first `show` until `blank`."""

    def __init__(self, spec: ChainSpec, scan: ScanSpec, routing: Routing, gamma: float) -> None:
        self.spec = spec
        self.wire = protocol_for(spec, routing.used)
        self.state = ChainState(ChainPins(spec))
        self._gamma = gamma
        self._timing = ScanTiming(spec, scan)
        by_slot = SlotRouting(routing, spec.span, max(scan.rows, 1))
        self._encoders = [
            _StepEncoder(group, by_slot, scan.grey_bits, gamma) for group in self.wire.groups
        ]
        self._dimmed = (routing.used & routing.led)[spec.span]
        self._step_seconds: list[float] = []

    def open(self, board: Board, wake: Callable[[], None]) -> None:
        self.state.pins.open(board)
        self.state.scanner = board.scanner(self.spec, wake)

    def dim(self, brightness: Floats) -> None:
        """Take each channel's brightness for the next `show`, and divide the slots to suit."""
        wanted = np.where(self._dimmed, brightness[self.spec.span] ** self._gamma, 0.0)
        shares, places = np.unique(wanted, return_inverse=True)
        steps = self._timing.divide(shares)
        self._step_seconds = steps.lit + steps.dark
        for encoder in self._encoders:
            encoder.dim(wanted, steps.shares[places], steps.cuts_lit[places], steps)

    def mean_outputs(self, levels: Frame) -> Floats:
        """What each of the chain's channels would give, from 0 to 1, for these levels."""
        outputs = np.zeros(self.spec.span.stop)
        shares = np.divide(self._step_seconds, sum(self._step_seconds))
        for encoder, group in zip(self._encoders, self.wire.groups, strict=True):
            by_step = encoder.codes(levels).mean(axis=0) / group.top_code
            outputs[group.channels] = np.tensordot(shares, by_step, 1)
        return outputs[self.spec.span]

    def show(self, levels: Frame, refresh: bool) -> None:
        """Hand the scanner a new schedule. With `refresh` it sends the set-up again too."""
        state = self.state
        by_slot = [encoder.codes(levels) for encoder in self._encoders]
        by_step = [codes.reshape(-1, *codes.shape[2:]) for codes in by_slot]
        if refresh and self.spec.has_setup_frame:
            state.refreshes += 1
        schedule = Schedule(
            frames=self.wire.scan_frames(by_step),
            steps=self._step_seconds,
            dark=self.wire.dark(),
            setup=self.wire.setup([codes[-1] for codes in by_step]),
            setup_id=self.wire.setup_id,
            refreshes=state.refreshes,
        )
        if state.scanner:
            state.scanner.play(schedule)

    def blank(self) -> None:
        """End the scan and take the blank pins high, until the next `show`."""
        try:
            if self.state.scanner:
                self.state.scanner.stop()
        finally:
            self.state.pins.blank()

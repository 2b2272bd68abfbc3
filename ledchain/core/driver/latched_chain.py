"""Driving one chain: start-up, frames, refresh and exit. It knows no chip by name."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

import numpy as np

from ledchain.core.driver.chain_pins import BlankPin, open_line
from ledchain.core.driver.encoding import Encoder, encoder_for
from ledchain.core.driver.packing import Packer, code_type, groups_of
from ledchain.core.driver.quantize import Floats, PwmDimming
from ledchain.core.driver.routing import Routing
from ledchain.core.graphics.frames import Frame
from ledchain.core.hardware.board import Board, Scanner, SetPin, WriteSpi
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.hardware.output import Codes
from ledchain.core.util.errors import HardwareError


class LatchedChain:
    """Call `take_blanks`, `take_bus` and `latch_dark` in that order, then `dim` and `show`."""

    def __init__(self, spec: ChainSpec, routing: Routing, gamma: float) -> None:
        self.spec = spec
        self.scanner: Scanner | None = None
        self._groups = groups = groups_of(spec)
        self._used = [routing.used[group.channels] for group in groups]
        self._encoder = encoder_for(spec, routing, gamma)
        self._packer = Packer(spec, groups, setup=False)
        self._setup_packer = Packer(spec, groups, setup=True) if spec.has_setup_frame else None
        self._shares = {
            pin: PwmDimming(spec, pin, routing, gamma) for pin in spec.blanks if pin.kind == "pwm"
        }
        self._blanks: list[BlankPin] = []
        self._latch: SetPin | None = None
        self._controls: dict[str, SetPin] = {}
        self._write: WriteSpi | None = None
        self._sent = b""
        self._blanks_due = True
        self._dark_for_setup = False
        # True until a whole frame is known to be latched, with the pins as they should be.
        self._needs_resend = True

    def take_blanks(self, board: Board) -> None:
        for pin in self.spec.blanks:
            self._blanks.append(BlankPin(board, pin, self.spec.pwm_period_ns))

    def take_bus(self, board: Board, wake: Callable[[], None]) -> None:
        """Take the other pins. Setting up SPI can move the chip select, so the blanks go first."""
        spec = self.spec
        if spec.latch:
            self._latch = open_line(board, spec.latch, False)
        for name, need in spec.controls.items():
            level = need.running if need.reset is None else need.reset
            self._controls[name] = open_line(board, spec.pins[name], bool(level))
        self._write = board.spi(spec.spi, spec.clock_hz)

    def take_over(self, old: "LatchedChain") -> None:
        """In place of a start: carry on with the pins of a chain that is wired alike."""
        self._blanks = old._blanks
        self._latch = old._latch
        self._controls = old._controls
        self._write = old._write
        same_use = all(map(np.array_equal, self._used, old._used))
        # A set-up register may change only in the dark.
        self._dark_for_setup = old._dark_for_setup or (self.spec.has_setup_frame and not same_use)

    def latch_dark(self) -> None:
        """Latch zeros into every register."""
        self._needs_resend = True
        dark = [np.zeros(each.channels.shape, code_type(each.output)) for each in self._groups]
        self._reset_pins()
        # The running frame goes first: where blank is tied low, it is what ends the random light.
        self._send(self._packer.pack(dark))
        if not any(blank.is_lit for blank in self._blanks):  # if one has failed, zeros will do
            self._send_setup(dark, in_use=False)

    def set_pwm_periods(self) -> None:
        for blank in self._blanks:
            blank.set_period()

    def dim(self, brightness: Floats) -> None:
        """Take each channel's brightness for the next `show`, and divide PWM's share out of it."""
        for blank in self._blanks:
            if share := self._shares.get(blank.pin):
                blank.wanted_ns = share.take_from(brightness)
        self._encoder.dim(brightness)
        self._blanks_due = True

    def mean_outputs(self, levels: Frame) -> Floats:
        """What each of its channels would give, from 0 to 1, if these levels were shown."""
        outputs = self._encoder.outputs(levels)
        for blank in self._blanks:
            if share := self._shares.get(blank.pin):
                outputs[share.channels - self.spec.span.start] *= (
                    blank.wanted_ns / self.spec.pwm_period_ns
                )
        return outputs

    def show(self, levels: Frame, refresh: bool = False) -> None:
        """Send what has changed, or with `refresh` every register."""
        frame = self._encoder.frame(levels)
        was_needs_resend = self._needs_resend
        self._needs_resend = True
        try:
            if self._blanks_due:
                # Dim before the new picture and brighten after it, so that neither flashes.
                for blank in self._blanks:
                    blank.apply_if_darker()
            if was_needs_resend:
                if self._dark_for_setup:
                    self.blank()
                self._reset_pins()
            if was_needs_resend or refresh:
                if self._setup_packer and isinstance(self._encoder, Encoder):
                    self._send_setup(self._encoder.codes(levels), in_use=True)
                self._send(frame)
            elif frame != self._sent:
                self._send(frame)
            if self._blanks_due or was_needs_resend:
                for blank in self._blanks:
                    blank.apply()
                self._blanks_due = False
        except HardwareError:
            if not self._latch:  # the chip select may have latched part of a frame
                with suppress(HardwareError):
                    self.blank()
            raise
        self._needs_resend = self._dark_for_setup = False

    def blank(self) -> None:
        """Take every blank pin high, even if one of them fails."""
        self._needs_resend = True
        with ExitStack() as steps:
            for blank in self._blanks:
                steps.callback(blank.darken)

    def _setup_frame(self, codes: Sequence[Codes], in_use: bool) -> bytes:
        if not self._setup_packer:
            return b""
        return self._setup_packer.pack_setup(codes, [used & in_use for used in self._used])

    def _reset_pins(self) -> None:
        """Put the pins at their running levels, wherever an interrupted frame left them."""
        if self._latch:
            self._latch(False)
        for name, set_line in self._controls.items():
            set_line(bool(self.spec.controls[name].running))

    def _send_setup(self, codes: Sequence[Codes], in_use: bool) -> None:
        if not (frame := self._setup_frame(codes, in_use)):
            return
        moved = [
            (self._controls[name], need)
            for name, need in self.spec.controls.items()
            if need.setup is not None and name in self._controls
        ]
        for set_line, need in moved:
            set_line(bool(need.setup))
        self._send(frame)
        for set_line, need in moved:
            set_line(bool(need.running))

    def _send(self, frame: bytes) -> None:
        if not self._write:  # start-up failed before it got this far
            return
        self._write(frame)
        if latch := self._latch:
            latch(True)
            latch(False)
        self._sent = frame

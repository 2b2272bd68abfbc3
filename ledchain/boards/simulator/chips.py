"""Models of the chips' registers, written from the datasheets and not from the outputs.

A register is an array with a cell for each bit, the one that was shifted in last first. Besides
its value a cell carries flags, which travel with it.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ledchain.core.hardware.chain_spec import ChipSpec
from ledchain.core.util.errors import BrokenRule, HardwareError

Cells = NDArray[np.uint8]
PinLevels = Mapping[str, bool]
"""The level of each pin that has been driven, by its key in the chain."""

VALUE = 1
FROM_POWER_ON = 2
FROM_NOISE = 4


class Register:
    """A shift register and the latch behind it."""

    def __init__(self, length: int) -> None:
        self.shifted: Cells = np.zeros(length, np.uint8)
        self.latched: Cells = np.zeros(length, np.uint8)

    def scramble(self, random: "np.random.Generator", flag: int) -> None:
        cells = random.integers(2, size=(2, self.shifted.size), dtype=np.uint8) | np.uint8(flag)
        self.shifted = cells[0]
        self.latched = cells[1]


def shift(registers: Sequence[Register], cells: Cells) -> Cells:
    """Take cells into registers in a row, and return those that fall out at the far end."""
    stream = np.concatenate([cells, *(register.shifted for register in registers)])
    for register in registers:
        length = register.shifted.size
        register.shifted = stream[:length]
        stream = stream[length:]
    return stream


class ShiftRegisterModel:
    """A run of chips that are just a register, with each channel's highest bit sent first."""

    def __init__(self, name: str, count: int, channels: int, bits: int, max_hz: float) -> None:
        self.name = name
        self.max_hz = max_hz
        self.transparent = False
        self.registers = [Register(count * channels * bits)]
        self._bits = bits

    def selected(self, pins: PinLevels) -> Register:
        """The register that the serial pins are connected to."""
        return self.registers[0]

    def check_clock(self, pins: PinLevels) -> None:
        if self.transparent and pins.get("latch"):
            raise BrokenRule(self.name, "data was clocked while XLAT was high")

    def is_held_clear(self, pins: PinLevels) -> bool:
        return False

    def latch(self, pins: PinLevels, lit: bool) -> None:
        register = self.selected(pins)
        register.latched = register.shifted

    def pin_changed(self, key: str, pins: PinLevels) -> None:
        pass

    def outputs(self) -> NDArray[np.float64]:
        """Each channel's share of the full current, while blank is low."""
        return _numbers(self.registers[0].latched, self._bits)

    def undefined(self) -> bool:
        """Whether an output still depends on what was there at power-on."""
        return bool((self.registers[0].latched & FROM_POWER_ON).any())


def _numbers(cells: Cells, bits: int) -> NDArray[np.float64]:
    weights = 2.0 ** np.arange(bits)
    return np.asarray(((cells & VALUE).reshape(-1, bits) * weights).sum(axis=1) / weights.sum())


class Tlc6c59xModel(ShiftRegisterModel):
    """TLC6C598s or TLC6C5912s, whose CLR pin empties both registers while it is low."""

    def __init__(self, name: str, count: int, channels: int) -> None:
        super().__init__(name, count, channels, 1, 10e6)

    def is_held_clear(self, pins: PinLevels) -> bool:
        return pins.get("clear") is False

    def pin_changed(self, key: str, pins: PinLevels) -> None:
        if key == "clear" and not pins[key]:
            register = self.registers[0]
            register.shifted = np.zeros_like(register.shifted)
            register.latched = register.shifted


class Tlc5921Model(ShiftRegisterModel):
    """TLC5921s, whose latch is transparent."""

    def __init__(self, name: str, count: int) -> None:
        super().__init__(name, count, 16, 1, 20e6)
        self.transparent = True


class Tlc5922Model(ShiftRegisterModel):
    """TLC5922s, whose MODE pin selects the on/off register or the dot correction."""

    def __init__(self, name: str, count: int) -> None:
        super().__init__(name, count, 16, 1, 30e6)
        self.transparent = True
        self._on_off = self.registers[0]
        self._correction = Register(count * 112)
        self.registers.append(self._correction)

    def selected(self, pins: PinLevels) -> Register:
        if "mode" not in pins:
            raise BrokenRule(self.name, "data was clocked or latched before MODE was driven")
        return self._correction if pins["mode"] else self._on_off

    def latch(self, pins: PinLevels, lit: bool) -> None:
        old = self._on_off.latched
        new = self._on_off.shifted
        changed = ((old ^ new) & VALUE).astype(bool) & ~(old & FROM_NOISE).astype(bool)
        if lit and self.selected(pins) is self._on_off and changed.any():
            raise BrokenRule(self.name, "the on/off register changed while BLANK was low")
        super().latch(pins, lit)

    def pin_changed(self, key: str, pins: PinLevels) -> None:
        if key == "mode" and pins.get("latch"):
            raise BrokenRule(self.name, "MODE changed while XLAT was high")

    def outputs(self) -> NDArray[np.float64]:
        return super().outputs() * _numbers(self._correction.latched, 7)

    def undefined(self) -> bool:
        on_off = self._on_off.latched
        correction = self._correction.latched.reshape(-1, 7)
        known_dark = (on_off == 0) | (correction == 0).all(axis=1)
        unknown = (on_off | np.bitwise_or.reduce(correction, axis=1)) & FROM_POWER_ON
        return bool(unknown[~known_dark].any())


class PluginChipModel(ShiftRegisterModel):
    """A chip that is known only by what its plugin says of it."""

    def __init__(self, chip: ChipSpec) -> None:
        facts = chip.output
        self._facts = facts
        self._count = chip.count
        super().__init__(
            chip.name, chip.count, facts.channels, facts.bits_per_channel, facts.max_clock_hz
        )
        self.transparent = facts.transparent_latch
        if facts.register_bits:
            self.registers = [Register(chip.count * facts.register_bits)]

    def outputs(self) -> NDArray[np.float64]:
        as_sent = (self.registers[0].latched & VALUE).reshape(self._count, -1)[:, ::-1]
        light = self._facts.simulate(as_sent.astype(np.uint8))
        if light is None:
            return super().outputs()
        if np.size(light) != self._count * self._facts.channels:
            name = type(self._facts).__name__
            raise HardwareError(
                f"{name}.simulate() should give a level for each channel of each chip"
            )
        return np.asarray(light, np.float64).ravel()


def model_for(chip: ChipSpec) -> ShiftRegisterModel:
    match chip.model:
        case "tlc6c598":
            return Tlc6c59xModel(chip.name, chip.count, 8)
        case "tlc6c5912":
            return Tlc6c59xModel(chip.name, chip.count, 12)
        case "tlc5921":
            return Tlc5921Model(chip.name, chip.count)
        case "tlc5922":
            return Tlc5922Model(chip.name, chip.count)
    return PluginChipModel(chip)

"""Linux's spidev, GPIO character devices and sysfs PWM."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack

from ledchain.boards.linux.gpio import Lines
from ledchain.boards.linux.gpio_inputs import InputLines
from ledchain.boards.linux.pwm import claim_channels
from ledchain.boards.linux.spi import SpiDevice, largest_message, lock_buses
from ledchain.core.driver.packing import frame_bytes
from ledchain.core.hardware.board import InputPins, Pull, Pwm, Scanner, SetPin, WriteSpi
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.hardware.pins import Pin
from ledchain.core.util.errors import HardwareError


class LinuxBoard:
    """The real board, which finds and locks all that the chains need before it touches any pin."""

    def __init__(self, chains: Sequence[ChainSpec], other_pins: Sequence[Pin] = ()) -> None:
        with ExitStack() as held:
            paths = dict.fromkeys(chain.spi for chain in chains)
            self._locks = lock_buses(paths, held)
            self._devices = {path: SpiDevice(path, held) for path in paths}
            for chain in chains:
                _check_length(chain)
            pins = [*other_pins, *(pin for chain in chains for pin in _driven_pins(chain))]
            self._lines = Lines([pin for pin in pins if pin.kind == "gpio"], held)
            self._pwms = claim_channels([pin for pin in pins if pin.kind == "pwm"], held)
            self._held = held.pop_all()

    def line(self, pin: Pin, high: bool) -> SetPin:
        return self._lines.request(pin, high, self._held)

    def pwm(self, pin: Pin, rest_high: bool, period_ns: int) -> Pwm:
        self._pwms[pin].take(rest_high, period_ns)
        return self._pwms[pin]

    def spi(self, device: str, clock_hz: int) -> WriteSpi:
        return self._devices[device].writer(clock_hz)

    def exchange(self, device: str, clock_hz: int, data: bytes) -> bytes:
        return self._devices[device].exchange(clock_hz, data)

    def scanner(self, chain: ChainSpec, wake: Callable[[], None]) -> Scanner:
        # Imported late: these need Linux, and most panels have no use for them.
        from ledchain.boards.linux.scan_process.parent import ScanProcess
        from ledchain.boards.linux.scan_process.port import PinHandles, Write, line_write

        def write_for(pin: Pin, level: bool | None) -> Write:
            high = bool(level) != pin.inverted
            if pin.kind == "gpio":
                return line_write(self._lines.descriptors[pin], high)
            descriptor, duty = self._pwms[pin].holding(high)
            return descriptor, False, duty

        def get_handles() -> PinHandles:
            pulse = (
                [write_for(chain.latch, level) for level in (True, False)] if chain.latch else []
            )
            controls = [(chain.pins[name], need) for name, need in chain.controls.items()]
            return PinHandles(
                spi=self._devices[chain.spi].fileno(),
                clock_hz=chain.clock_hz,
                bufsiz=largest_message(),
                pulse=pulse,
                dark=[write_for(pin, True) for pin in chain.blanks],
                lit=[write_for(pin, False) for pin in chain.blanks],
                setup=[
                    write_for(pin, need.setup) for pin, need in controls if need.setup is not None
                ],
                running=pulse[1:] + [write_for(pin, need.running) for pin, need in controls],
            )

        process = ScanProcess(chain.name, get_handles, self._locks, wake)
        self._held.callback(process.stop)
        return process

    def watch(self, pins: Mapping[Pin, Pull]) -> InputPins:
        return InputLines(pins)

    def reopened(self, chains: Sequence[ChainSpec]) -> "LinuxBoard":
        return LinuxBoard(chains)

    def close(self) -> None:
        self._held.close()


def _driven_pins(chain: ChainSpec) -> list[Pin]:
    latch = [chain.latch] if chain.latch else []
    return [*chain.blanks, *latch, *(chain.pins[name] for name in chain.controls)]


def _check_length(chain: ChainSpec) -> None:
    if not chain.latch and (size := frame_bytes(chain)) > (most := largest_message()):
        raise HardwareError(
            f"chain {chain.name} has frames of {size} bytes, but this kernel's spidev bufsiz "
            f"allows {most}. Add spidev.bufsiz={size + -size % 128} to the kernel's command line, "
            "or latch with a GPIO"
        )

"""A chain's pins as open files, which both processes can drive without a library."""

import fcntl
import os
import struct
import time
from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ledchain.boards.scan_player import TimedTransfer

_SET_LINE_VALUES = 0xC010B40F  # GPIO_V2_LINE_SET_VALUES_IOCTL
_WRITES = 0x80000000 if os.uname().machine.startswith(("mips", "ppc", "sparc")) else 0x40000000
_TRANSFER = struct.Struct("=QQIIHBBBBBB")  # spi_ioc_transfer
_SHORTEST_SLEEP = 20e-6  # any shorter wait would be over before the process woke

Write = tuple[int, bool, bytes]
"""A file, whether it is a GPIO request and not a PWM's duty, and what to give it."""


def line_write(descriptor: int, high: bool) -> Write:
    return descriptor, True, struct.pack("=QQ", high, 1)


class PinHandles(NamedTuple):
    """A chain's open files, and the writes that put its pins in each state."""

    spi: int
    clock_hz: int
    bufsiz: int
    pulse: list[Write]
    """The latch pin's rise and fall. Empty if the chip select latches."""
    dark: list[Write]
    lit: list[Write]
    setup: list[Write]
    running: list[Write]
    """The latch pin low, and the control pins at their running levels."""


def _perform(writes: list[Write]) -> None:
    for descriptor, is_line, data in writes:
        if is_line:
            fcntl.ioctl(descriptor, _SET_LINE_VALUES, data)
        else:
            os.pwrite(descriptor, data, 0)


class FilePort:
    """A `ScanPort` on real pins. Every method raises OSError when it fails."""

    def __init__(self, handles: PinHandles) -> None:
        self._handles = handles

    def now(self) -> float:
        return time.monotonic()

    def wait_until(self, t: float) -> None:
        if (left := t - time.monotonic()) > _SHORTEST_SLEEP:
            time.sleep(left)
        while time.monotonic() < t:
            pass

    def shift(self, frame: bytes) -> None:
        spi = self._handles.spi
        bufsiz = self._handles.bufsiz
        for start in range(0, len(frame), bufsiz):
            os.write(spi, frame[start : start + bufsiz])

    def latch(self) -> None:
        _perform(self._handles.pulse)

    def message(self, transfers: Sequence[TimedTransfer]) -> Callable[[], object]:
        data = array("B", b"".join(frame for frame, _ in transfers))
        address = data.buffer_info()[0]
        hz = self._handles.clock_hz
        argument = bytearray()
        for number, (frame, delay) in enumerate(transfers, 1):
            # On the last transfer, cs_change would mean "stay selected", and so no latch.
            cs_change = number < len(transfers)
            argument += _TRANSFER.pack(address, 0, len(frame), hz, delay, 8, cs_change, 0, 0, 0, 0)
            address += len(frame)
        request = _WRITES | len(argument) << 16 | 0x6B00  # SPI_IOC_MESSAGE

        def send(kept_alive: object = data) -> object:
            return fcntl.ioctl(self._handles.spi, request, argument)

        return send

    def blank(self, dark: bool) -> None:
        _perform(self._handles.dark if dark else self._handles.lit)

    def select_setup(self, setup: bool) -> None:
        _perform(self._handles.setup if setup else self._handles.running)

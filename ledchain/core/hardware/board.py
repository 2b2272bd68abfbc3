"""The contract for boards: what the pins are. Levels are those at the host's pins."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, Protocol

from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.hardware.pins import Pin
from ledchain.core.hardware.schedule import Schedule
from ledchain.core.util.waker import HasFileno

SetPin = Callable[[bool], None]
WriteSpi = Callable[[bytes], None]
Pull = Literal["up", "down", "none", "as-is"]


class Edge(NamedTuple):
    t: float
    """On the monotonic clock."""
    pin: Pin
    high: bool


class InputPins(Protocol):
    """Pins that are inputs."""

    files: list[HasFileno | int]
    """These can be read when there are edges."""
    interval: float
    """How often to `read`, for pins that give no edges."""

    def read(self) -> dict[Pin, bool]: ...

    def edges(self) -> list[Edge]:
        """Those since the last call, the oldest first."""

    def close(self) -> None: ...


class Pwm(Protocol):
    def rest(self) -> None:
        """Hold the pin at its resting level, whatever the period is."""

    def set_period(self, period_ns: int) -> None:
        """Change the period, and rest. The pin may leave its resting level on the way."""

    def set_high_time(self, high_ns: int) -> None: ...


class Scanner(Protocol):
    """Sends one chain's schedule over and over."""

    def play(self, schedule: Schedule) -> None:
        """Go on with this one from the next scan. The first also takes the blank pins low."""

    def check(self) -> None:
        """Raise HardwareError if it has failed. The chain is dark by then."""

    def stop(self) -> None:
        """Give the pins back."""

    def report(self) -> dict[str, Any]:
        """For `status`, from any thread."""


class Board(Protocol):
    """Every method, and everything that they return, raises HardwareError when it fails."""

    def line(self, pin: Pin, high: bool) -> SetPin:
        """Make a GPIO an output, at this level from the first instant."""

    def pwm(self, pin: Pin, rest_high: bool, period_ns: int) -> Pwm:
        """Take a PWM channel, at rest. One that is already running keeps its old period."""

    def spi(self, device: str, clock_hz: int) -> WriteSpi:
        """Set up an SPI device for mode 0, with the most significant bit first."""

    def exchange(self, device: str, clock_hz: int, data: bytes) -> bytes:
        """Send on a device that has been set up, and return what came in on MISO."""

    def scanner(self, chain: ChainSpec, wake: Callable[[], None]) -> Scanner:
        """For a chain whose pins and device have been taken. `wake` is called if it fails."""

    def watch(self, pins: Mapping[Pin, Pull]) -> InputPins:
        """Make GPIOs inputs. It may be called from any thread."""

    def reopened(self, chains: Sequence[ChainSpec]) -> "Board":
        """After `close`: the same board, with other chains on it."""

    def close(self) -> None:
        """Let go of everything, and leave the pins as they are."""

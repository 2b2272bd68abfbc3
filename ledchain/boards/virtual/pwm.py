"""A PWM channel that isn't real: it tells for what share of the time its pin is high."""

from collections.abc import Callable


class VirtualPwm:
    """A PWM channel that calls `drive` with the share of the time for which it is high."""

    def __init__(self, drive: Callable[[float], None], rest_high: bool, period_ns: int) -> None:
        self._drive = drive
        self._rest_high = rest_high
        self.set_period(period_ns)

    def rest(self) -> None:
        self._drive(float(self._rest_high))

    def set_period(self, period_ns: int) -> None:
        self._period_ns = period_ns
        self.rest()

    def set_high_time(self, high_ns: int) -> None:
        self._drive(high_ns / self._period_ns)

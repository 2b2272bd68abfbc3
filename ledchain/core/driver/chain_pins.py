"""G and BLANK pins, which make the chips dark while they are high."""

from ledchain.core.hardware.board import Board, SetPin
from ledchain.core.hardware.pins import Pin


def open_line(board: Board, pin: Pin, high: bool) -> SetPin:
    """An output whose levels are those at the chip, beyond any inverter."""
    set_line = board.line(pin, high != pin.inverted)
    return (lambda level: set_line(not level)) if pin.inverted else set_line


class BlankPin:
    """A blank pin, dark from the moment that it is taken."""

    def __init__(self, board: Board, pin: Pin, period_ns: int) -> None:
        self.pin = pin
        self.wanted_ns = period_ns
        """The lit time in each period that the brightness calls for. A GPIO gives all or none."""
        self._period_ns = period_ns
        self.is_lit = False
        """False once it is known to be dark."""
        self._lit_ns = 0
        self._pwm = board.pwm(pin, not pin.inverted, period_ns) if pin.kind == "pwm" else None
        self._set_line = None if self._pwm else open_line(board, pin, True)

    def set_period(self) -> None:
        """Call this only with zeros latched: a PWM channel may light the LEDs on the way."""
        if self._pwm:
            self._pwm.set_period(self._period_ns)

    def darken(self) -> None:
        self._lit_ns = 0
        if self._pwm:
            self._pwm.rest()
        elif self._set_line:
            self._set_line(True)
        self.is_lit = False

    def apply_if_darker(self) -> None:
        """Go to the wanted time only if that is darker."""
        if self.wanted_ns < self._lit_ns:
            self.apply()

    def apply(self) -> None:
        lit_ns = self.wanted_ns
        if lit_ns == self._lit_ns:
            return
        self.is_lit = True
        if self._pwm:
            self._pwm.set_high_time(lit_ns if self.pin.inverted else self._period_ns - lit_ns)
        elif self._set_line:
            self._set_line(False)
        self._lit_ns = lit_ns

"""TLC6C598 and TLC6C5912: on/off shift registers with open-drain outputs.

RCK latches on its rising edge. They dim by PWM on G, and have no other way to.
"""

from ledchain.core.hookimpl import hookimpl
from ledchain.core.output import ControlPin, Output


class _Tlc6c59x(Output):
    max_clock_hz = 10e6
    # CLR low clears both registers, which TI suggests doing at power-up.
    pins = {"clear": ControlPin(reset=False, running=True)}


class Tlc6c598(_Tlc6c59x):
    """8 on/off channels."""

    channels = 8

    def chained_clock_hz(self) -> float:
        # Inferred: SER OUT changes on the falling edge, so its delay and the next chip's
        # set-up time must fit in half a period.
        return 7.7e6


class Tlc6c5912(_Tlc6c59x):
    """12 on/off channels."""

    channels = 12


@hookimpl
def ledchain_outputs() -> dict[str, type[Output]]:
    return {"tlc6c598": Tlc6c598, "tlc6c5912": Tlc6c5912}

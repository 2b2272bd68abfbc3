"""TLC5921: on/off constant-current sinks, dimmed by PWM on BLANK."""

from typing import Literal

from ledchain.core.hookimpl import hookimpl
from ledchain.core.options import Positive
from ledchain.core.output import ControlPin, Output


class Tlc5921(Output):
    """16 on/off constant-current channels."""

    channels = 16
    max_clock_hz = 20e6
    transparent_latch = True
    pins = {"fault": ControlPin(running=None)}  # XDOWN

    iref_ohms: Positive | None = None
    somode: Literal["low", "high"] = "low"

    def chained_clock_hz(self) -> float:
        # With SOMODE high, SOUT changes on the falling edge and has half a period to settle
        # (inferred).
        return 15e6 if self.somode == "low" else 12.5e6


@hookimpl
def ledchain_outputs() -> dict[str, type[Output]]:
    return {"tlc5921": Tlc5921}

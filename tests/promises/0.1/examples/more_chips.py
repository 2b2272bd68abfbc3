"""The 74HC595 and the TLC5947, added with ledchain's public names alone."""

import ledchain


class Hc595(ledchain.Output):
    """8 on/off channels, QA to QH. Blank is OE, and the latch is RCLK."""

    channels = 8
    max_clock_hz = 4e6  # cautious, so that any maker's part at any supply will do
    pins = {"clear": ledchain.ControlPin(reset=False, running=True)}  # SRCLR


class Tlc5947(ledchain.Output):
    """24 constant-current channels with 4,095 levels each."""

    channels = 24
    bits_per_channel = 12
    max_clock_hz = 30e6
    pwm_blank = False  # BLANK restarts the chip's own PWM

    def chained_clock_hz(self) -> float:
        return 15e6


@ledchain.hookimpl
def ledchain_outputs() -> dict[str, type[ledchain.Output]]:
    return {"74hc595": Hc595, "tlc5947": Tlc5947}

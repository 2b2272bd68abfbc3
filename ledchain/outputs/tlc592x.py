"""What the TLC5921 and TLC5922 share: a package, and constant-current outputs."""

import numpy as np

from ledchain.core.hardware.ratings import Ratings

PIN_NAMES = {"data": "SIN", "clock": "SCLK", "out": "SOUT", "latch": "XLAT", "blank": "BLANK"}


def shared_ratings(set_amps: float | None) -> Ratings:
    return Ratings(
        constant_current=True,
        set_amps=set_amps,
        max_amps=0.08,
        headroom_volts=1.0,  # at which the current is specified
        max_supply_volts=17,
        ambient_celsius=(-20, 85),
        high_share=0.8,
        # The TLC5921's highest, with all outputs on. Inferred for the TLC5922.
        vcc_amps=float(np.interp(set_amps or 0, [0.04, 0.08], [0.02, 0.05])),
        max_watts=3.9,
        watts_per_degree=0.0314,
    )

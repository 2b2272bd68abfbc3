"""What the views share: how light looks to the eye, and which segment goes where."""

import numpy as np

from ledchain.boards.simulator.board import Light, light_on
from ledchain.core import segments
from ledchain.core.display import Display, Indexes

_SCREEN_GAMMA = 2.2
NO_LED = -1


def glow(display: Display, light: Light) -> Light:
    """Each LED's colour on a screen, from 0 to 1, with a row for each LED in frame order."""
    seen = light_on(display, light) ** (1 / _SCREEN_GAMMA)
    if display.color:
        return np.asarray(seen.reshape(-1, 3))
    return np.asarray(seen.reshape(-1, 1) * np.array(display.tint) / 255)


def led_numbers(display: Display) -> Indexes:
    """Height x width: each LED's row in `glow`, or NO_LED."""
    numbers = np.arange(display.fitted.size).reshape(display.fitted.shape)
    return np.where(display.fitted, numbers, NO_LED)


def segment_cells(display: Display, plan: list[str]) -> Indexes:
    """Lay digits out as cells that hold LED numbers.

    `plan` draws one digit with the letters a to g, "." for its dot and ":" for its colon.
    """
    rows = {name: row for row, name in enumerate(segments.NAMES[:7])}
    rows |= {".": segments.DP, ":": segments.COLON}
    cells = np.array([[rows.get(char, NO_LED) for char in line] for line in plan])
    numbers = np.vstack([led_numbers(display), np.full(display.fitted.shape[1], NO_LED)])
    return np.hstack([digit[cells] for digit in numbers.T])

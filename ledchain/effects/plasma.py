import math

import numpy as np

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.effect import Effect
from ledchain.core.graphics.frames import Frame
from ledchain.core.util.options import Positive
from ledchain.effects.common.geometry import from_centre
from ledchain.effects.common.palettes import Palette, named, painted


class Plasma(Effect):
    """Slow waves of colour that melt into each other."""

    works_on = ("matrix", "lamp")

    period: Positive = 8.0
    """Seconds until it repeats."""
    size: Positive = 16.0
    """The length of a wave, in LEDs."""
    palette: Palette = named("sunset")

    def draw(self, canvas: Canvas, t: float) -> Frame:
        x, y = (axis * math.tau / self.size for axis in from_centre(canvas))
        turn = t / self.period % 1 * math.tau
        ring = np.hypot(x + 3 * math.sin(turn), y + 2 * math.cos(turn))
        waves = np.sin(0.6 * x + turn)
        waves += np.sin(0.8 * y - 2 * turn)
        waves += np.sin(0.4 * (x - y) + 2 * turn)
        waves += np.sin(ring - 3 * turn)
        return painted(0.5 + 0.5 * np.sin(0.65 * waves), self.palette, canvas)

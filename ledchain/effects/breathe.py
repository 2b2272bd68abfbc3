import math

from ledchain.core.graphics.effect import DimmingEffect
from ledchain.core.util.options import Level, Positive


class Breathe(DimmingEffect):
    """A smooth swell from low to high and back, over and over."""

    period: Positive = 4.0
    """Seconds for each breath."""
    low: Level = 0.0
    high: Level = 1.0

    def brightness(self, t: float) -> float:
        swell = (1 - math.cos(t / self.period % 1 * math.tau)) / 2
        return self.low + (self.high - self.low) * swell

import numpy as np

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.effect import DimmingEffect
from ledchain.core.util.options import Level
from ledchain.effects.common.noise import Seeded
from ledchain.effects.common.quantities import Speed


class Flicker(Seeded, DimmingEffect):
    """The unsteady light of a candle."""

    low: Level = 0.4
    high: Level = 1.0
    speed: Speed = 1.0
    """A multiple of the natural pace."""

    def start(self, canvas: Canvas) -> None:
        self._start_noise(canvas)

    def brightness(self, t: float) -> float:
        draught, flutter = self._smooth_noise(t * self.speed * np.array([2.5, 11]), np.arange(2.0))
        return float(self.low + (self.high - self.low) * (0.6 * draught + 0.4 * flutter))

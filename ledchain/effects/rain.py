import numpy as np

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.effect import Effect
from ledchain.core.graphics.frames import Direction, Frame, facing_left, tinted
from ledchain.core.util.colors import WHITE, Color
from ledchain.core.util.options import Level, Positive
from ledchain.effects.common.noise import Seeded
from ledchain.effects.common.palettes import as_bytes
from ledchain.effects.common.quantities import Speed


class Rain(Seeded, Effect):
    """Falling drops with trails. Going up, bubbles for a washer's rinse."""

    works_on = ("matrix",)

    density: Level = 0.5
    speed: Speed = 9.0
    """LEDs a second. Each column is a little quicker or slower."""
    tail: Positive = 4.0
    """A trail's length in LEDs."""
    direction: Direction = "down"
    color: Color = WHITE

    def start(self, canvas: Canvas) -> None:
        self._start_noise(canvas)

    def draw(self, canvas: Canvas, t: float) -> Frame:
        levels = np.zeros((canvas.height, canvas.width))
        ahead = facing_left(levels, self.direction)
        lanes = np.arange(ahead.shape[0])[:, None]
        pitch = 2 * self.tail + 2
        moved = t * self.speed * (0.6 + 0.8 * self._noise(0, lanes)) + pitch * self._noise(1, lanes)
        drops, behind = np.divmod(np.arange(ahead.shape[1]) + moved, pitch)
        falling = self._noise(2, lanes, drops.astype(np.int64)) < self.density
        ahead[:] = np.minimum(behind, 1 - (behind - 1.5) / self.tail) * falling
        return tinted(as_bytes(levels), self.color)

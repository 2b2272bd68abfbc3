import numpy as np

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.effect import Effect
from ledchain.core.graphics.frames import Frame
from ledchain.core.util.options import Level
from ledchain.effects.common.noise import Seeded
from ledchain.effects.common.palettes import Palette, named, painted
from ledchain.effects.common.quantities import Speed


class Fire(Seeded, Effect):
    """Flames that rise from the bottom. On a single row, a bed of embers."""

    works_on = ("matrix", "lamp")

    height: Level = 0.75
    """How far up the flames reach."""
    speed: Speed = 1.0
    """A multiple of the natural pace."""
    palette: Palette = named("fire")

    def start(self, canvas: Canvas) -> None:
        self._start_noise(canvas)

    def draw(self, canvas: Canvas, t: float) -> Frame:
        size = max(canvas.height, 6)
        x = np.arange(canvas.width)[None] / size
        up = ((np.arange(canvas.height)[::-1] + 0.5) / canvas.height)[:, None]
        rise = t * self.speed
        tongues = self._smooth_noise(x * 4, up * 1.6 - rise * 2.6)
        detail = self._smooth_noise(x * 7, up * 3.5 - rise * 6.5, stream=1)
        fuel = 0.62 * tongues + 0.38 * detail
        heat = 0.45 + 0.75 * fuel - up * (1.5 - 0.7 * fuel) * 0.75 / max(self.height, 0.01)
        return painted(heat, self.palette, canvas)

import numpy as np

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.effect import Effect
from ledchain.core.graphics.frames import Frame, tinted
from ledchain.core.util.colors import WHITE, Color
from ledchain.core.util.options import Level, Positive
from ledchain.effects.common.noise import Seeded
from ledchain.effects.common.palettes import Palette, as_bytes, painted


class Twinkle(Seeded, Effect):
    """Stars that swell and fade at random."""

    density: Level = 0.3
    """The share of the LEDs that are twinkling at any time."""
    period: Positive = 1.5
    """Seconds for one twinkle."""
    color: Color = WHITE
    palette: Palette | None = None
    """In place of `color`: each star takes a colour from this."""

    def start(self, canvas: Canvas) -> None:
        self._start_noise(canvas)

    def draw(self, canvas: Canvas, t: float) -> Frame:
        leds = np.arange(canvas.height * canvas.width).reshape(canvas.height, canvas.width)
        turns, phase = np.divmod(t / self.period + self._noise(0, leds), 1)
        luck = self._noise(1, leds, turns.astype(np.int64))
        levels = np.sin(np.pi * phase) * (luck < self.density)
        if not (self.palette and canvas.color):
            return tinted(as_bytes(levels), self.color)
        colors = painted(luck / max(self.density, 1e-9), self.palette, canvas)
        return np.asarray(colors * levels[:, :, None] + 0.5, np.uint8)

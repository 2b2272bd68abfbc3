import numpy as np

from ledchain.core.canvas import Canvas
from ledchain.core.colors import WHITE, Color
from ledchain.core.effect import Effect
from ledchain.core.frames import Frame, tinted, to_byte
from ledchain.core.options import Level
from ledchain.core.timing import NEVER


class Fill(Effect):
    """Every LED at one level or colour."""

    level: Level = 1.0
    color: Color = WHITE

    def draw(self, canvas: Canvas, t: float) -> Frame:
        frame = np.full((canvas.height, canvas.width), to_byte(self.level), np.uint8)
        return tinted(frame, self.color)

    def next_change(self, t: float) -> float:
        return NEVER

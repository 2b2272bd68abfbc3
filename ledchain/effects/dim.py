from ledchain.core.graphics.effect import DimmingEffect
from ledchain.core.util.options import Level
from ledchain.core.util.timing import NEVER


class Dim(DimmingEffect):
    """A steady share of the brightness."""

    level: Level = 0.5

    def brightness(self, t: float) -> float:
        return self.level

    def next_change(self, t: float) -> float:
        return NEVER

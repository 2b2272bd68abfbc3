from ledchain.core.effect import DimmingEffect
from ledchain.core.options import Level
from ledchain.core.timing import NEVER


class Dim(DimmingEffect):
    """A steady share of the brightness."""

    level: Level = 0.5

    def brightness(self, t: float) -> float:
        return self.level

    def next_change(self, t: float) -> float:
        return NEVER

"""The base of the effects that show a value within a range."""

from collections.abc import Iterable

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.effect import Effect
from ledchain.core.util.errors import IncompatibleOptions


class Gauge(Effect):
    value: float
    min: float = 0.0
    """The value that shows as empty."""
    max: float = 1.0
    """The value that shows as full."""

    def check(self, canvas: Canvas) -> Iterable[str]:
        self._share(self.value)
        return ()

    def _share(self, value: float) -> float:
        """How full a value is, from 0 to 1."""
        if self.max == self.min:
            raise IncompatibleOptions("min and max should differ", "min", "max")
        return min(max((value / 2 - self.min / 2) / (self.max / 2 - self.min / 2), 0.0), 1.0)

    def _lit(self, value: float, count: int) -> int:
        """How many of so many LEDs a value lights, to the nearest."""
        return int(self._share(value) * count + 0.5 + 1e-9)

import datetime
from typing import Any, Literal

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.frames import Frame
from ledchain.core.util.timing import NEVER
from ledchain.effects.common.times import TimeFace

_LOCAL_TIME: Any = "{now:%H:%M:%S}"


class Clock(TimeFace):
    """The time of day."""

    time: datetime.time = _LOCAL_TIME
    """To show another time than the local one, as from a variable that holds `"07:30"`."""
    hours: Literal[12, 24] = 24
    seconds: bool = False
    flash: bool = False
    """Whether the colon flashes, a second on and a second off."""

    def _widest(self) -> str:
        return "00:00:00" if self.seconds else "00:00"

    def draw(self, canvas: Canvas, t: float) -> Frame:
        hour = self.time.hour
        second = self.time.second
        text = f"{hour:02d}" if self.hours == 24 else str((hour - 1) % 12 + 1)
        text += f":{self.time.minute:02d}" + f":{second:02d}" * self.seconds
        strip = self._time_strip(canvas, text, colons=not (self.flash and second % 2))
        return self._whole_or_dashes(canvas, strip)

    def next_change(self, t: float) -> float:
        return NEVER

"""The base of the effects that show a time."""

from abc import abstractmethod
from collections.abc import Iterator

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.frames import Frame
from ledchain.core.graphics.segments import COLON, DP
from ledchain.core.util.messages import format_value
from ledchain.effects.common.lettering import Lettered


class TimeFace(Lettered):
    @abstractmethod
    def _widest(self) -> str:
        """The longest time that it will show."""

    def _time_strip(self, canvas: Canvas, text: str, colons: bool = True) -> Frame:
        """With no font given, the small one serves where the usual one is too wide."""
        font = self.font
        if not font and self._set(canvas, self._widest()).shape[1] > canvas.width:
            font = "3x5"
        strip = canvas.text(text, font, self.font_size).copy()
        if canvas.kind == "digits":
            wired = canvas.fitted[COLON, -strip.shape[1] :]
            if wired.size == strip.shape[1]:  # a dot stands in for a colon that isn't wired
                strip[DP] |= strip[COLON] * ~wired
            strip[DP:] *= colons
        elif not colons:
            for place in (place for place, char in enumerate(text) if char == ":"):
                start, end = (
                    canvas.text(text[:n], font, self.font_size).shape[1] for n in (place, place + 1)
                )
                strip[:, start:end] = 0
        return strip

    def check(self, canvas: Canvas) -> Iterator[str]:
        widest = self._widest()
        if self._time_strip(canvas, widest).shape[1] > canvas.width:
            yield f"{format_value(widest)} doesn't fit, so it will show as dashes. Use a wider display"
        elif canvas.kind == "matrix":
            yield from self._check_text(canvas, widest)

import unicodedata
from collections.abc import Iterator

from pydantic import NonNegativeInt

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.frames import Frame
from ledchain.core.util.options import Positive
from ledchain.core.util.timing import NEVER, NUDGE, next_tick, ticks
from ledchain.effects.common.lettering import Lettered
from ledchain.effects.common.quantities import Pause


class Typewriter(Lettered):
    """Text that appears letter by letter, and moves left when it runs out of room."""

    text: str
    speed: Positive = 6.0
    """Characters a second."""
    pause: Pause = 2.0
    """Seconds for which the whole text stays before it starts again."""
    cursor: str = "_"
    """What follows the text while it is being typed."""
    repeat: NonNegativeInt = 0
    """So many times, and then the text stays. 0 is for ever."""

    def check(self, canvas: Canvas) -> Iterator[str]:
        return self._check_text(canvas, self.text + self.cursor)

    def start(self, canvas: Canvas) -> None:
        self._given: str | None = None

    def draw(self, canvas: Canvas, t: float) -> Frame:
        if self.text != self._given:  # a new text is typed from its start
            self._since = 0.0 if self._given is None else t
            self._given = self.text
            self._letters = unicodedata.normalize("NFC", self.text)
        count = len(self._letters)
        cycle = (count + 1) / self.speed + self.pause
        rounds = (t - self._since + NUDGE) // cycle
        if self.repeat:
            rounds = min(rounds, self.repeat - 1)
        began = self._since + rounds * cycle
        typed = min(max(ticks(t - began, self.speed), 0), count)
        if typed < count:
            self._next = began + next_tick(t - began, self.speed)
        else:
            self._next = NEVER if rounds == self.repeat - 1 else began + cycle
        # No more than this can show, even where a dot and a colon share each digit.
        tail = self._letters[max(typed - 3 * canvas.width, 0) : typed]
        strip = self._set(canvas, tail + self.cursor * (typed < count))
        return self._framed(canvas, strip, "left" if strip.shape[1] <= canvas.width else "right")

    def plays_once(self) -> bool:
        return self.repeat > 0

    def next_change(self, t: float) -> float:
        return self._next

from collections.abc import Iterator
from typing import Literal

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.frames import Align, Frame, tinted
from ledchain.core.util.messages import format_value
from ledchain.core.util.timing import NEVER, in_sequence, next_tick, ticks
from ledchain.effects.common.lettering import Lettered
from ledchain.effects.common.marquee import Marquee, reading_speed, same_message
from ledchain.effects.common.quantities import Gap, Pause, Speed


class Text(Lettered):
    """Text that stands still if it fits."""

    text: str
    align: Align | None = None
    """By default right on digits, and in the centre on a matrix."""
    overflow: Literal["clip", "scroll", "bounce", "dashes"] | None = None
    """What to do with text that is too wide. By default dashes on digits, and clip on a matrix."""
    speed: Speed | None = None
    """Of a scroll or bounce: by default 20 columns, or 4 digits, a second."""
    pause: Pause = 1.0
    """Seconds of rest at the start of a scroll, and at each end of a bounce."""
    gap: Gap | None = None
    """Between the end of a scroll and its start. By default half the display."""

    def check(self, canvas: Canvas) -> Iterator[str]:
        strip = self._set(canvas, self.text)
        yield from self._check_text(canvas, self.text)
        yield from self._check_marks(canvas, strip, self.align)
        if strip.shape[1] > canvas.width and not self.overflow:
            on_digits = canvas.kind == "digits"
            yield (
                f"{format_value(self.text)} needs {strip.shape[1]} {'digits' if on_digits else 'columns'} "
                f"and has {canvas.width}, so it will "
                f"{'show as dashes' if on_digits else 'be cut off'}. "
                'Shorten it, or set overflow = "scroll"'
            )

    def start(self, canvas: Canvas) -> None:
        self._marquee: Marquee | None = None
        self._bounce_since: float | None = None
        self._message = self.text
        self._changed_at: float | None = 0.0

    def options_changed(self, canvas: Canvas, t: float) -> None:
        self._changed_at = t

    def draw(self, canvas: Canvas, t: float) -> Frame:
        if self._changed_at is not None:
            self._lay_out(canvas, self._changed_at)
            self._changed_at = None
        if self._marquee:
            return tinted(self._marquee.frame(t), self.color)
        if self._bounce_since is not None:
            start, self._next = self._bounce(t - self._bounce_since, canvas)
            self._next += self._bounce_since
            return tinted(self._picture[:, start : start + canvas.width], self.color)
        return self._picture

    def _lay_out(self, canvas: Canvas, t: float) -> None:
        strip = canvas.text(self.text, self.font, self.font_size)
        before = self._marquee
        since = self._bounce_since
        message = self._message
        self._marquee = None
        self._bounce_since = None
        self._message = self.text
        self._next = NEVER
        if strip.shape[1] <= canvas.width:
            self._picture = self._framed(canvas, strip, self.align)
            return
        overflow = self.overflow or ("dashes" if canvas.kind == "digits" else "clip")
        speed = self._speed = reading_speed(self.speed, canvas)
        if overflow == "dashes":
            self._picture = self._dashes(canvas)
            return
        if overflow == "clip" or not speed:
            self._picture = self._framed(canvas, strip, self.align)
            return
        carries_on = same_message(message, self.text)
        self._picture = strip
        if overflow == "bounce":
            self._bounce_since = since if carries_on and since is not None else t
            return
        gap = max(canvas.width // 2, 1) if self.gap is None else self.gap
        self._marquee = Marquee(strip, canvas, "left", speed=speed, pause=self.pause, gap=gap)
        if before and carries_on:
            self._marquee.carry_on_from(before, t)
        else:
            self._marquee.start(t, at_rest=True)

    def _bounce(self, t: float, canvas: Canvas) -> tuple[int, float]:
        """The first column that shows, and when that may change."""
        spare = self._picture.shape[1] - canvas.width
        moving = spare / self._speed
        leg = self.pause + moving
        step, end = in_sequence(t, [self.pause, leg, leg + self.pause, 2 * leg])
        if step % 2 == 0:
            return spare if step else 0, end
        began = end - moving
        moved = min(max(ticks(t - began, self._speed), 0), spare)
        return moved if step == 1 else spare - moved, began + next_tick(t - began, self._speed)

    def next_change(self, t: float) -> float:
        return self._marquee.due if self._marquee else self._next

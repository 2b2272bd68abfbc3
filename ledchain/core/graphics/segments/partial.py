"""Text on digits that lack some segments, such as a leading digit that can show only 1."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledchain.core.graphics.frames import Frame
from ledchain.core.graphics.segments import COLON, DP
from ledchain.core.graphics.segments.alphabet import Alphabet
from ledchain.core.util.messages import format_value

_NO_GLYPH = "\0"


class _Losses(NamedTuple):
    """What a frame of text would lose on the display. Places count digits from 0."""

    chars: str
    """One for each digit."""
    zeros: list[int]
    """The leading zeros that go dark."""
    glyphs: list[int]
    """The other places whose character lacks a segment."""
    points: list[int]
    """The places whose decimal point isn't wired."""


class PartialDigits:
    """A row of digits with segments or dots missing, on which no character may pass for another.

    A frame is read back as a viewer would read it, so the text may stand anywhere in it. The `text`
    that goes with a frame tells which glyphs to look for, and whether a 5 is an S.
    """

    def __init__(self, alphabet: Alphabet, fitted: NDArray[np.bool_]) -> None:
        self.gave_dashes = False
        """Whether the last frame of `guard` was dashes."""
        self._alphabet = alphabet
        self._missing = ~fitted
        self._missing[COLON] = False  # a time reads the same without its colon
        self._chars_by_shape = lru_cache(maxsize=1)(alphabet.chars_by_shape)
        self._plugin_chars: set[str] = set()

    def still(self, frame: Frame, text: str) -> Frame | None:
        """The frame without the leading zeros that can't show, or None if the text doesn't fit."""
        losses = self._losses(frame, text)
        if losses is None:
            return frame
        if losses.glyphs or losses.points:
            return None
        return _darkened(frame, losses.zeros)

    def moving(self, frame: Frame, text: str) -> Frame:
        """A frame of passing text. A character is dark while it is on a digit that can't show it.

        A number that has lost its decimal point is dashes.
        """
        losses = self._losses(frame, text)
        if losses is None:
            return frame
        frame = _darkened(frame, losses.zeros + losses.glyphs)
        for point in losses.points:
            start = len(losses.chars[:point].rstrip("0123456789"))
            stop = len(losses.chars) - len(losses.chars[point + 1 :].lstrip("0123456789"))
            frame[:, start:stop] = self._alphabet.strip("-")
        return frame

    def fault(self, frame: Frame, text: str) -> str | None:
        """Why `still` says that the text doesn't fit, or None if it fits."""
        losses = self._losses(frame, text)
        if losses and losses.glyphs:
            place = losses.glyphs[0]
            return f"digit {place} (from 0) lacks a segment of {format_value(losses.chars[place])}"
        if losses and losses.points:
            return f"no decimal point is wired after digit {losses.points[0]} (from 0)"
        return None

    def note(self, text: str) -> None:
        """Remember the characters that a plugin has set, for `guard` to look for."""
        self._plugin_chars.update(self._alphabet.spell(text))

    def guard(self, frame: Frame) -> Frame:
        """An effect's frame, or dashes if the text that it has from `canvas.text` doesn't fit."""
        if not self._plugin_chars:
            return frame
        fitting = self.still(frame, "".join(sorted(self._plugin_chars)))
        self.gave_dashes = fitting is None
        if fitting is not None:
            return fitting
        dashes = np.zeros_like(frame)
        dashes[self._alphabet.strip("-" * frame.shape[1]) > 0] = frame.max(axis=(0, 1))
        return dashes

    def _losses(self, frame: Frame, text: str) -> _Losses | None:
        """None if every lit segment has an LED."""
        lit = np.asarray(frame.any(axis=2) if frame.ndim == 3 else frame > 0)
        lost = lit & self._missing
        if not lost.any():
            return None
        by_shape = self._chars_by_shape(text)
        chars = "".join(by_shape.get(column.tobytes(), _NO_GLYPH) for column in lit[:DP].T)
        losses = _Losses(chars, [], [], [])
        marks = lit[DP] | lit[COLON]
        for place in np.flatnonzero(lost[:DP].any(axis=0)).tolist():
            if zeros := _leading_zeros(chars, marks, place):
                losses.zeros.extend(zeros)
            elif chars[place] != _NO_GLYPH:
                losses.glyphs.append(place)
        for place in np.flatnonzero(lost[DP]).tolist():
            if chars[place] in "0123456789 +-" and chars[place + 1 : place + 2].isdigit():
                losses.points.append(place)
        return losses


def _leading_zeros(chars: str, marks: NDArray[np.bool_], place: int) -> range:
    """The zeros from a number's start up to this place. It is empty unless that is a leading 0."""
    if chars[place] != "0" or not chars[place + 1 : place + 2].isdigit():
        return range(0)
    start = len(chars[:place].rstrip("0"))
    is_inside_number = start and (chars[start - 1].isdigit() or marks[start - 1])
    if is_inside_number or marks[start:place].any():
        return range(0)
    return range(start, place + 1)


def _darkened(frame: Frame, places: list[int]) -> Frame:
    """A copy in which these digits keep only their dot and colon."""
    frame = frame.copy()
    frame[:DP, places] = 0
    return frame

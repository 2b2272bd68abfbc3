"""Where segments are on a digit, for whatever moves over them."""

import numpy as np
from numpy.typing import NDArray

from ledchain.core.graphics.frames import Frame
from ledchain.core.graphics.segments import parts_of

Names = tuple[str, ...]

_BY_DEPTH = ("a", "b f h j k", "g colon", "c e l m n", "d dp")
DEPTHS = len(_BY_DEPTH)
_HALF_A_DIGIT_DOWN = {"a": "g", "g": "d", "f": "e", "b": "c", "j": "m"}
_HALVES_TO_CLEAR = 3


def _rows(segment: str, names: Names) -> list[int]:
    return [names.index(part) for part in parts_of(segment, names)]


def depths(names: Names) -> NDArray[np.intp]:
    """How far down each segment is, from 0 for the top bar."""
    result = np.zeros(len(names), np.intp)
    for depth, segments in enumerate(_BY_DEPTH):
        for segment in segments.split():
            result[_rows(segment, names)] = depth
    return result


def rolled(old: Frame, new: Frame, names: Names, progress: float, down: bool) -> Frame:
    """Digits on a drum, which turns half a digit at a time."""
    moved = int(progress * _HALVES_TO_CLEAR + 0.5)
    leaving = _shifted(old, names, moved, down)
    return np.maximum(leaving, _shifted(new, names, _HALVES_TO_CLEAR - moved, not down))


def _shifted(frame: Frame, names: Names, halves: int, down: bool) -> Frame:
    for _ in range(halves):
        before = frame
        frame = np.zeros_like(frame)
        for upper, lower in _HALF_A_DIGIT_DOWN.items():
            source = _rows(upper if down else lower, names)
            target = _rows(lower if down else upper, names)
            if source:
                frame[target] = before[source].max(axis=0)
    return frame


def outline(names: Names, width: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows and columns of the segments round a row of digits, clockwise from the top left."""
    last = width - 1
    path = [(row, digit) for digit in range(width) for row in _rows("a", names)]
    path += [(names.index(name), last) for name in "bc"]
    path += [(row, digit) for digit in range(last, -1, -1) for row in _rows("d", names)[::-1]]
    path += [(names.index(name), 0) for name in "ef"]
    rows, columns = np.array(path, np.intp).T
    return rows, columns

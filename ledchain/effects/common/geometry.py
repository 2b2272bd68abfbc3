"""Where each LED is on a canvas."""

import numpy as np
from numpy.typing import NDArray

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.display import Indexes
from ledchain.core.graphics.frames import Direction
from ledchain.core.graphics.segments.geometry import outline
from ledchain.core.util.errors import IncompatibleOptions


def along(canvas: Canvas, direction: Direction | None) -> tuple[Indexes, int]:
    """Each LED's place in a direction, counted from 0, and the number of places.

    The default is to the right, or up on a single column. Digits have only left and right.
    """
    upright = canvas.width == 1 and canvas.kind == "matrix"
    direction = direction or ("up" if upright else "right")
    refuse_vertical_digits(canvas, direction)
    rows, columns = np.indices((canvas.height, canvas.width))
    is_vertical = direction in ("up", "down")
    places = rows if is_vertical else columns
    count = canvas.height if is_vertical else canvas.width
    if direction in ("left", "up"):
        places = count - 1 - places
    return places, count


def refuse_vertical_digits(canvas: Canvas, direction: Direction | None) -> None:
    if canvas.kind == "digits" and direction in ("up", "down"):
        raise IncompatibleOptions('direction can be only "left" or "right"', "direction")


def from_centre(canvas: Canvas) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each LED's x and y from the middle."""
    y, x = np.indices((canvas.height, canvas.width), np.float64)
    return x - (canvas.width - 1) / 2, y - (canvas.height - 1) / 2


def border(canvas: Canvas) -> tuple[Indexes, Indexes]:
    """The rows and columns round the edge, clockwise from the top left."""
    if canvas.kind == "digits":
        return outline(canvas.segments, canvas.width)
    numbers = np.arange(canvas.height * canvas.width).reshape(canvas.height, canvas.width)
    sides = [numbers[0], numbers[1:, -1], numbers[-1, -2::-1], numbers[-2:0:-1, 0]]
    path = np.concatenate(sides) if min(numbers.shape) > 1 else numbers.ravel()
    return path // canvas.width, path % canvas.width

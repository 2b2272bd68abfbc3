"""The shapes of LEDs in a picture."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ledchain.boards.simulator.views.looks import NO_LED, has_diagonals, led_numbers
from ledchain.core.graphics.display import Display, Indexes

Plane = NDArray[np.float64]

# A digit is drawn in a cell of 4.6 x 6.8 LED pitches. Segments run between these points.
_CELL_WIDTH = 4.6
_CELL_HEIGHT = 6.8
_LEFT = 0.75
_RIGHT = 3.35
_TOP = 0.8
_MIDDLE = 3.4
_BOTTOM = 6.0
_CENTRE = (_LEFT + _RIGHT) / 2
_BARS = {
    "a": (_LEFT, _TOP, _RIGHT, _TOP),
    "b": (_RIGHT, _TOP, _RIGHT, _MIDDLE),
    "c": (_RIGHT, _MIDDLE, _RIGHT, _BOTTOM),
    "d": (_LEFT, _BOTTOM, _RIGHT, _BOTTOM),
    "e": (_LEFT, _MIDDLE, _LEFT, _BOTTOM),
    "f": (_LEFT, _TOP, _LEFT, _MIDDLE),
    "g": (_LEFT, _MIDDLE, _RIGHT, _MIDDLE),
    "j": (_CENTRE, _TOP + 0.15, _CENTRE, _MIDDLE),
    "m": (_CENTRE, _MIDDLE, _CENTRE, _BOTTOM - 0.15),
}
for _name, _y in ("a", _TOP), ("g", _MIDDLE), ("d", _BOTTOM):
    _BARS |= {f"{_name}1": (_LEFT, _y, _CENTRE, _y), f"{_name}2": (_CENTRE, _y, _RIGHT, _y)}
for _name, _x, _y in ("h", -1, -1), ("k", 1, -1), ("l", -1, 1), ("n", 1, 1):
    _BARS[_name] = (
        _CENTRE + 0.3 * _x,
        _MIDDLE + 0.2 * _y,
        _CENTRE + 1.02 * _x,
        _MIDDLE + 2.42 * _y,
    )
_DOTS = {"dp": [(4.15, _BOTTOM)], "colon": [(4.2, 2.3), (4.2, 4.5)]}
_HALF_STROKE = 0.29
_THIN_HALF_STROKE = 0.18
_GAP = 0.07
_SLANT = 0.07


@dataclass(frozen=True)
class Shape:
    """For each pixel: the nearest LED, how much of the pixel it covers, and how deep inside."""

    led: Indexes
    cover: Plane
    depth: Plane


def size_in_pitches(display: Display) -> tuple[float, float]:
    height, width = display.fitted.shape
    if display.kind == "digits":
        return width * _CELL_WIDTH, _CELL_HEIGHT
    return (2.0, 2.0) if display.kind == "lamp" else (width, height)


def shape_of(display: Display, pitch: int) -> Shape:
    numbers = led_numbers(display)
    if display.alphabet:
        half_stroke = _THIN_HALF_STROKE if has_diagonals(display) else _HALF_STROKE
        inside = _segment_depths(display.alphabet.segments, half_stroke, pitch)
        digits = [_nearest(inside, digit, half_stroke * pitch) for digit in numbers.T]
        return Shape(*(np.hstack(planes) for planes in zip(*digits, strict=True)))
    size = 2 * pitch if display.kind == "lamp" else pitch
    y, x = np.indices((size, size)) - (size - 1) / 2
    radius = 0.4 * size
    inside = np.tile(radius - np.hypot(x, y), numbers.shape)
    led = numbers.repeat(size, axis=0).repeat(size, axis=1)
    return Shape(*_shaded(led, inside, radius))


def digit_outline(display: Display) -> dict[str, object]:
    """A digit's cell, and the polygons of each segment in it, for a view that draws its own."""
    assert display.alphabet
    half_stroke = _THIN_HALF_STROKE if has_diagonals(display) else _HALF_STROKE
    segments = [
        [
            [[round(x - (y - _MIDDLE) * _SLANT, 3), round(y, 3)] for x, y in each]
            for each in _polygons(name, half_stroke)
        ]
        for name in display.alphabet.segments
    ]
    return {"cell": [_CELL_WIDTH, _CELL_HEIGHT], "segments": segments}


def _polygons(name: str, half_stroke: float) -> list[list[list[float]]]:
    if name in _DOTS:
        turn = np.linspace(0, 2 * np.pi, 16, endpoint=False)
        return [
            np.c_[x + 0.27 * np.cos(turn), y + 0.27 * np.sin(turn)].tolist() for x, y in _DOTS[name]
        ]
    start, end = np.reshape(_BARS[name], (2, 2))
    along = (end - start) / np.hypot(*(end - start))
    start = start + along * _GAP
    end = end - along * _GAP
    ahead = along * half_stroke
    aside = along[::-1] * [-half_stroke, half_stroke]
    corners = [start, start + ahead + aside, end - ahead + aside]
    return [np.array([*corners, end, end - ahead - aside, start + ahead - aside]).tolist()]


def _nearest(inside: Plane, leds: Indexes, radius: float) -> tuple[Indexes, Plane, Plane]:
    return _shaded(leds[inside.argmax(axis=0)], inside.max(axis=0), radius)


def _shaded(led: Indexes, inside: Plane, radius: float) -> tuple[Indexes, Plane, Plane]:
    fitted = led != NO_LED
    return led, np.clip(inside + 0.5, 0, 1) * fitted, np.clip(inside / radius, 0, 1) * fitted


def _segment_depths(names: tuple[str, ...], half_stroke: float, pitch: int) -> Plane:
    """For each segment, how many pixels inside it each pixel of a digit's cell is."""
    y, x = (np.indices((round(_CELL_HEIGHT * pitch), round(_CELL_WIDTH * pitch))) + 0.5) / pitch
    x = x + (y - _MIDDLE) * _SLANT
    planes = []
    for name in names:
        if name in _DOTS:
            planes.append(np.max([0.27 - np.hypot(x - a, y - b) for a, b in _DOTS[name]], axis=0))
            continue
        x1, y1, x2, y2 = _BARS[name]
        length = np.hypot(x2 - x1, y2 - y1)
        dx = x - (x1 + x2) / 2
        dy = y - (y1 + y2) / 2
        along = np.abs(dx * (x2 - x1) + dy * (y2 - y1)) / length
        across = np.abs(dy * (x2 - x1) - dx * (y2 - y1)) / length
        to_tip = length / 2 - _GAP - along - across  # the pointed ends
        planes.append(np.minimum(half_stroke - across, to_tip / np.sqrt(2)))
    return np.asarray(np.array(planes) * pitch)

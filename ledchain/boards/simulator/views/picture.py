"""The light as a picture of the panel's front."""

import math
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageChops, ImageFilter

from ledchain.boards.simulator.exposure import Light
from ledchain.boards.simulator.views.looks import NO_LED, glow
from ledchain.boards.simulator.views.plate import placed_boxes, plate_size
from ledchain.boards.simulator.views.shapes import Shape, shape_of, size_in_pitches
from ledchain.core.graphics.display import Display
from ledchain.core.graphics.fonts import load_font
from ledchain.core.graphics.frames import Frame
from ledchain.core.util.errors import UsageError

_PLATE = (24, 25, 29)
_WINDOW = (7, 7, 9)
_UNLIT = (36, 35, 38)
_LABEL = (128, 131, 140)
FLAT_COLORS = (_PLATE, _WINDOW, _UNLIT, _LABEL)
_LARGEST_PITCH = 24
_SMALLEST_PITCH = 3
_USUAL_WIDTH = 1400
_USUAL_AREA = 700_000
_MOST_PIXELS = 25_000_000
_MARGIN = 16
_BEZEL = 8
_LABEL_HEIGHT = 16
_LONGEST_LABEL = 40

Pair = tuple[int, int]


class Picture:
    """A picture of the displays, laid out once so that a frame costs a few array operations."""

    def __init__(self, displays: Sequence[Display], pitch: int | None = None) -> None:
        self._displays = displays
        self._pitch = pitch or _pitch_for(displays)
        shapes, labels, boxes, corners, self.size = _lay_out(displays, self._pitch)
        width, height = self.size
        if width * height > _MOST_PIXELS:
            raise UsageError(f"a picture of this panel would be {width} x {height}. Use --json")
        plate = np.full((height, width, 3), _PLATE, np.float32)
        self._led = np.full((height, width), NO_LED, np.intp)
        self._cover = np.zeros((height, width, 1), np.float32)
        self._core = np.zeros((height, width, 1), np.float32)
        first_led = 0
        for display, shape, label, box, (left, top) in zip(
            displays, shapes, labels, boxes, corners, strict=True
        ):
            tall, wide = shape.led.shape
            x = left + (box[0] - wide) // 2
            y = top + _BEZEL
            plate[top : y + tall + _BEZEL, x - _BEZEL : x + wide + _BEZEL] = _WINDOW
            area = np.s_[y : y + tall, x : x + wide]
            own = shape.cover > 0
            self._led[area][own] = shape.led[own] + first_led
            self._cover[area][own] = shape.cover[own, None]
            self._core[area][own] = shape.depth[own, None] ** 1.5
            first_led += display.fitted.size
            x = left + (box[0] - label.shape[1]) // 2
            y = top + box[1] - label.shape[0] - 2
            plate[y : y + label.shape[0], x : x + label.shape[1]][label > 0] = _LABEL
        plate += self._cover * np.subtract(_UNLIT, _WINDOW)
        self._plate = Image.fromarray(plate.round().astype(np.uint8))

    def draw(self, light: Light) -> Image.Image:
        parts = [glow(display, light) for display in self._displays]
        colors = (np.concatenate([*parts, np.zeros((1, 3))]) * 255).astype(np.float32)
        # A bright LED looks paler in the middle, as it does to a camera.
        top = colors.max(axis=1, keepdims=True)
        paler = (top - colors) * 0.45 * (top / 255)
        body = colors[self._led] * self._cover
        lit = Image.fromarray((body + paler[self._led] * self._core).astype(np.uint8))
        halo = Image.fromarray((body * 0.6).astype(np.uint8))
        halo = halo.filter(ImageFilter.GaussianBlur(self._pitch * 0.3))
        return ImageChops.screen(ImageChops.screen(self._plate, halo), lit)


def _lay_out(
    displays: Sequence[Display], pitch: int
) -> tuple[list[Shape], list[Frame], list[Pair], list[Pair], Pair]:
    """Each display's shape, label, box and corner, and the size of the whole.

    Displays with a position are to scale and have no label. The others follow beneath them.
    """
    placed = placed_boxes(displays)
    plate = plate_size(placed)
    pitches = {d.name: placed[d.name].width / size_in_pitches(d)[0] for d in displays if d.position}
    scale = min(_USUAL_WIDTH / max(*plate, 1), _LARGEST_PITCH / min(pitches.values(), default=1))
    shapes = []
    labels = []
    boxes = []
    for each in displays:
        if each.position:
            shape = shape_of(each, max(int(pitches[each.name] * scale), 2))
            name = ""
            label_height = 0
        else:
            shape = shape_of(each, pitch)
            name = each.name[:_LONGEST_LABEL]
            label_height = _LABEL_HEIGHT
        label = load_font("5x7", 7).strip(name)
        tall, wide = shape.led.shape
        shapes.append(shape)
        labels.append(label)
        boxes.append((max(wide + 2 * _BEZEL, label.shape[1]), tall + 2 * _BEZEL + label_height))
    corners = {
        number: (_MARGIN + round(box.x * scale), _MARGIN + round(box.y * scale))
        for number, each in enumerate(displays)
        if (box := placed.get(each.name))
    }
    right = max((x + boxes[number][0] for number, (x, _) in corners.items()), default=0)
    bottom = max((y + boxes[number][1] for number, (_, y) in corners.items()), default=0)
    others = [number for number in range(len(displays)) if number not in corners]
    flowed, (width, height) = _flow([boxes[number] for number in others])
    corners |= {number: (x, y + bottom) for number, (x, y) in zip(others, flowed, strict=True)}
    size = max(width, right + _MARGIN), bottom + height
    return shapes, labels, boxes, [corners[number] for number in range(len(displays))], size


def _pitch_for(displays: Sequence[Display]) -> int:
    sizes = [size_in_pitches(display) for display in displays] or [(1, 1)]
    by_width = _USUAL_WIDTH / max(width for width, _ in sizes)
    by_area = math.sqrt(_USUAL_AREA / sum(width * height for width, height in sizes))
    return max(int(min(_LARGEST_PITCH, by_width, by_area)), _SMALLEST_PITCH)


def _flow(boxes: Sequence[tuple[int, int]]) -> tuple[list[tuple[int, int]], tuple[int, int]]:
    """Set boxes in centred rows, like words. Return their corners and the size of the whole."""
    area = sum((width + _MARGIN) * (height + _MARGIN) for width, height in boxes)
    room = max([math.isqrt(2 * area), *(width + _MARGIN for width, _ in boxes)])
    rows: list[list[tuple[int, int]]] = []
    widths: list[int] = []
    for box in boxes:
        # A small box starts a row of its own after a tall one, so that lamps line up.
        if not rows or widths[-1] + box[0] + _MARGIN > room or 2 * box[1] < rows[-1][-1][1]:
            rows.append([])
            widths.append(0)
        rows[-1].append(box)
        widths[-1] += box[0] + _MARGIN
    corners = []
    y = _MARGIN
    widest = max(widths, default=0)
    for row, row_width in zip(rows, widths, strict=True):
        x = _MARGIN + (widest - row_width) // 2
        tallest = max(height for _, height in row)
        for width, height in row:
            corners.append((x, y + tallest - height))
            x += width + _MARGIN
        y += tallest + _MARGIN // 2
    return corners, (widest + _MARGIN, y + _MARGIN // 4)

"""The light as plain ASCII, for pipes and logs."""

from collections.abc import Sequence

import numpy as np

from ledchain.boards.simulator.board import Light, light_on
from ledchain.boards.simulator.views.looks import NO_LED, segment_cells
from ledchain.core.display import Display
from ledchain.core.messages import printable

_PLAN = [" a  ", "fgb:", "edc."]
_STROKES = [" _  ", "|_|:", "|_|."]
_HUES = np.array(list(".RGYBMCW"))  # by which of red, green and blue are strong
_STRONG = 0.2  # of the light, which the eye sees as about half


def plain_text(displays: Sequence[Display], light: Light) -> str:
    """`#` is lit and `+` is much dimmer than the rest. Colour LEDs show their hue's letter."""
    lines = []
    for display in displays:
        own = light_on(display, light)
        rows = _digits(display, own) if display.kind == "digits" else _dots(display, own)
        name = printable(display.name)
        lines += [f"{name} {rows[0]}"] if display.kind == "lamp" else [name, *rows]
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _dots(display: Display, light: Light) -> list[str]:
    if display.color:
        strong = light > _STRONG * light.max(axis=2, keepdims=True)
        chars = _HUES[strong @ [1, 2, 4]]
    else:
        chars = np.where(light > _STRONG * light.max(), "#", np.where(light > 0, "+", "."))
    return ["".join(row) for row in np.where(display.fitted, chars, " ")]


def _digits(display: Display, light: Light) -> list[str]:
    cells = segment_cells(display, _PLAN)
    strokes = np.tile([list(row) for row in _STROKES], light.shape[1])
    lit = (cells != NO_LED) & (light.ravel()[cells] > 0)
    return ["".join(row) for row in np.where(lit, strokes, " ")]

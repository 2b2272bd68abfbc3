"""What an effect is told about the display that it draws on."""

import zlib
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ledchain.core import segments
from ledchain.core.display import Area, Display, Kind
from ledchain.core.fonts import DEFAULT_FONT, load_font
from ledchain.core.frames import Frame, placed


class Canvas:
    """The size and kind of a display, and the means to set text for it.

    On digits, `width` counts the digits, and the nine rows are a to g, dp and colon.
    """

    def __init__(self, kind: Kind, fitted: NDArray[np.bool_], color: bool, seed: str) -> None:
        self.kind = kind
        """`"matrix"`, `"digits"` or `"lamp"`."""
        self.height: int = fitted.shape[0]
        self.width: int = fitted.shape[1]
        self.color = color
        """Whether the display shows colour. A frame of either kind works on any display."""
        self.fitted = fitted
        """Height x width: true where the board has an LED."""
        self._seed = seed

    @cached_property
    def random(self) -> "np.random.Generator":
        """Random numbers that are the same on every run, and differ from layer to layer."""
        return np.random.default_rng(zlib.crc32(self._seed.encode()))

    def text(self, text: str, font: str = DEFAULT_FONT) -> Frame:
        """Set text as a mono strip, as high as the canvas and as wide as the text needs."""
        if self.kind == "digits":
            return segments.strip(text)
        strip = load_font(font).strip(text)
        height, width = strip.shape
        if height == self.height:
            return strip
        return placed(strip, width, self.height, y=max(self.height - height, 0) // 2)


def canvas_for(display: Display | None, area: Area | None = None, seed: str = "") -> Canvas:
    """The canvas of a display's area. A layer that dims the whole panel gets that of a lamp."""
    if display is None:
        return Canvas("lamp", np.ones((1, 1), np.bool_), False, seed)
    fitted = display.fitted[display.window(area)]
    return Canvas(display.kind, fitted, display.color, f"{seed} {display.name}")

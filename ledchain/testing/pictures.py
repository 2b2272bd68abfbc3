"""Pictures as rows of characters."""

from collections.abc import Sequence
from itertools import zip_longest

import numpy as np
from numpy.typing import ArrayLike

_HUES = np.array(list("+RGYBMCW"))  # by which of red, green and blue are at least half on


def assert_picture(picture: ArrayLike, expected: str | Sequence[str]) -> None:
    """Compare a frame, or a display's part of `panel.light()`, with rows of characters.

    `#` is at least half on, `+` is dimmer, and `.` is dark. On a colour picture a letter asks for
    a hue: `R`, `G`, `B`, `Y`, `C`, `M` or `W`. Rows are a list, or one string with space between.
    """
    __tracebackhide__ = True  # pytest then points at the test's own line
    rows = expected.split() if isinstance(expected, str) else list(expected)
    levels = np.asarray(picture)
    levels = levels / 255 if levels.dtype == np.uint8 else levels.astype(float)
    top = levels.max(axis=2) if levels.ndim == 3 else levels
    chars = np.where(top >= 0.5, "#", np.where(top > 0, "+", "."))
    if levels.ndim == 3:
        hues = np.where(top > 0, _HUES[(levels >= 0.5) @ [1, 2, 4]], ".")
        for y, x in np.ndindex(chars.shape):
            if y >= len(rows) or rows[y][x : x + 1] != "#":
                chars[y, x] = hues[y, x]
    actual = ["".join(row) for row in chars]
    if actual != rows:
        width = max(len("expected"), *map(len, rows), 0)
        lines = [f"{'expected':<{width}}   actual"]
        for want, got in zip_longest(rows, actual, fillvalue=""):
            marker = "" if want == got else "   <"
            lines.append(f"{want:<{width}}   {got}{marker}")
        raise AssertionError("the picture differs\n" + "\n".join(lines))

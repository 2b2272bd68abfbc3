"""Showing the simulator on standard output: in colour on a terminal, and else as plain text."""

import os
import shutil
import sys
from collections.abc import Sequence

from ledchain.boards.simulator.board import Light
from ledchain.boards.simulator.views.plain import plain_text
from ledchain.boards.simulator.views.terminal import TerminalView
from ledchain.core.display import Display

_HIDE_CURSOR, _SHOW_CURSOR = "\x1b[?25l", "\x1b[?25h"
_CLEAR_LINE, _CLEAR_BELOW = "\x1b[K", "\x1b[J"


def _is_terminal() -> bool:
    return sys.stdout.isatty() and os.environ.get("TERM") != "dumb"


def _size() -> tuple[int, int]:
    columns, rows = shutil.get_terminal_size()
    return columns or 80, rows or 24  # a serial console reports 0 by 0


class Screen:
    def __init__(self, displays: Sequence[Display]) -> None:
        self._displays = displays
        unicode = (sys.stdout.encoding or "").lower().startswith("utf")
        self._color = _is_terminal() and unicode and not os.environ.get("NO_COLOR")
        self._view: tuple[int, TerminalView] | None = None
        self._shown: list[str] = []
        self._live = _is_terminal()
        self.interval = 1 / 30 if self._live else 1.0
        """Seconds between updates. A log would drown in a terminal's rate."""

    def lines(self, light: Light) -> list[str]:
        if not self._color:
            return plain_text(self._displays, light).splitlines()
        columns = _size()[0]
        if not self._view or self._view[0] != columns:
            self._view = columns, TerminalView(self._displays, columns - 1)
        return self._view[1].lines(light)

    def update(self, light: Light, t: float) -> None:
        """Draw over the last picture, or in a pipe after it, unless it is the same."""
        lines = self.lines(light)
        if self._live:
            # The cursor can't go back over lines that have wrapped or scrolled away.
            columns, rows = _size()
            lines = [line if self._color else line[: columns - 1] for line in lines]
            cut = len(lines) > rows - 2
            note = "Ctrl-C stops." + " Make the terminal taller to see it all." * cut
            lines = [*lines[: max(rows - 2, 1)], note[: columns - 1]]
        if lines == self._shown:
            return
        if self._live:
            back = f"\r\x1b[{len(self._shown)}A" if self._shown else _HIDE_CURSOR
            text = back + "".join(f"{line}{_CLEAR_LINE}\n" for line in lines) + _CLEAR_BELOW
        else:
            text = "\n".join([f"at {t:.1f} s", *lines, "", ""])
        self._shown = lines
        print(text, end="", flush=True)

    def close(self) -> None:
        if self._live and self._shown:
            print(_SHOW_CURSOR, end="", flush=True)

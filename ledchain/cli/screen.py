"""Showing the simulator on standard output: in colour on a terminal, and else as plain text."""

import logging
import os
import shutil
import sys
import threading
from collections.abc import Sequence

from ledchain.boards.simulator.exposure import Light
from ledchain.boards.simulator.views.plain import plain_text
from ledchain.boards.simulator.views.terminal import TerminalView
from ledchain.core.graphics.display import Display
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.logs import log
from ledchain.core.util.timing import NEVER
from ledchain.runtime.boards import simulator_of
from ledchain.runtime.running_panel import Session

_HIDE_CURSOR = "\x1b[?25l"
_SHOW_CURSOR = "\x1b[?25h"
_CLEAR_LINE = "\x1b[K"
_CLEAR_BELOW = "\x1b[J"


def _is_terminal() -> bool:
    return sys.stdout.isatty() and os.environ.get("TERM") != "dumb"


def _size() -> tuple[int, int]:
    columns, rows = shutil.get_terminal_size()
    return columns or 80, rows or 24  # a serial console reports 0 by 0


class Screen:
    def __init__(self, displays: Sequence[Display]) -> None:
        self._displays = displays
        unicode = (sys.stdout.encoding or "").lower().startswith("utf")
        self.color = _is_terminal() and unicode and not os.environ.get("NO_COLOR")
        self._view: tuple[int, TerminalView] | None = None

    def lines(self, light: Light) -> list[str]:
        if not self.color:
            return plain_text(self._displays, light).splitlines()
        columns = _size()[0]
        if not self._view or self._view[0] != columns:
            self._view = columns, TerminalView(self._displays, columns - 1)
        return self._view[1].lines(light)


class LiveScreen(logging.Filter):
    """Draws a running panel, over its last picture or in a pipe after it."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._live = _is_terminal()
        self._interval = 1 / 30 if self._live else 1.0  # a log would drown in a terminal's rate
        self._screen: tuple[PanelSpec, Screen] | None = None
        self._shown: list[str] = []
        self._drawn_frames = -1
        self._due = 0.0
        self._writing = threading.RLock()
        log.addFilter(self)

    def poll(self, t: float) -> float:
        """A chore of the loop."""
        if self._drawn_frames == self._session.loop.frames:
            return NEVER
        if t < self._due:
            return self._due
        self._due = t + self._interval - t % self._interval
        self.draw()
        return NEVER

    def draw(self) -> None:
        session = self._session
        with session.lock:
            spec = session.parts.spec
            light = simulator_of(session.parts.board).expose().on(spec.displays)
        self._drawn_frames = session.loop.frames
        if not self._screen or self._screen[0] is not spec:
            self._screen = spec, Screen(spec.displays)
        screen = self._screen[1]
        lines = screen.lines(light)
        if self._live:
            # The cursor can't go back over lines that have wrapped or scrolled away.
            columns, rows = _size()
            lines = [line if screen.color else line[: columns - 1] for line in lines]
            cut = len(lines) > rows - 2
            note = "Ctrl-C stops." + " Make the terminal taller to see it all." * cut
            lines = [*lines[: max(rows - 2, 1)], note[: columns - 1]]
        with self._writing:
            if lines == self._shown:
                return
            if self._live:
                text = self._back() + "".join(f"{line}{_CLEAR_LINE}\n" for line in lines)
                text += _CLEAR_BELOW
            else:
                text = "\n".join([f"at {session.loop.time():.1f} s", *lines, "", ""])
            self._shown = lines
            self._print(text)

    def filter(self, record: logging.LogRecord) -> bool:
        """A message takes the picture's place, and the picture is drawn again beneath it."""
        with self._writing:
            if not (self._live and self._shown and sys.stderr.isatty()):
                return True
            self._print(f"{self._back()}{_CLEAR_BELOW}{record.getMessage()}\n")
            self._shown = []
            self._drawn_frames = -1
        self._session.clock.wake()
        return False

    def _back(self) -> str:
        return f"\r\x1b[{len(self._shown)}A" if self._shown else _HIDE_CURSOR

    def _print(self, text: str) -> None:
        try:
            print(text, end="", flush=True)
        except OSError:
            if not self._live:  # a terminal that has been closed sends a signal too
                raise

    def close(self) -> None:
        log.removeFilter(self)
        if self._live:
            self._print(_SHOW_CURSOR)

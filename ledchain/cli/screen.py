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
from ledchain.core.util.logs import logger, write_unbuffered
from ledchain.core.util.threads import StoppableThread
from ledchain.core.util.timing import NEVER
from ledchain.runtime.running_panel import RunningPanel

_HIDE_CURSOR = "\x1b[?25l"
_SHOW_CURSOR = "\x1b[?25h"
_CLEAR_LINE = "\x1b[K"
_CLEAR_BELOW = "\x1b[J"
_LAST_PICTURE_SECONDS = 2.0


def _is_terminal() -> bool:
    return sys.stdout.isatty() and os.environ.get("TERM") != "dumb"


def _size() -> tuple[int, int]:
    columns, rows = shutil.get_terminal_size()
    return columns or 80, rows or 24  # a serial console reports 0 by 0


class Screen:
    """A view of the light as lines of text that suit standard output."""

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
    """A running panel's picture, drawn over the last one in a terminal and after it in a pipe.

    The drawing has a thread of its own, since a terminal or a pipe may stop taking output.
    """

    def __init__(self, running: RunningPanel) -> None:
        self._running = running
        self._in_terminal = _is_terminal()
        self._interval = 1 / 30 if self._in_terminal else 1.0  # a log would drown at that rate
        self._screen: tuple[PanelSpec, Screen] | None = None
        self._shown: list[str] = []
        self._drawn_steps = 0
        self._due = 0.0
        self._failure: Exception | None = None
        self._writing = threading.RLock()  # shared with the log's thread
        self._thread = StoppableThread("screen", self._work)
        self._thread.start()
        running.loop.tasks.append(self._ask_for_drawing)
        logger.addFilter(self)

    def close(self) -> None:
        """Draw the last picture, and raise any error that ended the drawing."""
        self._thread.stop(_LAST_PICTURE_SECONDS)
        logger.removeFilter(self)
        if self._failure:
            raise self._failure

    def filter(self, record: logging.LogRecord) -> bool:
        """A message takes the picture's place, and the picture is drawn again beneath it."""
        if not (self._in_terminal and sys.stderr.isatty()):
            return True
        with self._writing:
            if not self._shown:
                return True
            self._print(f"{self._back()}{_CLEAR_BELOW}{record.getMessage()}\n")
            self._shown = []
        self._thread.wake()
        return False

    def _ask_for_drawing(self, t: float) -> float:
        if self._drawn_steps == self._running.steps:
            return NEVER
        if t < self._due:
            return self._due
        self._due = t + self._interval - t % self._interval
        self._drawn_steps = self._running.steps
        self._thread.wake()
        return NEVER

    def _work(self) -> None:
        try:
            while self._thread.wait():
                self._draw()
            self._draw()
        except Exception as error:  # as when the pipe's reader has gone
            self._failure = error
            self._running.runner.stop()
        finally:
            if self._in_terminal:
                self._print(_SHOW_CURSOR)

    def _draw(self) -> None:
        lines = self._lines()
        with self._writing:
            if lines == self._shown:
                return
            if self._in_terminal:
                text = self._back() + "".join(f"{line}{_CLEAR_LINE}\n" for line in lines)
                text += _CLEAR_BELOW
            else:
                text = "\n".join([f"at {self._running.loop.time():.1f} s", *lines, "", ""])
            self._shown = lines
            self._print(text)

    def _lines(self) -> list[str]:
        spec, light = self._running.display_light()
        if not self._screen or self._screen[0] is not spec:
            self._screen = spec, Screen(spec.displays)
        screen = self._screen[1]
        lines = screen.lines(light)
        if not self._in_terminal:
            return lines
        # The cursor can't go back over lines that have wrapped or scrolled away.
        columns, rows = _size()
        if not screen.color:
            lines = [line[: columns - 1] for line in lines]
        note = "Ctrl-C stops."
        if len(lines) > rows - 2:
            note += " Make the terminal taller to see it all."
        return [*lines[: max(rows - 2, 1)], note[: columns - 1]]

    def _back(self) -> str:
        return f"\r\x1b[{len(self._shown)}A" if self._shown else _HIDE_CURSOR

    def _print(self, text: str) -> None:
        try:
            write_unbuffered(sys.stdout, text)
        except OSError:
            if not self._in_terminal:  # a terminal that has been closed sends a signal too
                raise

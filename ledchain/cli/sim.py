import time
from contextlib import closing
from pathlib import Path

import click

from ledchain.boards.simulator.board import Simulator
from ledchain.cli import options
from ledchain.cli.screen import Screen
from ledchain.cli.signals import stop_request
from ledchain.core.timing import NEVER
from ledchain.runtime.panel import Panel, load_and_warn
from ledchain.runtime.script import Script


@click.command()
@options.panel_argument
@options.set_option
@options.then_option
@options.duration_option
def sim(
    panel: Path,
    settings: tuple[str, ...],
    later: tuple[tuple[float, str], ...],
    duration: float | None,
) -> None:
    """Run on the simulator until stopped, and draw it."""
    spec = load_and_warn(panel)
    values = options.read_settings(spec, settings)
    script = Script(options.read_changes(spec, later))
    board = Simulator(spec.chains)
    end = NEVER if duration is None else duration
    with Panel(spec, board, stop_request.made) as running, closing(Screen(spec.displays)) as screen:
        running.set(**values)
        stop_request.on_request = running.stop
        start, t, draw_at = time.monotonic(), 0.0, 0.0
        # The loop runs in short stretches, on one clock, with the drawing in between.
        while not stop_request.made():
            running.set(**script.take_due(t))
            running.run(max(min(draw_at, script.next_time, end) - t, 0))
            t = time.monotonic() - start
            if t >= min(draw_at, end):
                screen.update(board.light(), t)
                draw_at = t + screen.interval - t % screen.interval
            if t >= end:
                break

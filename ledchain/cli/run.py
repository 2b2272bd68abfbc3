from pathlib import Path

import click

from ledchain.boards.linux import LinuxBoard
from ledchain.cli.options import duration_option, panel_argument, read_settings, set_option
from ledchain.cli.signals import stop_request
from ledchain.runtime.panel import Panel, load_and_warn


@click.command()
@panel_argument
@set_option
@duration_option
def run(panel: Path, settings: tuple[str, ...], duration: float | None) -> None:
    """Drive the hardware until stopped."""
    spec = load_and_warn(panel)
    values = read_settings(spec, settings)
    with Panel(spec, LinuxBoard(spec.chains), stop_request.made) as running:
        running.set(**values)
        stop_request.on_request = running.stop
        running.run(duration)

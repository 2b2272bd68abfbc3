from pathlib import Path

import click

from ledchain.cli import options
from ledchain.cli.assignments import read_settings
from ledchain.cli.signals import signals
from ledchain.runtime.boards import BOARDS
from ledchain.runtime.running_panel import load_and_warn
from ledchain.runtime.service.service import service


@click.command()
@options.panel_argument
@options.set_option
@options.duration_option
@options.socket_option
def run(
    panel: Path, settings: tuple[str, ...], duration: float | None, socket: Path | None
) -> None:
    """Drive the hardware until stopped. SIGHUP reloads the file."""
    spec = load_and_warn(panel).spec
    values = read_settings(spec, settings)
    with service(spec, BOARDS["linux"], values, socket, signals.stop_asked) as (running, reloader):
        signals.connect(running.panel.stop, reloader.request)
        running.panel.run(duration)

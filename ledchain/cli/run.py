"""`ledchain run`: driving the hardware."""

from pathlib import Path

import click

from ledchain.cli import options
from ledchain.cli.assignments import read_settings
from ledchain.cli.signals import signals
from ledchain.core.util.errors import UsageError
from ledchain.core.util.timing import NEVER
from ledchain.runtime.boards import BOARDS
from ledchain.runtime.loading import load_and_warn
from ledchain.runtime.service.service import service
from ledchain.runtime.virtual_wires import REAL_PIN


@click.command()
@options.panel_argument
@options.set_option
@options.duration_option
@options.socket_option
@options.state_option
def run(
    panel: Path,
    settings: tuple[str, ...],
    duration: float | None,
    socket: Path | None,
    state: Path | None,
) -> None:
    """Drive the hardware until stopped. SIGHUP reloads the file."""
    loaded = load_and_warn(panel)
    _, values, levels = read_settings(loaded.spec, settings)
    if levels:
        raise UsageError(f"--set {next(iter(levels))}: {REAL_PIN}")
    with service(loaded, BOARDS["linux"], values, socket, state) as (running, ask_to_reload):
        signals.connect(running.stop, ask_to_reload)
        running.runner.run(NEVER if duration is None else duration, signals.stop_asked)

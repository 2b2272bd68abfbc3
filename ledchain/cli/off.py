"""`ledchain off`: making the hardware dark."""

from pathlib import Path

import click

from ledchain.cli.options import panel_argument
from ledchain.config.salvage import Salvage, salvage
from ledchain.core.util.errors import HardwareError, PanelError
from ledchain.runtime.boards import switch_off
from ledchain.runtime.service import last_wiring


@click.command()
@panel_argument
def off(panel: Path) -> None:
    """Make the hardware dark, whatever state it was left in.

    Only the file's chains are read, so this works while the rest of it is broken. If they are
    broken too, it uses the chains that `run` last drove from this file.
    """
    last = last_wiring.load(panel)
    try:
        present = salvage(panel)
    except PanelError as error:
        present = Salvage([], [], error)
    if last and not last.doubt and (present.doubt or last.hardware_key != present.hardware_key):
        switch_off(last.chains, [])
        if present.doubt:  # what was lit is dark now, whatever is wrong with the file
            return
    try:
        switch_off(present.chains, present.blanks)
    except HardwareError as error:
        if not present.doubt:
            raise
        click.echo(error, err=True)
    if present.doubt:
        raise present.doubt

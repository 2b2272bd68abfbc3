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
    remembered = last_wiring.load(panel)
    before = salvage(panel, remembered) if remembered else None
    try:
        found = salvage(panel)
    except PanelError as error:
        found = Salvage([], [], error)
    if before and not before.doubt and (found.doubt or before.hardware_key != found.hardware_key):
        switch_off(before.chains, [])
        if found.doubt:
            return
    try:
        switch_off(found.chains, found.blanks)
    except HardwareError as error:
        if not found.doubt:
            raise
        click.echo(error, err=True)
    if found.doubt:
        raise found.doubt

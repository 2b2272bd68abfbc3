from pathlib import Path

import click

from ledchain.cli.options import panel_argument
from ledchain.config.salvage import salvage
from ledchain.core.errors import HardwareError
from ledchain.runtime.boards import switch_off


@click.command()
@panel_argument
def off(panel: Path) -> None:
    """Make the hardware dark, whatever state it was left in.

    Only the file's chains are read, so this works while the rest of it is broken.
    """
    found = salvage(panel)
    try:
        switch_off(found.chains, found.blanks)
    except HardwareError as error:
        if not found.doubt:
            raise
        click.echo(error, err=True)
    if found.doubt:
        raise found.doubt

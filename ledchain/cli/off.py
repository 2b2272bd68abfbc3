from pathlib import Path

import click

from ledchain.cli.options import panel_argument
from ledchain.config.load import load_chains
from ledchain.runtime.boards import switch_off


@click.command()
@panel_argument
def off(panel: Path) -> None:
    """Make the hardware dark, whatever state it was left in.

    Only the file's chains are read, so this works while the rest of it is broken.
    """
    chains, unreadable = load_chains(panel)
    switch_off(chains)
    if unreadable:
        raise unreadable

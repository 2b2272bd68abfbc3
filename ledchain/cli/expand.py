"""`ledchain expand`: a panel as one plain file."""

from pathlib import Path

import click
import tomli_w

from ledchain.cli.options import panel_argument
from ledchain.config.load import load
from ledchain.config.source.diagnostics import Diagnostic, Severity
from ledchain.config.source.flatten import flatten, unmovable_names
from ledchain.core.util import limits


@click.command()
@panel_argument
def expand(panel: Path) -> None:
    """Print one plain file, with no includes or repeats.

    Saved beside the panel file, it behaves the same.
    """
    sources = load(panel).sources
    content = tomli_w.dumps(flatten(sources)).encode()
    click.echo(content, nl=False)
    for where in unmovable_names(sources):
        message = "in the plain file, a font file that this names counts from the panel's folder"
        click.echo(str(Diagnostic(sources.origin(where), Severity.WARNING, message)), err=True)
    if len(content) > limits.FILE_BYTES:
        click.echo("warning: the plain file is over 1 MiB, which is too large to load", err=True)

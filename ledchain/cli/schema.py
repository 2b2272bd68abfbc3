"""`ledchain schema`: JSON Schema of the panel file."""

import json
from pathlib import Path

import click

from ledchain.cli.options import PATH
from ledchain.config.json_schema import panel_schema
from ledchain.config.load import load_plugins
from ledchain.core.util.messages import printable
from ledchain.plugins.registry import Registry


@click.command()
@click.argument("panel", type=PATH, required=False)
def schema(panel: Path | None) -> None:
    """Print JSON Schema of the panel file, for editors.

    It covers the installed plugins, and with a PANEL the files that it names.
    """
    registry = load_plugins(panel) if panel else Registry()
    for plugin in registry.plugins:
        if plugin.failure:
            message = f"warning: {plugin.source.name} failed to load: {plugin.failure}"
            click.echo(printable(message), err=True)
    click.echo(json.dumps(panel_schema(registry), indent=2))

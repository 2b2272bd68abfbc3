import inspect
from collections.abc import Iterator
from pathlib import Path

import click

from ledchain.cli.options import PATH
from ledchain.config.load import load_plugins
from ledchain.core.messages import printable
from ledchain.plugins.registry import Plugin, Registry


@click.command()
@click.argument("panel", type=PATH, required=False)
def plugins(panel: Path | None) -> None:
    """List the plugins, and why any failed to load.

    With a PANEL, the list includes the files that it names.
    """
    registry = load_plugins(panel) if panel else Registry()
    for plugin in registry.plugins:
        for line in _describe(plugin, registry):
            click.echo(printable(line))


def _describe(plugin: Plugin, registry: Registry) -> Iterator[str]:
    yield f"{plugin.source.name}, {plugin.source.origin.name.lower().replace('_', ' ')}"
    if plugin.failure:
        yield f"  failed to load: {plugin.failure}"
    for kind, classes, catalog in (
        ("effect", plugin.effects, registry.effects),
        ("output", plugin.outputs, registry.outputs),
    ):
        for name, cls in classes.items():
            about = inspect.cleandoc(cls.__doc__ or "").partition("\n")[0]
            rivals = [each.name for each, _ in catalog.winners(name) if each is not plugin.source]
            clash = f" (also in {rivals[0]})" if rivals else ""
            yield f"  {kind} {name:<10} {about}{clash}".rstrip()

from collections.abc import Iterator
from pathlib import Path

import click

from ledchain.cli.options import PATH
from ledchain.config.load import load_plugins
from ledchain.core.util.messages import printable
from ledchain.plugins.about import option_notes, summary
from ledchain.plugins.registry import Plugin, Registry


@click.command()
@click.argument("panel", type=PATH, required=False)
def plugins(panel: Path | None) -> None:
    """List the plugins with their options, and why any failed to load.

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
        ("input", plugin.inputs, registry.inputs),
    ):
        for name, cls in classes.items():
            rivals = [each.name for each, _ in catalog.winners(name) if each is not plugin.source]
            clash = f" (also in {rivals[0]})" if rivals else ""
            yield f"  {kind} {name:<10} {summary(cls)}{clash}".rstrip()
            notes = option_notes(cls)
            if kind == "input" and (source := getattr(cls, "Source", None)):
                notes += [n._replace(key=f"map.NAME.{n.key}") for n in option_notes(source)]
            for note in notes:
                default = (
                    ", required" if note.required else f" = {note.default}" * bool(note.default)
                )
                yield f"      {note.key}: {note.kind}{default}.  {note.description}".rstrip(". ")
            for key, pin in getattr(cls, "pins", {}).items() if kind == "output" else ():
                yield f"      {key}: a pin of the chain{', required' * pin.required}"

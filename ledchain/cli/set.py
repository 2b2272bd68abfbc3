"""`ledchain set`: changing the variables of a running panel."""

from pathlib import Path

import click

from ledchain.cli.options import socket_option
from ledchain.core.util.arguments import split_assignment
from ledchain.core.util.errors import UsageError
from ledchain.core.util.messages import printable
from ledchain.runtime.control.sockets import ask


@click.command("set")
@click.argument("assignments", nargs=-1, required=True, metavar="NAME=VALUE...")
@socket_option
def set_(assignments: tuple[str, ...], socket: Path | None) -> None:
    """Change variables of a running panel, all together.

    If a name or a value is wrong, nothing changes. Under sim, NAME may be an input's pin.
    """
    values = dict(split_assignment(text, text) for text in assignments)
    reply = ask(socket, {"command": "set", "values": values})
    if not reply["ok"]:
        raise UsageError("\n".join(map(printable, str(reply.get("error")).split("\n"))))
    for warning in reply.get("warnings", []):
        click.echo(printable(f"warning: {warning}"), err=True)

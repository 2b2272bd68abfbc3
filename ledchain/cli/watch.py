"""`ledchain watch`: following a running panel. It imports nothing slow."""

import os
import select
import socket
import sys
from contextlib import suppress
from pathlib import Path

import click

from ledchain.cli.options import socket_option
from ledchain.cli.signals import interrupt_on_termination
from ledchain.core.util.errors import HardwareError
from ledchain.core.util.messages import printable
from ledchain.runtime.control.sockets import asking

_CHUNK = 1 << 16


@click.command()
@click.option("--present", is_flag=True, help="Start with a line of every variable's value.")
@click.option("--shown", is_flag=True, help="Print each change of the visible layers and text too.")
@socket_option
def watch(present: bool, shown: bool, socket: Path | None) -> None:
    """Print each change of a running panel's variables, as a line of JSON.

    It ends when the panel does, or at Ctrl-C.
    """
    request = {"command": "watch", "present": present, "shown": shown}
    with (
        suppress(KeyboardInterrupt),
        interrupt_on_termination(),
        asking(socket, request) as (reply, connection, rest),
    ):
        if not reply["ok"]:
            raise HardwareError(printable(str(reply.get("error"))))
        try:
            _copy_lines(connection, rest)
        except BrokenPipeError:  # Python would try the pipe again as it exits, and complain
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _copy_lines(connection: socket.socket, received: bytes) -> None:
    """Print whole lines only, even if the panel is killed in the middle of one."""
    poller = select.poll()
    poller.register(connection, select.POLLIN)
    with suppress(OSError):  # to end with the pipe's reader, though nothing changes
        poller.register(sys.stdout, select.POLLERR)
    while True:
        lines, line_end, received = received.rpartition(b"\n")
        if line_end:
            click.echo(lines)
        if any(descriptor != connection.fileno() for descriptor, _ in poller.poll()):
            return
        try:
            data = connection.recv(_CHUNK)
        except ConnectionError:
            return
        if not data:
            return
        received += data

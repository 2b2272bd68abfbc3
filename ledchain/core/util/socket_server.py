"""Serving many clients of a stream socket on one thread, none of which can hold up another."""

import socket
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ledchain.core.util import limits

RequestHandler = Callable[[bytearray, bool], bytes]
"""Takes the whole requests off the front of what has come, and returns their replies. It is told
whether that is the last that will come."""
Wait = Callable[[float, Iterable[socket.socket], Iterable[socket.socket]], bool]
"""Sleeps until a socket can be read or written, and returns whether to go on."""

_CHUNK = 4096  # a larger one would keep the render loop from Python's lock for longer
_IDLE_SECONDS = 2.0
_MOST_UNREAD = 1 << 20


class Hangup(Exception):
    """Raised by a `RequestHandler` to end a connection, with its last words."""


@dataclass(eq=False)
class _Client:
    """One connection, with what has come in and what is still to go out."""

    socket: socket.socket
    heard_at: float
    has_spoken: bool = False
    ended: bool = False
    inbox: bytearray = field(default_factory=bytearray)
    outbox: bytearray = field(default_factory=bytearray)


class StreamServer:
    """Accepts connections, and passes what each sends to a `RequestHandler`."""

    def __init__(
        self,
        server: socket.socket,
        answer: RequestHandler,
        *,
        when_full: bytes = b"",
        admits: Callable[[Any], bool] = lambda peer: True,
    ) -> None:
        self._server = server
        self._answer = answer
        self._when_full = when_full
        self._admits = admits
        self._clients: list[_Client] = []

    def serve(self, wait: Wait) -> None:
        self._server.setblocking(False)
        try:
            while wait(
                3600,
                [self._server, *(each.socket for each in self._clients if not each.ended)],
                [each.socket for each in self._clients if each.outbox],
            ):
                for client in list(self._clients):
                    self._serve_client(client)
                self._accept()
        finally:
            for client in self._clients:
                client.socket.close()

    def _accept(self) -> None:
        try:
            connection, peer = self._server.accept()
        except (BlockingIOError, ConnectionError):
            return
        except OSError:  # no files are left, which spinning won't cure
            time.sleep(0.1)
            return
        connection.setblocking(False)
        if not self._admits(peer):
            connection.close()
        elif len(self._clients) < limits.CLIENTS or self._make_room():
            if connection.family in (socket.AF_INET, socket.AF_INET6):
                with suppress(OSError):
                    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._clients.append(_Client(connection, time.monotonic()))
        else:
            self._dismiss(connection)

    def _make_room(self) -> bool:
        """Dead connections mustn't lock out a PLC that has restarted, so an idle one gives way."""
        idle = [each for each in self._clients if time.monotonic() - each.heard_at > _IDLE_SECONDS]
        if idle:
            client = min(idle, key=lambda each: (each.has_spoken, each.heard_at))
            self._clients.remove(client)
            self._dismiss(client.socket)
        return bool(idle)

    def _dismiss(self, connection: socket.socket) -> None:
        with connection, suppress(OSError):
            connection.send(self._when_full)

    def _serve_client(self, client: _Client) -> None:
        if not client.ended:
            self._read(client)
        if client.outbox:
            try:
                del client.outbox[: client.socket.send(client.outbox)]
            except BlockingIOError:
                pass
            except OSError:  # it has gone, but what it sent before still counts
                client.outbox.clear()
        if client.ended and not client.outbox:
            self._clients.remove(client)
            client.socket.close()

    def _read(self, client: _Client) -> None:
        try:
            data = client.socket.recv(_CHUNK)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        client.inbox += data
        client.heard_at = time.monotonic()
        client.has_spoken = True
        client.ended = not data
        try:
            replies = self._answer(client.inbox, client.ended)
        except Hangup as hangup:
            replies = b"".join(hangup.args)
            client.ended = True
        if len(client.outbox) < _MOST_UNREAD:  # one that never reads can go on sending
            client.outbox += replies

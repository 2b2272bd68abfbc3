"""The control socket's protocol: a JSON object on a line, and one in reply."""

import json
import socket
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ledchain.boards.simulator.board import Simulator
from ledchain.boards.virtual.null import NullBoard
from ledchain.core.hardware.pins import Pin
from ledchain.core.util import limits
from ledchain.core.util.errors import Error, InvalidValue, VariableError
from ledchain.core.util.messages import describe_exception, format_value, suggestion
from ledchain.core.util.socket_server import Hangup, StreamServer
from ledchain.core.util.waker import Waker
from ledchain.core.variables.spec import VariableSpec, variable_name
from ledchain.runtime.assembly import Assembly

Reply = dict[str, Any]

_EXAMPLE = '{"command": "set", "values": {"floor": 3}}'
_OK = b'{"ok": true}\n'


def _line(reply: Reply) -> bytes:
    return json.dumps(reply).encode() + b"\n"


def _refusal(reason: object) -> bytes:
    return _line({"ok": False, "error": str(reason)})


def set_from_outside(parts: Assembly, given: object) -> list[str]:
    """Take all the values or none, and return any warnings. A simulated pin can be set too."""
    if not isinstance(given, dict):
        raise InvalidValue(f'"values" should be an object, as in {_EXAMPLE}')
    board = parts.board
    variables = parts.variables
    pin_levels = board.pin_levels if isinstance(board, Simulator | NullBoard) else None
    values = {}
    levels = {}
    faults = []
    warnings: list[str] = []
    with variables.lock:
        for name, raw in given.items():
            try:
                if (
                    name not in variables.specs
                    and pin_levels
                    and (pin := _pin(name, pin_levels.pins()))
                ):
                    levels[pin] = bool(VariableSpec(bool).from_external(raw))
                    continue
                name = variable_name(variables.specs, name)
                spec = variables.specs[name]
                values[name] = spec.from_external(raw)
                warnings += filter(None, [spec.range_warning(name, values[name])])
            except VariableError as error:
                faults.append(str(error))
            except InvalidValue as error:
                faults.append(f"{name} {error}")
            if len(faults) >= 10:
                break
        if faults:
            raise VariableError("\n".join(faults))
        variables.write(values)
    if pin_levels and levels:
        pin_levels.drive(levels)
    return warnings


def _pin(name: str, pins: Iterable[Pin]) -> Pin | None:
    return next((pin for pin in pins if str(pin).casefold() == name.casefold()), None)


class ControlHandler:
    def __init__(self, parts: Assembly, **reports: Callable[[], Reply]) -> None:
        self._parts = parts
        self._reports = reports

    def answer(self, inbox: bytearray, last: bool) -> bytes:
        end = len(inbox) if last else inbox.rfind(b"\n") + 1
        lines = inbox[:end].split(b"\n")
        replies: list[bytes] = []
        del inbox[:end]
        for line in [*lines, inbox]:
            if len(line) > limits.MESSAGE_BYTES:
                limit = f"a request can be at most {limits.MESSAGE_BYTES >> 10} KiB"
                raise Hangup(*replies, _refusal(limit))
            if line is not inbox and line.strip():
                replies.append(self._reply(line))
        return b"".join(replies)

    def _reply(self, line: bytearray) -> bytes:
        try:
            request = json.loads(line)
        except (ValueError, RecursionError):
            request = None
        if not isinstance(request, dict) or not isinstance(request.get("command"), str):
            return _refusal(f"a request is a JSON object on one line, as {_EXAMPLE}")
        command = request["command"]
        try:
            if command == "set":
                warnings = set_from_outside(self._parts, request.get("values"))
                return _line({"ok": True, "warnings": warnings}) if warnings else _OK
            if command in self._reports:
                return _line({"ok": True, command: self._reports[command]()})
        except Error as error:
            return _refusal(error)
        except Exception as error:  # the socket must outlive any fault
            return _refusal(f"ledchain failed: {describe_exception(error)}")
        hint = suggestion(command, ["set", *self._reports])
        return _refusal(f"no command called {format_value(command)}. {hint}")


@contextmanager
def serving(server: socket.socket, protocol: ControlHandler) -> Iterator[None]:
    waker = Waker()
    running = [True]

    def wait(seconds: float, read: Iterable[socket.socket], write: Iterable[socket.socket]) -> bool:
        waker.wait(seconds, read, write)
        return bool(running)

    full = _refusal(f"the panel has {limits.CLIENTS} clients, which is its limit. Close some")
    listener = StreamServer(server, protocol.answer, when_full=full)
    thread = threading.Thread(target=listener.serve, args=[wait], name="control", daemon=True)
    thread.start()
    try:
        yield
    finally:
        running.clear()
        waker.wake()
        thread.join(1)
        waker.close()

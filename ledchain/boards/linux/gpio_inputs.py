"""GPIO inputs through gpiod 2."""

import errno
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from ledchain.boards.linux.access import attempt
from ledchain.boards.linux.gpio import CONSUMER, Chip, Lines
from ledchain.core.hardware.board import Edge, Pull
from ledchain.core.hardware.pins import Pin
from ledchain.core.util.timing import NEVER
from ledchain.core.util.waker import HasFileno

_BIASES = {"up": "PULL_UP", "down": "PULL_DOWN", "none": "DISABLED", "as-is": "AS_IS"}
_NO_INTERRUPT = (errno.ENXIO, errno.ENODEV, errno.EOPNOTSUPP)
_POLL_SECONDS = 0.005
_LINES_IN_A_REQUEST = 64
_MOST_EDGES = 1024  # the kernel's limit


class InputLines:
    """Real input pins, which give edges where the chip has an interrupt and are polled if not."""

    def __init__(self, pulls: Mapping[Pin, Pull]) -> None:
        self.files: list[HasFileno | int] = []
        self.interval = NEVER
        self._requests: list[tuple[Any, dict[int, Pin], str]] = []
        with ExitStack() as held:
            lines = Lines(list(pulls), held)
            by_chip: dict[Chip, list[tuple[int, Pin]]] = {}
            for pin, (chip, offset) in lines.found.items():
                by_chip.setdefault(chip, []).append((offset, pin))
            for chip, found in by_chip.items():
                for start in range(0, len(found), _LINES_IN_A_REQUEST):
                    pins = dict(found[start : start + _LINES_IN_A_REQUEST])
                    self._gpiod = lines.gpiod
                    with attempt(f"make {found[0][1]} an input", chip.handle.path):
                        request = held.enter_context(self._request(chip, pins, pulls))
                    self._requests.append((request, pins, chip.handle.path))
            self._held = held.pop_all()

    def _request(self, chip: Chip, pins: dict[int, Pin], pulls: Mapping[Pin, Pull]) -> Any:
        line = self._gpiod.line

        def request(edges: Any) -> Any:
            config = {
                offset: self._gpiod.LineSettings(
                    direction=line.Direction.INPUT,
                    bias=getattr(line.Bias, _BIASES[pulls[pin]]),
                    edge_detection=edges,
                )
                for offset, pin in pins.items()
            }
            return chip.handle.request_lines(config, CONSUMER, event_buffer_size=_MOST_EDGES)

        try:
            made = request(line.Edge.BOTH)
        except OSError as error:
            if error.errno not in _NO_INTERRUPT:
                raise
            self.interval = _POLL_SECONDS  # as on an expander whose interrupt isn't wired
            return request(line.Edge.NONE)
        self.files.append(made.fd)
        return made

    def read(self) -> dict[Pin, bool]:
        levels = {}
        for request, pins, path in self._requests:
            with attempt(f"read {path}", path):
                for pin, value in zip(pins.values(), request.get_values(list(pins)), strict=True):
                    levels[pin] = bool(value.value)
        return levels

    def edges(self) -> list[Edge]:
        edges: list[Edge] = []
        for request, pins, path in self._requests:
            with attempt(f"read {path}", path):
                while len(edges) < 2 * _MOST_EDGES and request.wait_edge_events(0):
                    edges += [
                        Edge(
                            event.timestamp_ns / 1e9,
                            pins[event.line_offset],
                            event.event_type == event.Type.RISING_EDGE,
                        )
                        for event in request.read_edge_events()
                    ]
        return sorted(edges, key=lambda edge: edge.t)

    def close(self) -> None:
        self._held.close()

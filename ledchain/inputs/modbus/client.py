"""Polling a Modbus server."""

import logging
import socket
import time
from collections import deque
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import serial
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.exceptions import ModbusException

from ledchain.core.feeds.feed import Feed
from ledchain.core.util.errors import InvalidValue
from ledchain.core.variables.spec import Value
from ledchain.inputs.modbus.options import ModbusOptions
from ledchain.inputs.modbus.registers import BIT_TABLES, MOST_IN_A_READ, Register

_USUAL_POLL_SECONDS = 0.1
_LONGEST_HOLD_SECONDS = 0.4  # for which a value may wait for the rest of its poll
_SECONDS_BETWEEN_FRAMES = 0.00175  # the standard's silence, above 19,200 baud
_READ_METHODS = {
    "holding": "read_holding_registers",
    "input": "read_input_registers",
    "coil": "read_coils",
    "discrete": "read_discrete_inputs",
}
_EXCEPTIONS = {1: "illegal function", 2: "illegal address", 4: "device failure", 6: "busy"}
_GATEWAY_EXCEPTIONS = (10, 11)  # the device behind a gateway doesn't answer

# Without a handler, pymodbus would print each failed poll. The feed reports them, and no flood.
logging.getLogger("pymodbus.logging").addHandler(logging.NullHandler())


@dataclass
class _Block:
    """The addresses that one request reads."""

    table: str
    addresses: range
    sources: dict[str, Register]
    """The values that lie in the block, by variable."""


class _Reply(NamedTuple):
    """The server's answer to one request."""

    read_at: float
    words: list[int]
    refusal: str | None = None


@dataclass
class _Batch:
    """Values that have been read, and will be handed to the feed as one write."""

    read_at: float
    """When the oldest was read."""
    values: dict[str, Value | None] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)


class Poller:
    """A client that reads the whole map again and again."""

    def __init__(self, options: ModbusOptions, feed: Feed) -> None:
        self._options = options
        self._feed = feed
        self._blocks = _joined_blocks(options.map)
        self._starting = True

    def run(self) -> None:
        interval = self._options.poll or _USUAL_POLL_SECONDS
        due = 0.0
        with closing(_connect(self._options)) as client:
            while self._feed.wait(due - time.monotonic()):
                due = max(due + interval, time.monotonic())
                self._poll(client)
                self._starting = False

    def _poll(self, client: Any) -> None:
        """Read every block. A quick poll is one write, and a slow one is handed over in parts."""
        unread = deque(self._blocks)
        self._blocks = []
        batch = None
        while unread and self._feed.running:
            block = unread.popleft()
            asked_at = time.monotonic()
            reply = _read(client, block, self._options)
            batch = batch or _Batch(reply.read_at)
            if reply.refusal and len(parts := _separate_blocks(block.sources)) > 1:
                unread.extendleft(reversed(parts))  # so that one wrong address costs one variable
            else:
                self._blocks.append(block)
                self._decode(block, reply, batch)
            now = time.monotonic()
            next_reply_at = now + (now - asked_at)  # if it takes as long as this one
            if not unread or next_reply_at - batch.read_at > _LONGEST_HOLD_SECONDS:
                self._hand_over(batch)
                batch = None
        if not self._blocks:  # an empty map: the link is all that there is to report
            self._feed.set({})

    def _decode(self, block: _Block, reply: _Reply, batch: _Batch) -> None:
        for name, source in block.sources.items():
            start = source.address - block.addresses.start
            words = reply.words[start : start + len(source.addresses)]
            try:
                if reply.refusal:
                    place = f"{source.table} {source.address}"
                    raise InvalidValue(f"can't be read at {place}: {reply.refusal}")
                wanted = self._feed.variables[name].type
                batch.values[name] = source.decode(words, self._options.word_order, wanted)
            except InvalidValue as error:
                batch.values[name] = None
                batch.faults[name] = str(error)

    def _hand_over(self, batch: _Batch) -> None:
        self._feed.set(batch.values, starting=self._starting, read_at=batch.read_at)
        for name, reason in batch.faults.items():
            self._feed.reject(name, reason)


def _joined_blocks(sources: Mapping[str, Register]) -> list[_Block]:
    """The fewest reads that cut no value in two, and touch no address that isn't mapped."""
    blocks: list[_Block] = []
    for block in _separate_blocks(sources):
        if blocks and (joined := _joined(blocks[-1], block)):
            blocks[-1] = joined
        else:
            blocks.append(block)
    return blocks


def _joined(first: _Block, second: _Block) -> _Block | None:
    """One block for two that touch or overlap, if one request can read it."""
    if first.table != second.table or second.addresses.start > first.addresses.stop:
        return None
    addresses = range(first.addresses.start, max(first.addresses.stop, second.addresses.stop))
    if len(addresses) > MOST_IN_A_READ:
        return None
    return _Block(first.table, addresses, first.sources | second.sources)


def _separate_blocks(sources: Mapping[str, Register]) -> list[_Block]:
    """A read for each value, in rising order. Values at the very same addresses share one."""
    blocks: dict[tuple[str, range], _Block] = {}
    for name, source in sorted(sources.items(), key=lambda item: (item[1].table, item[1].address)):
        key = (source.table, source.addresses)
        blocks.setdefault(key, _Block(*key, {})).sources[name] = source
    return list(blocks.values())


def _connect(options: ModbusOptions) -> Any:
    """Open the link here, because pymodbus's `connect` doesn't say why it failed."""
    wait = options.reply_timeout
    client: Any
    try:
        if options.connect:
            client = ModbusTcpClient(
                options.connect.host, port=options.connect.port, timeout=wait, retries=1
            )
            client.socket = socket.create_connection(options.connect, wait)
        else:
            settings = options.serial_settings
            client = ModbusSerialClient(options.serial or "", timeout=wait, retries=1, **settings)
            client.socket = serial.Serial(options.serial, timeout=wait, exclusive=True, **settings)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise OSError(f"can't connect to {options.connect or options.serial}: {reason}") from None
    return client


def _read(client: Any, block: _Block, options: ModbusOptions) -> _Reply:
    """Make one request. Raises OSError if the device doesn't answer."""
    count = len(block.addresses)
    no_answer = f"unit {options.unit} at {options.connect or options.serial} doesn't answer"
    read = getattr(client, _READ_METHODS[block.table])
    try:
        response = read(block.addresses.start, count=count, device_id=options.unit)
    except (ModbusException, OSError):
        raise OSError(no_answer) from None
    read_at = time.monotonic()
    if options.serial:
        # RTU doesn't number its requests, so a late second answer would pass for the next one's.
        time.sleep(options.reply_timeout if response.retries else _SECONDS_BETWEEN_FRAMES)
        client.socket.reset_input_buffer()
    if response.isError():
        code = int(response.exception_code)
        if code in _GATEWAY_EXCEPTIONS:
            raise OSError(no_answer)
        meaning = _EXCEPTIONS.get(code, "refused")
        return _Reply(read_at, [], f"the server answered with exception {code} ({meaning})")
    found = response.bits if block.table in BIT_TABLES else response.registers
    if len(found) < count:
        return _Reply(read_at, [], "the server's answer was too short")
    return _Reply(read_at, [int(word) for word in found[:count]])

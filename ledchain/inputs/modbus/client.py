"""Polling a Modbus server."""

import logging
import socket
import time
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import Any

import serial
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.exceptions import ModbusException

from ledchain.core.feeds.feed import Feed
from ledchain.inputs.modbus.memory import Cell, Memory
from ledchain.inputs.modbus.options import ModbusOptions
from ledchain.inputs.modbus.registers import BIT_TABLES, Register

_USUAL_POLL = 0.1
_BETWEEN_FRAMES = 0.00175  # the standard's silence, above 19,200 baud
_MOST_IN_A_READ = 125
_READS = {
    "holding": "read_holding_registers",
    "input": "read_input_registers",
    "coil": "read_coils",
    "discrete": "read_discrete_inputs",
}
_EXCEPTIONS = {1: "illegal function", 2: "illegal address", 4: "device failure", 6: "busy"}

# Without a handler, pymodbus would print each failed poll. The feed reports them, and no flood.
logging.getLogger("pymodbus.logging").addHandler(logging.NullHandler())

Block = tuple[str, range]


def blocks_of(sources: Iterable[Register]) -> list[Block]:
    """The fewest reads that cut no value in two, and touch no address that isn't mapped."""
    blocks: list[Block] = []
    for source in sorted(sources, key=lambda source: (source.table, source.address)):
        own = source.addresses
        table, last = blocks[-1] if blocks else ("", range(0))
        joined = range(last.start, max(last.stop, own.stop))
        if table == source.table and own.start <= last.stop and len(joined) <= _MOST_IN_A_READ:
            blocks[-1] = table, joined
        else:
            blocks.append((source.table, own))
    return blocks


def poll(options: ModbusOptions, feed: Feed) -> None:
    memory = Memory(options, feed)
    blocks = blocks_of(options.map.values())
    interval = options.poll or _USUAL_POLL
    due = 0.0
    starting = True
    with closing(_connect(options)) as client:
        while feed.wait(due - time.monotonic()):
            due = max(due + interval, time.monotonic())
            words: dict[Cell, int] = {}
            for block in list(blocks):
                answer = _read(client, block, options)
                if isinstance(answer, str):
                    _refused(block, answer, blocks, options.map, feed)
                else:
                    words |= answer
            memory.words.clear()
            memory.store(words, starting)
            starting = False


def _refused(
    block: Block, why: str, blocks: list[Block], sources: Mapping[str, Register], feed: Feed
) -> None:
    """From now on read its values one by one, so that one wrong address costs one variable."""
    table, span = block
    inside = {
        name: (table, each.addresses)
        for name, each in sources.items()
        if each.table == table and span.start <= each.address and each.addresses.stop <= span.stop
    }
    blocks.remove(block)
    blocks.extend(each for each in dict.fromkeys(inside.values()) if each not in blocks)
    for name, own in inside.items():
        if own == block:
            feed.reject(name, f"can't be read at {table} {span.start}: {why}")


def _connect(options: ModbusOptions) -> Any:
    """The link is opened here, because pymodbus's `connect` doesn't say why it failed."""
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


def _read(client: Any, block: Block, options: ModbusOptions) -> dict[Cell, int] | str:
    """The words, or the reason that the server gave for refusing."""
    table, span = block
    place = f"unit {options.unit} at {options.connect or options.serial}"
    try:
        reply = getattr(client, _READS[table])(span.start, count=len(span), device_id=options.unit)
    except (ModbusException, OSError):
        raise OSError(f"{place} doesn't answer") from None
    if options.serial:
        # RTU doesn't number its requests, so a late second answer would pass for the next one's.
        time.sleep(options.reply_timeout if reply.retries else _BETWEEN_FRAMES)
        client.socket.reset_input_buffer()
    if reply.isError():
        code = int(reply.exception_code)
        if code in (10, 11):  # a gateway's way to say so
            raise OSError(f"{place} doesn't answer")
        return f"the server answered with exception {code} ({_EXCEPTIONS.get(code, 'refused')})"
    found = reply.bits if table in BIT_TABLES else reply.registers
    if len(found) < len(span):
        return "the server's answer was too short"
    return {(table, address): int(word) for address, word in zip(span, found, strict=False)}

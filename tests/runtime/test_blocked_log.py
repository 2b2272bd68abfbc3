"""A log that takes nothing more holds up neither the light, nor `status`, nor the exit."""

import logging
import os
import subprocess
import sys
import threading
from contextlib import suppress

import pytest

import ledchain
from ledchain.core.util.logs import log, logger
from ledchain.runtime.control.sockets import ask
from tests.running import PATIENCE, eventually, free_port
from tests.support import chain, digits, feed, layer, masks, variables

DASH = 0x40
EIGHT = 0x7F
FLOOR = (
    chain("tlc6c598")
    + digits()
    + variables(n={"type": "int"}, tint="red")
    + layer("text", text="-")
    + layer("text", text="{n}", color="{tint}")
)


@pytest.fixture
def full_pipe():
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    with suppress(BlockingIOError):
        while True:
            os.write(writer, b".")
    os.set_blocking(writer, True)
    yield writer
    os.close(reader)
    os.close(writer)


class Remote:
    """The panel that has the control socket."""

    def ask(self, command, **keys):
        return ask(os.environ["LEDCHAIN_SOCKET"], {"command": command, **keys})

    def light(self):
        return self.ask("light")["light"]

    def has_drawn(self):
        with suppress(ledchain.HardwareError):
            return self.ask("status")["status"]["frames"]


def test_standard_error_is_a_full_pipe(save, full_pipe):
    plc = feed("modbus", listen=f"127.0.0.1:{free_port()}", timeout=2, map={"n": {"address": 0}})
    words = [sys.executable, "-m", "ledchain", "sim", save(FLOOR, plc), "--set", "n=8"]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=full_pipe) as process:
        try:
            panel = Remote()
            eventually(panel.has_drawn)
            eventually(lambda: panel.ask("status")["status"]["inputs"]["in"]["state"], "silent")
            eventually(lambda: masks(panel), [DASH])
            panel.ask("set", values={"n": 8})
            eventually(lambda: masks(panel), [EIGHT])
            process.terminate()
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()


class Stuck(logging.Handler):
    def __init__(self):
        super().__init__()
        self.let_go = threading.Event()
        self.messages = []

    def emit(self, record):
        self.let_go.wait()
        self.messages.append(record.getMessage())


@pytest.fixture
def stuck():
    handler = Stuck()
    logger.addHandler(handler)
    yield handler
    handler.let_go.set()
    eventually(lambda: not log._is_writing)
    logger.removeHandler(handler)


def test_a_programs_handler_that_blocks(stuck, live):
    panel = live(FLOOR, n=8)
    panel.set(tint="no colour")
    eventually(lambda: masks(panel), [DASH])
    panel.set(tint="red")
    eventually(lambda: masks(panel), [EIGHT])
    panel.close()
    stuck.let_go.set()
    eventually(lambda: any("is hidden" in message for message in stuck.messages))


def test_what_waits_for_the_log_is_bounded_and_the_loss_is_told(stuck):
    log.warning("first")
    eventually(lambda: not log._waiting)
    for number in range(1500):
        log.warning("message %d", number)
    stuck.let_go.set()
    eventually(lambda: stuck.messages[-1:], ["500 messages were dropped while the log was blocked"])
    assert stuck.messages[:-1] == ["first", *(f"message {number}" for number in range(1000))]

"""The tank level indicator, row by row, with mbpoll as the PLC. And RTU over a pair of ptys."""

import os
import select
import subprocess
import threading
import time
import tty

import pytest

from tests.running import becomes, eventually, free_port, health
from tests.scenarios.test_jobs import DARK, GREEN, RED, YELLOW
from tests.support import PANELS, ROOT, chain, feed, masks, rule, variables

DASHES = "40 40 40 40"


def mbpoll(*words):
    return subprocess.run(["mbpoll", "-0", "-1", *map(str, words)], capture_output=True, text=True)


@pytest.fixture(params=[PANELS / "plc.toml", ROOT / "examples/plc.toml"], ids=["job", "example"])
def tank(request, command, save):
    port = free_port()
    panel = command("sim", save(request.param.read_text().replace("5020", str(port))))
    eventually(lambda: health(panel, "plc")["state"] != "starting")
    # Each call makes a new connection, and drops it.
    panel.write = lambda address, *values: mbpoll("-r", address, "-p", port, "127.0.0.1", *values)
    return panel


def readout(panel):
    return bytes(masks(panel, "readout")).hex(" ").upper()


def shows(panel, digits, gauge):
    leds = [pytest.approx(led) for led in gauge + [DARK] * (10 - len(gauge))]
    eventually(lambda: (readout(panel), *panel.light()["displays"]["gauge"]), (digits, leds))


def test_levels(tank):
    shows(tank, DASHES, [])
    for register, digits, gauge in [
        (700, "00 07 BF 3F", [GREEN] * 6 + [YELLOW]),
        (65531, "00 40 BF 6D", []),
        (1000, "06 3F BF 3F", [GREEN] * 6 + [YELLOW] * 2 + [RED] * 2),
        (32767, DASHES, []),
    ]:
        assert tank.write(0, register).returncode == 0
        shows(tank, digits, gauge)


def test_the_alarm_flashes_with_nothing_in_between(tank):
    tank.write(0, 700, 1)
    eventually(lambda: readout(tank), "00 00 00 00")
    seen = set()
    for _ in range(20):
        tank.write(0, 700, 1)
        seen.add(readout(tank))
        time.sleep(0.03)
    assert seen == {"00 07 BF 3F", "00 00 00 00"}


def test_the_same_value_stays_and_silence_ends_it(tank):
    tank.write(0, 700)
    outages = health(tank, "plc")["outages"]
    for _ in range(10):
        time.sleep(1)
        assert readout(tank) == "00 07 BF 3F"
        tank.write(0, 700)
    assert health(tank, "plc")["outages"] == outages
    shows(tank, DASHES, [])


def test_an_address_that_is_not_mapped(tank):
    tank.write(0, 700)
    for words in (2, 1), (0, 1, 0, 0):
        assert "Illegal data address" in tank.write(*words).stderr
    assert tank.status()["variables"] == {"percent": 70.0, "alarm": None}


@pytest.fixture
def cable():
    """Two serial ports that are joined. What is written to the third item reaches the first."""
    pairs = [os.openpty(), os.openpty()]
    stop = threading.Event()
    ends = [master for master, _ in pairs]
    for _, port in pairs:
        tty.setraw(port)

    def carry():
        while not stop.is_set():
            for end in select.select(ends, [], [], 0.05)[0]:
                os.write(ends[1 - ends.index(end)], os.read(end, 1000))

    thread = threading.Thread(target=carry)
    thread.start()
    yield *(os.ttyname(port) for _, port in pairs), ends[0]
    stop.set()
    thread.join()
    for pair in pairs:
        for descriptor in pair:
            os.close(descriptor)


SOURCES = {
    "n": {"address": 0, "type": "int32", "word_order": "little"},
    "x": {"address": 2, "type": "float32"},
    "on": {"address": 3, "table": "coil"},
}
BOARD = chain("tlc6c598") + variables(n=0, x=0.0, on=False)


def test_an_rtu_server_among_noise_and_other_units(live, cable):
    own, other, noise = cable
    panel = live(BOARD, feed("modbus", serial=own, unit=7, timeout=60, map=SOURCES))
    eventually(lambda: health(panel)["state"], "up")

    def write(unit, *words):
        return mbpoll("-m", "rtu", "-P", "none", "-o", 0.5 + 4 * (unit == 7), "-a", unit, *words)

    assert write(7, "-r", 0, "-t", "4:int", other, 70000).returncode == 0
    assert "timed out" in write(8, "-r", 0, "-t", "4:int", other, 5).stderr
    os.write(noise, bytes.fromhex("07 10 0000 0001 F0 07"))  # a request that never ends
    assert write(7, "-r", 2, "-t", "4:float", "-B", other, 21.7).returncode == 0
    assert write(7, "-r", 3, "-t", 0, other, 1).returncode == 0
    assert "Illegal data address" in write(7, "-r", 9, other, 1).stderr
    becomes(panel, n=70000, x=21.7, on=True)


def test_an_rtu_client(live, cable, monkeypatch):
    """It polls a second panel, which mbpoll has filled."""
    monkeypatch.delenv("LEDCHAIN_SOCKET")
    server = live(BOARD, feed("modbus", serial=cable[0], timeout=60, map=SOURCES))
    eventually(lambda: health(server)["state"], "up")
    assert (
        mbpoll("-m", "rtu", "-P", "none", "-r", 0, "-t", "4:int", cable[1], 70000).returncode == 0
    )
    client = live(BOARD, feed("modbus", serial=cable[1], poll=0.02, reply_timeout=0.2, map=SOURCES))
    becomes(client, n=70000)
    server.close()
    becomes(client, n=None)
    assert "doesn't answer" in health(client)["last_error"]


def test_publishing_both_ways_over_rtu(live, cable, monkeypatch):
    monkeypatch.delenv("LEDCHAIN_SOCKET")
    declared = BOARD + 'count = 0\nseen = { type = "int" }\n'
    counter = rule(trigger="on", set={"count": "{count + 1}"})
    table = feed("modbus", serial=cable[0], timeout=60, map=SOURCES, publish={"count": 9})
    server = live(declared, counter, table)
    eventually(lambda: health(server)["state"], "up")
    table = feed("modbus", serial=cable[1], poll=0.02, map={"seen": 9}, publish=SOURCES)
    client = live(declared, table, n=70000, x=21.7)
    becomes(server, n=70000, x=21.7)
    for level in [True, False] * 20:
        client.set(on=level)
    becomes(client, seen=20)

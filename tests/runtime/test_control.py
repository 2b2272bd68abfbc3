"""The control socket, and the commands that use it."""

import json
import os
import signal
import socket
import stat
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import ledchain
from tests.running import Caller, becomes, eventually
from tests.support import (
    SEVEN_SEGMENTS,
    chain,
    digits,
    lamps,
    layer,
    masks,
    picture,
    settings,
    variables,
)

PANEL = (
    chain("tlc6c598*2")
    + digits("u1.0-7")
    + lamps(gong="u1.8")
    + variables(n={"type": "int", "range": [0, 9]}, on=False, x=0.5, words="")
    + layer("text", text="-", name="fallback")
    + layer("text", text="{n}")
    + layer("fill", "gong", trigger="on", pattern=[60])
)
START = {"n": None, "on": False, "x": 0.5, "words": ""}


def setting(**values):
    return {"command": "set", "values": values}


def test_set_and_status(live, cli):
    panel = live(PANEL)
    report = json.loads(cli("status", "--json").stdout)
    assert report["variables"] == START
    assert [each["name"] for each in report["layers"]] == ["fallback"]
    assert cli("set", "n= 3 ", "on=ON", "words=a=b").exit_code == 0
    eventually(lambda: masks(panel), [SEVEN_SEGMENTS[3]])
    report = json.loads(cli("status", "--json").stdout)
    assert report["variables"] == {"n": 3, "on": True, "x": 0.5, "words": "a=b"}
    assert [each["index"] for each in report["layers"]] == [1, 2]
    assert report["ages"]["x"] is None and 0 <= report["ages"]["n"] <= report["uptime"] + 1
    assert cli("set", "n=unknown").exit_code == 0
    eventually(lambda: masks(panel), [0x40])


@pytest.mark.parametrize(
    ("word", "reason"),
    [
        ("m=1", 'no variable called "m"'),
        ("n=2.5", "n should be a whole number"),
        ("x=nan", "x should be a finite number"),
        ("x=1,5", "Write decimals with a point"),
        ("words=" + "a" * 10_001, "at most 10,000 characters"),
        ("n", "write NAME=VALUE"),
    ],
    ids=lambda word: word[:12],
)
def test_one_bad_value_changes_nothing(live, cli, word, reason):
    panel = live(PANEL)
    result = cli("set", "on=true", word)
    assert (result.exit_code, reason in result.stderr) == (2, True)
    assert panel.status()["variables"] == START


def test_a_value_out_of_range_is_unknown_with_a_warning(live, cli):
    panel = live(PANEL, n=1)
    result = cli("set", "n=10")
    assert (result.exit_code, result.stderr) == (0, "warning: outside 0 to 9, so n is unknown\n")
    becomes(panel, n=None)


def test_text_stays_text_in_status(live, cli):
    live(PANEL, words="{n}\x1b[2J")
    assert r'"{n}\x1b[2J"' in cli("status").stdout


def test_no_panel(cli):
    result = cli("status")
    assert (result.exit_code, "no panel is running" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    "line",
    [
        b"hello",
        b"[]",
        b"{}",
        b"\xff\xfe",
        b"[" * 100_000,
        b'{"command": "sett"}',
        b'{"command": "set"}',
    ],
    ids=lambda line: ascii(line[:20]),
)
def test_nonsense_is_refused_and_the_connection_goes_on(live, line):
    live(PANEL)
    with Caller() as caller:
        assert caller.ask(line)["ok"] is False
        assert caller.ask(setting(n=1)) == {"ok": True}


def test_a_request_in_pieces_and_a_last_one_with_no_line_end(live):
    panel = live(PANEL)
    with Caller() as caller:
        for byte in json.dumps(setting(n=4)).encode():
            caller.socket.send(bytes([byte]))
        caller.socket.shutdown(socket.SHUT_WR)
        assert caller.reply() == {"ok": True}
    becomes(panel, n=4)


def test_the_longest_request(live):
    live(PANEL)
    with Caller() as caller:
        assert caller.ask(json.dumps(setting(n=1)).encode().ljust(256 * 1024)) == {"ok": True}
        caller.socket.sendall(b" " * (256 * 1024 + 1))
        assert "at most 256 KiB" in caller.reply()["error"]
        assert caller.reply() is None


def test_the_33rd_client_is_refused_unless_another_is_idle(live, monkeypatch):
    monkeypatch.setattr("ledchain.core.util.socket_server._IDLE_SECONDS", 1000)
    live(PANEL)
    with ExitStack() as stack:
        callers = [stack.enter_context(Caller()) for _ in range(33)]
        assert "32 clients" in callers[32].reply()["error"]
        assert callers[0].ask(setting(n=1))["ok"]
        monkeypatch.setattr("ledchain.core.util.socket_server._IDLE_SECONDS", 0)
        assert stack.enter_context(Caller()).ask(setting(n=2))["ok"]
        assert "32 clients" in callers[1].reply()["error"]


def test_in_a_flood_that_reads_no_reply_the_last_value_wins_and_a_pulse_counts(live):
    panel = live(PANEL)
    requests = [setting(x=n) for n in range(20_000)]
    requests[700:700] = [setting(on=True), setting(on=False)]
    with Caller() as caller:
        caller.socket.sendall("".join(json.dumps(each) + "\n" for each in requests).encode())
    becomes(panel, x=19_999, on=False)
    eventually(lambda: picture(panel, "gong"), ["#"])


def test_only_the_owner_and_the_group_can_call(show, save):
    with ledchain.open(save(PANEL), board="sim"):
        assert stat.S_IMODE(Path(os.environ["LEDCHAIN_SOCKET"]).stat().st_mode) == 0o660
    assert not Path(os.environ["LEDCHAIN_SOCKET"]).exists()


def test_a_live_socket_is_never_removed_but_a_dead_one_is(command, cli, save):
    first = command("sim", save(PANEL), "--set", "n=1")
    result = cli("sim", save(PANEL), "--duration", 0)
    assert (result.exit_code, "another ledchain is listening" in result.stderr) == (1, True)
    becomes(first, n=1)
    first.process.kill()
    first.process.wait()
    assert cli("sim", save(PANEL), "--duration", 0).exit_code == 0


def test_a_file_in_the_sockets_place_is_kept(cli, save):
    path = save(PANEL)
    assert "isn't a socket" in cli("sim", path, "--socket", path).stderr
    assert path.read_text() == PANEL


def test_set_finds_the_one_panel_and_will_not_guess_among_two(cli, save, monkeypatch, own_sockets):
    monkeypatch.delenv("LEDCHAIN_SOCKET")
    monkeypatch.setattr("tempfile.tempdir", str(own_sockets))
    with ledchain.open(save(PANEL), board="sim", socket=True) as panel:
        assert cli("set", "n=1").exit_code == 0
        with ledchain.open(save(PANEL), board="sim", socket=True):
            result = cli("set", "n=2")
        assert (result.exit_code, "Choose with --socket" in result.stderr) == (2, True)
        becomes(panel, n=1)


def test_set_imports_nothing_slow():
    code = (
        "import sys, ledchain.cli.group, ledchain.cli.set, ledchain.cli.status; print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"numpy", "pydantic", "PIL"}.isdisjoint(modules)


FAULTY = """
import ledchain, time

class Faulty(ledchain.Effect):
    how: str

    def draw(self, canvas, t):
        time.sleep(1000) if self.how == "hang" else 1 / 0

@ledchain.hookimpl
def ledchain_effects():
    return {"faulty": Faulty}
"""


def test_status_tells_of_a_failing_layer(live, tmp_path):
    (tmp_path / "faulty.py").write_text(FAULTY)
    panel = live(settings(plugins=["faulty.py"]), PANEL, layer("faulty", how="{words}", when="on"))
    panel.set(on=True)
    (error,) = eventually(lambda: panel.status()["errors"])
    assert "layers[3] (faulty) is hidden: ZeroDivisionError" in error
    panel.set(on=False)
    eventually(lambda: panel.status()["errors"], [])


@pytest.mark.parametrize("abstract", [False, True])
def test_the_watchdog_is_fed_by_an_idle_loop_and_not_by_a_hung_one(
    command, save, tmp_path, own_sockets, abstract
):
    (tmp_path / "faulty.py").write_text(FAULTY)
    parts = settings(plugins=["faulty.py"], refresh=1000), PANEL
    path = save(*parts, layer("faulty", how="hang", when="on"))
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("\0" * abstract + f"{own_sockets}/notify")
        systemd.settimeout(30)
        address = "@" * abstract + f"{own_sockets}/notify"
        panel = command("sim", path, NOTIFY_SOCKET=address, WATCHDOG_USEC="60000")
        assert [systemd.recv(100) for _ in range(4)] == [b"READY=1", *[b"WATCHDOG=1"] * 3]
        panel.set(on=True)
        eventually(lambda: panel.status()["frames"], 2)
        systemd.settimeout(0.3)
        with pytest.raises(TimeoutError):
            for _ in range(100):  # those that were sent before it hung
                systemd.recv(100)


def test_sighup_reloads_and_sigterm_ends(command, save):
    panel = command("sim", save(PANEL), "--set", "n=5")
    panel.process.send_signal(signal.SIGHUP)
    eventually(lambda: panel.status()["reloads"], 1)
    assert masks(panel) == [SEVEN_SEGMENTS[5]]
    assert panel.finish() == 0
    assert not Path(panel.socket).exists()


def test_saving_reloads_and_a_bad_file_is_reported(command, save):
    panel = command("sim", save(PANEL), "--set", "n=5")
    save(PANEL, layer("scrol"))
    (error,) = eventually(lambda: panel.status()["errors"])
    assert 'Did you mean "scroll"?' in error
    assert masks(panel) == [SEVEN_SEGMENTS[5]]
    save(PANEL, layer("text", text="{n + 1}"))
    eventually(lambda: masks(panel), [SEVEN_SEGMENTS[6]])
    eventually(lambda: panel.status()["errors"], [])
    assert "the old panel goes on" in panel.log

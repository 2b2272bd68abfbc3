"""Codes and debouncing, on wires whose every edge has a time that the test gives."""

from contextlib import closing
from types import SimpleNamespace

import pytest

from ledchain.config.load import load
from ledchain.core.hardware.board import Edge
from ledchain.core.util.errors import InvalidValue
from ledchain.core.variables.scope import Scope
from ledchain.inputs.gpio import decode
from tests.running import becomes, eventually, health
from tests.support import chain, feed, lamps, layer, picture, variables

BOARD = chain("tlc6c598") + lamps(gong="u1.0")
FLOOR = {"pins": ["GPIO5", "GPIO6", "GPIO13"], "code": "gray"}


def bits(text):
    return [char == "1" for char in reversed(text.replace(" ", ""))]


def test_codes():
    gray = ["000", "001", "011", "010", "110", "111", "101", "100"]
    assert [decode(bits(word), "gray") for word in gray] == list(range(8))
    assert all(decode(bits(f"{n ^ n >> 1:09b}"), "gray") == n for n in range(512))
    assert decode(bits("1101"), "binary") == 13
    assert [decode(bits(word), "bcd") for word in ("1001", "1 0010", "0100 0010")] == [9, 12, 42]
    assert [decode(bits(word), "one-hot") for word in ("000", "001", "100")] == [None, 1, 3]
    for word, code in ("1010", "bcd"), ("101", "one-hot"):
        with pytest.raises(InvalidValue):
            decode(bits(word), code)


class Bench:
    """Stands for the feed, the wires and the clock. The host wakes `lag` seconds late."""

    interval = 1.0
    files = []

    def __init__(self, high, script, lag):
        self.t = 0.0
        self.running = True
        self.seen = []
        self.variables = {name: SimpleNamespace(timeout=None) for name in ("n", "on")}
        self._high = set(high)
        self._script = sorted(script)
        self._lag = lag
        self._edges = []

    def watch(self, pulls):
        self._pins = {int(pin.name[4:]): pin for pin in pulls}
        return self

    def read(self):
        return {pin: number in self._high for number, pin in self._pins.items()}

    def edges(self):
        edges = self._edges
        self._edges = []
        return edges

    def close(self):
        pass

    def set(self, values, starting=False):
        self.seen += values.values()

    def reject(self, name, reason):
        self.seen.append("bad")

    def wait(self, seconds, files):
        self.t = min([self.t + max(seconds, 1e-4), *(t for t, _ in self._script[:1])]) + self._lag
        while self._script and self._script[0][0] <= self.t:
            t, number = self._script.pop(0)
            self._high ^= {number}
            self._edges.append(Edge(t, self._pins[number], number in self._high))
        self.running = self.t < 10


@pytest.fixture(params=[0, 0.3], ids=["prompt", "busy host"])
def seen(request, save, monkeypatch):
    def seen(source, high, toggles):
        """The values that are passed on, when each (time, line) changes its level."""
        name = "n" if isinstance(source, dict) else "on"
        path = save(
            BOARD, variables(n=0, on=False), feed("gpio", debounce=0.05, map={name: source})
        )
        spec = load(path).spec
        bench = Bench(high, toggles, request.param)
        monkeypatch.setattr("ledchain.inputs.gpio.time", SimpleNamespace(monotonic=lambda: bench.t))
        spec.inputs[0].build(Scope({})).run(bench)
        return bench.seen

    return seen


def test_no_floor_in_between_while_all_wires_bounce(seen):
    bounces = [(1 + n / 900, (5, 6, 13)[n % 3]) for n in range(18)]
    assert seen(FLOOR, {5, 6}, [*bounces, (1.02, 5)]) == [2, 3]


def test_wires_that_change_40_ms_apart_make_one_change(seen):
    assert seen(FLOOR | {"code": "binary"}, {5, 6}, [(1, 5), (1.04, 6), (1.08, 13)]) == [3, 4]


def test_a_pulse_of_1_ms_and_later_a_steady_high(seen):
    assert seen("GPIO5", set(), [(1, 5), (1.001, 5), (2, 5)]) == [0, 1]


def test_a_pulse_of_100_ms_is_never_missed(seen):
    assert seen("!GPIO5", {5}, [(1, 5), (1.1, 5)]) == [0, 1, 0]


def test_wires_that_never_hold_still_are_unknown(seen):
    assert seen("GPIO5", set(), [(1 + n / 100, 5) for n in range(301)]) == [0, "bad", 1]


def test_on_the_simulator(live, cli):
    wires = feed(
        "gpio", pull="up", debounce=0.001, map={"n": FLOOR | {"offset": -1}, "on": "GPIO7"}
    )
    gong = layer("fill", "gong", trigger="on", pattern=[60])
    panel = live(BOARD, variables(n=0, on=False), wires, gong)
    assert panel.status()["variables"] == {"n": 4, "on": True}
    assert cli("set", "gpio13=0").exit_code == 0
    becomes(panel, n=1)
    assert picture(panel, "gong") == ["."]
    for level in False, True:
        cli("set", f"GPIO7={level}")
        becomes(panel, on=level)
    eventually(lambda: picture(panel, "gong"), ["#"])


def test_simulated_wires_spare_a_value_that_was_set_by_hand(live):
    panel = live(BOARD, variables(n=0, on=True), feed("gpio", map={"n": FLOOR, "on": "GPIO7"}), n=5)
    assert panel.status()["variables"] == {"n": 5, "on": False}


def test_steady_wires_outlast_a_timeout_and_a_reload(live):
    declared = variables(on={"type": "bool", "timeout": 0.03})
    with closing(live(BOARD, declared, feed("gpio", debounce=0, map={"on": "!GPIO7"}))) as panel:
        eventually(lambda: health(panel)["updates"] > 10)
        panel.reload()
        assert health(panel)["updates"] > 10
        becomes(panel, on=True)

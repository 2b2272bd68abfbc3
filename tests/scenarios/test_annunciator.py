"""An annunciator with the sequence F2M, in one file and as the example's includes."""

from pathlib import Path

import pytest

import ledchain
from tests.support import ROOT, picture

EXAMPLE = ROOT / "examples/annunciator"
FILES = [Path(__file__).with_name("annunciator.toml"), EXAMPLE / "sequences/f2m.toml"]


class Operator:
    def __init__(self, panel):
        self.panel = panel
        self.t = 0

    def press(self, button):
        self.panel.set(**{button: True})
        self.panel.set(**{button: False})

    def sees(self):
        """What is steady, and what flashes."""
        self.t += 1
        halves = []
        for t in self.t, self.t + 0.3:
            self.panel.step(t)
            names = self.panel.light()["displays"]
            halves.append({name for name in names if picture(self.panel, name) == ["#"]})
        return halves[0] & halves[1], halves[0] ^ halves[1]


@pytest.fixture(params=FILES, ids=["one file", "example"])
def operator(request, caplog):
    with ledchain.open(request.param, board="sim") as panel:
        assert caplog.text == ""
        yield Operator(panel)


def test_a_shift(operator):
    panel = operator.panel
    assert operator.sees() == ({"no_link"}, set())
    panel.set(alarms=4)
    panel.set(alarms=0)
    assert operator.sees() == ({"horn"}, {"w3"})
    panel.set(alarms=1)
    assert operator.sees() == ({"horn", "w1"}, {"w3"})
    operator.press("silence")
    assert operator.sees() == ({"w1"}, {"w3"})
    panel.reload()
    assert operator.sees() == ({"w1"}, {"w3"})
    operator.press("ack")
    assert operator.sees() == ({"w1", "w3"}, set())
    operator.press("reset")
    assert operator.sees() == ({"w1"}, set())
    panel.set(alarms=0x8001)
    assert operator.sees() == ({"horn", "w1"}, {"w16"})
    panel.set(lamp_test=True)
    assert operator.sees() == ({"horn", *(f"w{n}" for n in range(1, 17))}, set())
    panel.set(lamp_test=False)
    assert operator.sees() == ({"horn", "w1"}, {"w16"})


def test_an_alarm_that_stands_at_the_start(operator):
    operator.panel.set(alarms=2)
    assert operator.sees() == ({"horn"}, {"w2"})


@pytest.mark.parametrize(
    ("panel", "script"),
    [("panel", "f2m"), *((f"sequences/{name}", name) for name in ("a", "m", "r", "f2m"))],
)
def test_the_examples_scripts(cli, panel, script):
    result = cli("test", EXAMPLE / f"{panel}.toml", EXAMPLE / f"tests/{script}.txt")
    assert (result.exit_code, result.stderr) == (0, ""), result.output

"""A pin in a plugin input's options can't have another job too."""

import pytest

from tests.support import chain, feed, settings, variables

PLUGIN = """
import dataclasses
from typing import NamedTuple
import ledchain, pydantic
from ledchain import Gpio

class Model(pydantic.BaseModel):
    data: list[Gpio]

@dataclasses.dataclass
class Plain:
    clock: Gpio
    inner: Model | None = None

class Pair(NamedTuple):
    a: Gpio
    b: Gpio

class Entry:
    pin: Gpio

class Keypad(ledchain.Input):
    Source = Entry
    irq: Gpio | None = None
    rows: list[list[Gpio]] = []
    spare: set[Gpio] = set()
    by_name: dict[str, Gpio] = {}
    by_pin: dict[Gpio, int] = {}
    model: Model | None = None
    plain: Plain | None = None
    pair: Pair | None = None
    rate: pydantic.PositiveFloat = 1.0
    def run(self, feed): ...

class Hat(ledchain.Input):
    irq: Gpio = "GPIO25"
    def run(self, feed): ...

@ledchain.hookimpl
def ledchain_inputs(): return {"keypad": Keypad, "hat": Hat}
"""
BOARD = chain("tlc5921", "tlc5922", fault="GPIO22")
PANEL = settings(plugins="mine.py") + BOARD + variables(x=0, y=False)


@pytest.fixture(autouse=True)
def plugin(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        ({"irq": "GPIO25"}, "irq"),
        ({"irq": "!gpio25"}, "irq"),
        ({"irq": "GPIO{x + 25}"}, "irq"),
        ({"irq": "GPIO25", "rate": "{x}"}, "irq"),  # no instance can be made while x is 0
        ({"rows": [["GPIO5"], ["GPIO6", "GPIO25"]]}, "rows[1][1]"),
        ({"spare": ["GPIO25"]}, "spare[0]"),
        ({"by_name": {"up": "GPIO25"}}, "by_name.up"),
        ({"by_pin": {"GPIO25": 1}}, "by_pin.GPIO25"),
        ({"model": {"data": ["GPIO25"]}}, "model.data[0]"),
        ({"plain": {"clock": "GPIO5", "inner": {"data": ["GPIO25"]}}}, "plain.inner.data[0]"),
        ({"pair": ["GPIO5", "GPIO25"]}, "pair[1]"),
        ({"map": {"x": "GPIO25"}}, "map.x"),
    ],
)
def test_the_latch_is_found_anywhere_in_the_options(error, keys, place):
    message = error(PANEL, feed("keypad", **keys))
    assert f": inputs.in.{place}: " in message
    assert "25 is already used by chains.main.latch (line 5)" in message


def test_a_default_counts(error):
    assert "inputs.in.irq: GPIO25 is already used" in error(PANEL, feed("hat"))


@pytest.mark.parametrize(
    ("pin", "holder"),
    [
        ("GPIO24", "chains.main.blank"),
        ("GPIO23", "chains.main.mode"),
        ("GPIO22", "chains.main.fault"),
        ("GPIO5", "inputs.wires.map.y"),
        ("GPIO6", "inputs.hat.irq"),
    ],
)
def test_any_pin_that_the_panel_uses_clashes(error, pin, holder):
    others = feed("gpio", "wires", map={"y": "GPIO5"}) + feed("hat", "hat", irq="GPIO6")
    assert f"{pin} is already used by {holder}" in error(PANEL, others, feed("keypad", irq=pin))


def test_one_input_may_name_a_free_pin_twice(warned):
    assert warned(PANEL, feed("keypad", irq="GPIO5", map={"x": "GPIO5"})) == ""

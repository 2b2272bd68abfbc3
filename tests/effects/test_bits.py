"""The effect `bits`: bit n lights LED n."""

import pytest

from ledchain.effects.bits import Bits
from ledchain.testing import Bench
from tests.support import (
    chain,
    digits,
    lamps,
    layer,
    lit,
    masks,
    matrix,
    picture,
    settings,
    sign,
    variables,
)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (0, "... ..."),
        (0b001_011, "##. #.."),
        (0b1_100_000, "... ..#"),
        (-1, "### ###"),
        (-4, "..# ###"),
        (2.0, ".#. ..."),
    ],
)
def test_leds_are_counted_along_the_rows(show, value, expected):
    panel = show(sign(3, 2), layer("bits", value=f"{{{value}}}"))
    panel.step(0)
    assert picture(panel) == expected.split()


def test_a_display_may_have_more_than_64_leds(show):
    panel = show(sign(32, 8), variables(n=0), layer("bits", value="{1 << n}"))
    for t, n in enumerate([63, 64, 200, 255, 256]):
        panel.set(n=n)
        panel.step(t)
        assert lit(char == "#" for char in "".join(picture(panel))) == ([n] if n < 256 else [])


def test_an_area_counts_from_its_own_corner(show):
    panel = show(sign(4, 3), layer("bits", value=0b10_01, area=[1, 1, 2, 2]))
    panel.step(0)
    assert picture(panel) == ["....", ".#..", "..#."]


def test_a_gap_takes_no_bit(show):
    panel = show(chain("tlc6c598"), matrix(4, 1, "u1.0 - u1.1 u1.2"), layer("bits", value=0b010))
    panel.step(0)
    assert picture(panel) == ["..#."]


def test_digits_take_a_byte_each_and_then_the_colon(show):
    board = chain("tlc6c598*5") + digits("u1.0-31", colon="u1.32")
    panel = show(board, layer("bits", value=0x1_80_5B_06_3F))
    panel.step(0)
    assert masks(panel) == [0x3F, 0x106, 0x5B, 0x80]


@pytest.mark.parametrize(("value", "expected"), [(1, "#"), (2, ".")])
def test_a_lamp_shows_bit_0(show, value, expected):
    panel = show(chain("tlc6c598"), lamps(d="u1.0"), layer("bits", value=value))
    panel.step(0)
    assert picture(panel) == [expected]


def test_a_colour_led_takes_one_bit():
    Bench(Bits, {"value": 0b101, "color": "red"}, width=3, height=1, color=True).expect(0, "R.R")


PLUGIN = """
import numpy as np
import ledchain

class Own(ledchain.Effect):
    def draw(self, canvas, t):
        return np.full((canvas.height, canvas.width), 255, np.uint8)

@ledchain.hookimpl
def ledchain_effects():
    return {"bits": Own}
"""


def test_a_plugin_of_the_same_name_wins(show, tmp_path):
    (tmp_path / "own.py").write_text(PLUGIN)
    panel = show(settings(plugins=["own.py"]), sign(2, 1), layer("bits"))
    panel.step(0)
    assert picture(panel) == ["##"]


def test_an_area_that_follows_a_variable_takes_more_bits(show):
    panel = show(sign(4, 1), variables(w=2), layer("bits", value=0b1101, area=[0, 0, "{w}", 1]))
    assert picture(panel) == ["#..."]
    panel.set(w=4)
    panel.step(1)
    assert picture(panel) == ["#.##"]

"""Digits that lack a segment never show another character."""

import pytest

from tests.core.graphics.test_digits import reading
from tests.support import chain, digits, layer, masks, settings, variables

WHOLE = "a b c d e f g dp colon"
NO_MARKS = "a b c d e f g"

PLUGIN = """
import numpy as np, ledchain

class Placed(ledchain.Effect):
    text: str
    x: int = 0

    def draw(self, canvas, t):
        frame = np.zeros((canvas.height, canvas.width, 3), np.uint8)
        strip = canvas.text(self.text)
        frame[:, self.x : self.x + strip.shape[1], 0] = strip
        return frame

@ledchain.hookimpl
def ledchain_effects():
    return {"placed": Placed}
"""


def wired(*orders):
    count = len(" ".join(orders).split())
    return chain("tlc5921*3") + digits(f"u1.0-{count - 1}", segments=list(orders))


HALF = wired("b c colon", WHOLE, WHOLE)
PLAIN = wired(NO_MARKS, NO_MARKS, NO_MARKS)
MIDDLE = wired(WHOLE, "a b c d f g dp", WHOLE)

CASES = [
    (HALF, "1:45", "1:45"),
    (HALF, "3:45", " --"),
    (HALF, "0:45", " :45"),
    (HALF, "0:05", " :05"),
    (HALF, "007", " 07"),
    (HALF, "-45", " --"),
    (HALF, "E45", " --"),
    (HALF, "0°C", " --"),
    (HALF, "1.45", " --"),
    (HALF, "14.5", "14.5"),
    (MIDDLE, "137", "137"),
    (MIDDLE, "187", "---"),
    (MIDDLE, "107", "---"),
    (MIDDLE, "0.07", "---"),
    (MIDDLE, "0:07", "---"),
    (MIDDLE, "007", "  7"),
    (PLAIN, "12.5", "---"),
    (PLAIN, "12,5", "---"),
    (PLAIN, " .25", "---"),
    (PLAIN, "3:45", "345"),
    (PLAIN, "125.", "125"),
    (PLAIN, "S.O.S", "505"),
]


@pytest.mark.parametrize(("wiring", "text", "expected"), CASES, ids=range(len(CASES)))
@pytest.mark.parametrize("effect", ["text", "typewriter", "placed"])
def test_still_text(show, tmp_path, effect, wiring, text, expected):
    (tmp_path / "p.py").write_text(PLUGIN)
    panel = show(settings(plugins=["p.py"]), wiring, layer(effect, text=text), at=1.5)
    assert masks(panel) == reading(expected)


@pytest.mark.parametrize(
    ("effect", "options", "expected"),
    [
        ("text", {"text": "35"}, " 35"),
        ("text", {"text": "35", "align": "left"}, " --"),
        ("text", {"text": "35", "area": [0, 0, 2, 1]}, " - "),
        ("text", {"text": "1345", "overflow": "clip"}, " --"),
        ("placed", {"text": "35"}, " --"),
        ("placed", {"text": "35", "x": 1}, " 35"),
        ("digits", {"value": 7, "zeros": True}, " 07"),
        ("digits", {"value": 345}, " --"),
        ("digits", {"value": 1.25, "decimals": 2}, " --"),
        ("clock", {"time": "03:45", "hours": 12}, " --"),
        ("clock", {"time": "13:45", "hours": 12}, "1:45"),
        ("countdown", {"seconds": 225}, " --"),
        ("countdown", {"seconds": 45, "style": "clock"}, " :45"),
    ],
)
def test_every_effect_and_place(show, tmp_path, effect, options, expected):
    (tmp_path / "p.py").write_text(PLUGIN)
    panel = show(settings(plugins=["p.py"]), HALF, layer(effect, **options))
    assert masks(panel) == reading(expected)


def test_a_time_needs_neither_colon_nor_dot(show):
    assert masks(show(PLAIN, layer("countdown", seconds=225))) == reading("345")


@pytest.mark.parametrize(
    ("wiring", "options", "expected"),
    [
        (HALF, {"text": "3145"}, ["   ", "  3", " 31", " 14", "145", " 5 "]),
        (HALF, {"text": "345", "pause": 1}, ["   ", "  -", " --", " --", " --"]),
        (PLAIN, {"text": "1.5C"}, ["   ", "  1", " --", "--C", "5C "]),
    ],
)
def test_a_scroll(show, wiring, options, expected):
    panel = show(wiring, layer("scroll", speed=1, **options))
    for t, text in enumerate(expected):
        panel.step(t)
        assert masks(panel) == reading(text)


@pytest.mark.parametrize("overflow", ["scroll", "bounce"])
def test_overflowing_text_shows_no_3_as_1(show, overflow):
    assert masks(show(HALF, layer("text", text="3456", overflow=overflow))) == reading(" 45")


@pytest.mark.parametrize(
    ("wiring", "shown", "expected"),
    [
        (HALF, layer("text", text="3:45"), 'digit 0 (from 0) lacks a segment of "3", so "3:45"'),
        (HALF, layer("text", text="0:45"), None),
        (HALF, layer("digits", value="{n}"), None),
        (HALF, layer("digits", value="{n + 1}"), '"200" will show as dashes'),
        (MIDDLE, layer("text", text="{n}"), '"88" will show as dashes'),
        (HALF, layer("countdown", seconds=119), None),
        (HALF, layer("countdown", seconds=120), '"2:00" will show as dashes'),
        (wired("b c", WHOLE, WHOLE, WHOLE), layer("clock", hours=12), None),
        (wired("b c", WHOLE, WHOLE, WHOLE), layer("clock"), '"20:20" will show as dashes'),
        (PLAIN, layer("text", text="1.5"), "no decimal point is wired after digit 1"),
        (PLAIN, layer("scroll", text="1.5 kg"), '"1.5" will show as dashes'),
    ],
    ids=range(11),
)
def test_check_warns_where_it_can_know(warned, wiring, shown, expected):
    message = warned(wiring, variables(n={"default": 1, "range": [0, 199]}), shown)
    assert expected in message if expected else message == ""


def test_a_digit_that_is_not_fitted_at_all_cuts_no_number(show):
    wiring = chain("tlc6c598*2"), digits("u1.0-7", commons="- u1.8-10", colon="u1.15")
    assert masks(show(*wiring, layer("text", text="81:23"))) == reading(" ---")

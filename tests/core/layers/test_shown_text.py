"""The message that a display is said to show."""

import pytest

from tests.core.graphics.segments.test_partial import HALF, PLAIN, PLUGIN
from tests.support import chain, digits, layer, settings, sign, variables

SIGN = sign(24)
DIGITS = chain("tlc6c598*4") + digits()
ONE = layer("text", text="1")  # in the middle of the sign
CORNER = [0, 0, 2, 2]


def shown(panel):
    return panel._running._engine.scene.shown_texts()["d"]


@pytest.mark.parametrize(
    ("display", "layers", "at", "expected"),
    [
        (SIGN, "", 0, ""),
        (SIGN, layer("fill"), 0, ""),
        (SIGN, layer("scroll", text="OUT OF SERVICE"), 0, "OUT OF SERVICE"),
        (SIGN, layer("scroll", text="GONE", repeat=1), 60, ""),
        (SIGN, layer("scroll", rows=["#"]), 0.5, ""),
        (SIGN, layer("typewriter", text="HELLO"), 0.2, "HELLO"),
        (SIGN, layer("text", text="FAR TOO LONG", overflow="bounce"), 2, "FAR TOO LONG"),
        (SIGN, layer("text", text="{n}"), 0, "G"),
        (DIGITS, layer("digits", value=42), 0, "42"),
        (DIGITS, layer("digits", value=-1.25, decimals=1, zeros=True), 0, "-01.3"),
        (DIGITS, layer("digits", value=12345), 0, "----"),
        (DIGITS, layer("text", text="12345"), 0, "----"),
        (DIGITS, layer("clock", time="07:30:01", flash=True), 0, "07:30"),
        (DIGITS, layer("clock", time="07:30", seconds=True), 0, "----"),
        (DIGITS, layer("countdown", seconds=90), 5, "1:25"),
        (HALF, layer("text", text="3:45"), 0, "---"),
        (PLAIN, layer("scroll", text="AT 21.5"), 1, "AT ---"),
        (SIGN, layer("text", text="1", blink=1), 0.75, "1"),
        (SIGN, ONE + layer("dim", level=0), 0, ""),
        (SIGN, ONE + layer("dim", level=0.01), 0, "1"),
        (SIGN, ONE + layer("text", text="2"), 0, "2"),
        (SIGN, ONE + layer("text", text="2", opacity=0), 0, "1"),
        (SIGN, ONE + layer("fill"), 0, ""),
        (SIGN, ONE + layer("fill", opacity=0.5), 0, ""),
        (SIGN, ONE + layer("fill", area=[12, 3, 1, 1]), 0, ""),
        (SIGN, ONE + layer("fill", area=CORNER), 0, "1"),
        (SIGN, layer("scroll", text="1") + layer("fill", area=CORNER), 0, ""),
        (SIGN, ONE + layer("fill", blend="over"), 0, ""),
        (SIGN, ONE + layer("fill", blend="over", color="black"), 0, "1"),
        (SIGN, ONE + layer("fill", blend="multiply", color="red"), 0, "1"),
        (SIGN, ONE + layer("fill", blend="multiply", color="black"), 0, ""),
        (SIGN, ONE + layer("text", text="2", area=CORNER) + layer("fill", area=CORNER), 0, "1"),
    ],
)
def test_the_shown_text(show, display, layers, at, expected):
    labelled = variables(n={"default": 2, "labels": {"2": "G"}})
    assert shown(show(display, labelled, layers, at=at)) == expected


def test_a_transition_counts_as_its_goal(show):
    panel = show(SIGN, variables(n=1), layer("text", text="{n}", transition="roll"))
    panel.set(n=2)
    panel.step(1)
    assert shown(panel) == "2"
    panel.set(n=None)
    panel.step(1.01)
    assert shown(panel) == ""


@pytest.mark.parametrize(("text", "expected"), [("145", "145"), ("345", "---")])
def test_a_plugins_text_is_what_it_has_set(show, tmp_path, text, expected):
    (tmp_path / "placed.py").write_text(PLUGIN)
    panel = show(settings(plugins=["placed.py"]), HALF, layer("placed", text=text))
    assert shown(panel) == expected

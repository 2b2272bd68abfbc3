"""A matrix never shows a part of a number."""

import pytest

from ledchain.effects.clock import Clock
from ledchain.effects.countdown import Countdown
from ledchain.effects.digits import Digits
from ledchain.effects.text import Text
from ledchain.effects.typewriter import Typewriter
from ledchain.testing import Bench
from tests.support import layer, picture, sign, variables


def frame(text, width, **options):
    """In the 3x5 font, whose figures take 3 columns and a space."""
    return Bench(Text, {"text": text, **options}, width=width, height=5).frame(0).tolist()


def columns(text):
    return Bench(Text, {"text": ""}, height=5).canvas.text(text).shape[1]


def test_floor_112_is_dashes_and_not_11(show):
    text = layer("text", text="{floor}", font="bold")
    panel = show(sign(20, 14), variables(floor=112), text)
    assert picture(panel) == picture(show(sign(20, 14), layer("text", text="--", font="bold")))


@pytest.mark.parametrize(
    ("seen", "lost"),
    [
        ("11", "2"),
        ("12", ".5"),
        ("12.", "5"),
        ("1", ",000"),
        ("1", " 000"),
        ("12", ":30"),
        ("1", "e+06"),
        ("Gate 1", "2 open"),
        ("-", "5"),
        ("-", "  5"),
        ("−", "5"),
        (".", "5"),
        ("１", "２"),
    ],
)
@pytest.mark.parametrize("align", [None, "left", "center", "right"])
def test_a_cut_at_either_end_of_a_number_is_dashes(seen, lost, align):
    width = columns(lost if align == "right" else seen) + 1
    assert frame(seen + lost, width, align=align) == frame("W" * 99, width, overflow="dashes")


@pytest.mark.parametrize(
    ("text", "seen", "align"),
    [
        ("12 kg", "12", "left"),
        ("12kg", "12", None),
        ("12. Floor", "12", None),
        ("Floor 12", "Floor", None),
        ("Floor -1", "-1", "right"),
        ("10 20", "10", None),
        ("WELCOME", "WEL", None),
    ],
)
def test_text_is_still_clipped_where_no_number_is_cut(text, seen, align):
    width = columns(seen)
    assert frame(text, width, align=align) == frame(seen, width)


def test_one_column_too_few_cuts_a_number():
    assert frame("88", 6) == frame("WWW", 6, overflow="dashes")
    assert frame("88", 7) != frame("WWW", 7, overflow="dashes")


def test_clip_is_obeyed_but_a_scroll_that_stands_still_cuts_no_number():
    assert frame("112", 7, overflow="clip") == frame("11", 7)
    assert frame("112", 7, overflow="scroll", speed=0) == frame("-", 7)


def test_an_area_cuts_as_a_display_does(show):
    panel = show(sign(20, 5), layer("text", text="112", area=[2, 0, 9, 5]))
    assert [row for row in picture(panel) if "#" in row] == ["...###.###.........."]


@pytest.mark.parametrize(
    ("effect", "options"),
    [
        (Clock, {}),
        (Countdown, {"seconds": 600}),
        (Digits, {"value": -112}),
        (Typewriter, {"text": "1120"}),
    ],
)
def test_every_effect_shows_dashes_for_a_number_that_is_too_wide(effect, options):
    bench = Bench(effect, options, width=11, height=5)
    bench.expect(1, "........... ........... ..###.###.. ........... ...........")
    assert "dashes" in bench.warnings[0]


def test_a_typewriter_on_digits_never_ends_on_part_of_a_number():
    bench = Bench(Typewriter, {"text": "1234", "repeat": 1}, kind="digits", width=3)
    bench.expect(9, "... ... ... ... ... ... ### ... ...")


@pytest.mark.parametrize(
    ("floor", "keys", "expected"),
    [
        ({"range": [1, 120]}, {}, 'with floor = 120 in range, "120" needs 11 columns and has 9'),
        ({"range": [-12, 40]}, {}, '"-12" needs 11 columns and has 9, so it will show as dashes'),
        ({"labels": {"1": "1", "2": "200"}}, {}, '"200" needs 11 columns'),
        ({"range": [1, 120]}, {"when": "floor > 0"}, "dashes"),
        ({"range": [1, 120]}, {"when": "floor < 100"}, None),
        ({"range": [1, 120]}, {"overflow": "dashes"}, None),
        ({"range": [-9, 99]}, {}, None),
        ({}, {}, None),
    ],
)
def test_check_warns_where_a_range_or_a_label_allows_it(warned, floor, keys, expected):
    declared = variables(floor={"default": 1, **floor})
    message = warned(sign(9, 5), declared, layer("text", text="{floor}", **keys))
    assert expected in message if expected else message == ""
    assert "\n" not in message


def test_check_tries_ranges_together_and_for_every_effect(warned):
    declared = variables(a={"default": 1, "range": [0, 99]}, b={"default": 1, "range": [0, 999]})
    assert "a = 99 and b = 999" in warned(sign(16, 5), declared, layer("text", text="{a}{b}"))
    assert "dashes" in warned(sign(9, 5), declared, layer("digits", value="{b}"))
    assert "dashes" in warned(sign(15, 5), declared, layer("countdown", seconds="{b}"))

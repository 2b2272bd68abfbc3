import string

import numpy as np
import pytest

from ledchain.core.graphics.fonts import load_font
from tests.support import PWM, chain, lamps, layer, matrix, picture, settings, sign, variables

GREY = settings(gamma=1) + chain("tlc5922*2", blank=PWM)
DIMMED = GREY + lamps(d="u1.0") + layer("fill")


def over_time(panel, times):
    for t in times:
        panel.step(t)
        yield panel.light()["displays"]["d"]


@pytest.mark.parametrize(
    ("align", "row"), [(None, "..#####.."), ("left", "#####...."), ("right", "....#####")]
)
def test_text_is_aligned_and_centred_in_height(show, align, row):
    rows = picture(show(sign(9, 9), layer("text", text="T", align=align)))
    assert rows[:2] == ["." * 9, row]
    assert rows[7].count("#") == 1
    assert rows[8] == "." * 9


def test_every_ascii_character_has_a_glyph_of_its_own():
    font = load_font("5x7", 7)
    glyphs = [font.strip(char) for char in string.printable[:95] + "°□"]
    assert all(glyph.shape[0] == 7 and 1 <= glyph.shape[1] <= 5 for glyph in glyphs)
    assert len({glyph.tobytes() for glyph in glyphs}) == len(glyphs)
    assert {glyph.shape[1] for glyph in glyphs[:10]} == {5}


def test_a_number_too_wide_for_a_matrix_shows_dashes(show):
    rows = picture(show(sign(11), layer("digits", value=123)))
    assert set(rows[3]) == {"#", "."}
    assert "#" not in "".join(rows[:3] + rows[4:])


def test_zeros_fill_a_matrix(show):
    padded = picture(show(sign(20), layer("digits", value=7, zeros=True)))
    assert padded == picture(show(sign(20), layer("text", text="007", align="right")))


@pytest.mark.parametrize(
    ("direction", "first", "second"),
    [
        ("left", ["..#", "..#", "..."], [".#.", ".##", "..."]),
        ("right", ["...", "#..", "..."], ["#..", "##.", "..."]),
        ("up", ["...", "...", "#.."], ["...", "#..", "##."]),
        ("down", ["##.", "...", "..."], ["#..", "##.", "..."]),
    ],
)
def test_scroll_enters_from_outside(show, direction, first, second):
    panel = show(sign(3, 3), layer("scroll", rows=["#.", "##"], speed=1, direction=direction))
    seen = [picture(panel) for _ in over_time(panel, [0, 1, 2, 5, 6])]
    assert seen == [["..."] * 3, first, second, ["..."] * 3, first]


@pytest.mark.parametrize("start", [0, 400 * 86400])
def test_scroll_takes_even_steps(show, start):
    panel = show(sign(9, 1), layer("scroll", rows=["#"], speed=20))
    rows = over_time(panel, [start + frame / 60 for frame in range(3, 30)])
    assert [row[0].index(1) for row in rows] == [8 - frame // 3 for frame in range(27)]


def test_scroll_keeps_its_place_when_its_options_change(show):
    scroll = layer("scroll", rows=["{rows}"], speed="{speed}")
    panel = show(sign(8, 1), variables(rows="#", speed=1), scroll, at=9 * 11 + 3)
    panel.set(rows="##", speed=2)
    panel.step(102)
    assert picture(panel) == [".....##."]
    panel.step(103)
    assert picture(panel) == ["...##..."]


def test_colour_on_mono_is_the_largest_component(show):
    panel = show(GREY, lamps(d="u1.0"), layer("fill", color="#204080"))
    assert panel.light()["displays"]["d"] == [[pytest.approx(64 / 127)]]


def test_level_scales_a_colour(show):
    wiring = lamps(d={"channels": "u1.0-2", "color": "rgb"})
    panel = show(GREY, wiring, layer("fill", color=[255, 0, 102], level=0.5))
    assert panel.light()["displays"]["d"][0][0] == pytest.approx([64 / 127, 0, 25 / 127])


def test_bitmap_takes_a_multi_line_string_and_short_rows(show):
    assert picture(show(sign(3, 3), layer("bitmap", rows="\n  #.#\n  #\n"))) == [
        "#.#",
        "#..",
        "...",
    ]


@pytest.mark.parametrize("size", [(3, 1), (1, 3)])
def test_rainbow_turns_once_a_period(show, size):
    panel = show(GREY, matrix(*size, "u1.0-8", color="rgb"), layer("rainbow", period=3))
    red = [1, 0, 0]
    green = [0, 1, 0]
    blue = [0, 0, 1]
    seen = [np.reshape(each, (3, 3)).tolist() for each in over_time(panel, [0, 1, 3])]
    assert seen == [[red, green, blue], [green, blue, red], [red, green, blue]]


def test_fade_stays_where_it_ends(show):
    panel = show(DIMMED, layer("fade", from_=0.8, to=0.2, duration=2))
    seen = [light[0][0] for light in over_time(panel, [0, 1, 2, 50])]
    assert seen == pytest.approx([0.8, 0.5, 0.2, 0.2])


def test_breathe_swells_from_low(show):
    panel = show(DIMMED, layer("breathe", period=4, low=0.2, high=0.6))
    seen = [light[0][0] for light in over_time(panel, [0, 1, 2, 3, 4])]
    assert seen == pytest.approx([0.2, 0.4, 0.6, 0.4, 0.2])

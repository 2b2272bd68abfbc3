import numpy as np
import pytest

from ledchain.effects.digits import Digits
from ledchain.testing import Bench
from tests.support import SEVEN_SEGMENTS, chain, digits, lamps, layer, lit, masks, probed, variables

FOUR = chain("tlc6c598*4", "tlc6c598") + digits()
CLOCK = chain("tlc6c598*4", "tlc6c598") + digits(colon="u2.0")
SHAPES = dict(zip("0123456789", SEVEN_SEGMENTS, strict=True))
SHAPES |= {" ": 0, "-": 0x40, "°": 0x63, "C": 0x39, "E": 0x79}
DOT = 0x80
COLON = 0x100


def reading(text):
    result = []
    for char in text:
        if char in ".:":
            result[-1] |= DOT if char == "." else COLON
        else:
            result.append(SHAPES[char])
    return result


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"value": -7, "zeros": True}, "-007"),
        ({"value": 0.5, "zeros": True, "decimals": 1}, "000.5"),
        ({"value": -0.5, "decimals": 1}, " -0.5"),
        ({"value": -0.04, "decimals": 1}, "  0.0"),
        ({"value": -0.4}, "   0"),
        ({"value": 2.5}, "   3"),
        ({"value": -2.5}, "  -3"),
        ({"value": 1.005, "decimals": 2}, " 1.01"),
        ({"value": "{1.15 * 3}", "decimals": 1}, "  3.5"),
        ({"value": 7, "decimals": 2}, " 7.00"),
        ({"value": 9999}, "9999"),
        ({"value": -999}, "-999"),
        ({"value": 12345}, "----"),
        ({"value": -1000}, "----"),
        ({"value": 9999.5}, "----"),
        ({"value": 999.96, "decimals": 1}, "----"),
        ({"value": 1e308, "decimals": 2}, "----"),
        ({"value": 1e-300, "decimals": 3}, "0.000"),
    ],
)
def test_numbers(show, options, expected):
    assert masks(show(FOUR, layer("digits", **options))) == reading(expected)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"text": "1.2.3.4."}, "1.2.3.4."),
        ({"text": "5678"}, "5678"),
        ({"text": "90°C"}, "90°C"),
        ({"text": "E4"}, "  E4"),
        ({"text": "E4", "align": "left"}, "E4  "),
        ({"text": "E4", "align": "Center"}, " E4 "),
        ({"text": ".5"}, "   .5"),
        ({"text": "1..2"}, " 1. .2"),
        ({"text": "1,5"}, "  1.5"),
        ({"text": "−3"}, "  -3"),
        ({"text": ""}, "    "),
        ({"text": 12}, "  12"),
        ({"text": "12345"}, "----"),
    ],
)
def test_text(show, options, expected):
    assert masks(show(FOUR, layer("text", **options))) == reading(expected)


def test_a_character_with_no_glyph_looks_like_no_digit(show, warned):
    assert masks(show(FOUR, layer("text", text="1²%")))[1:] == [0x06, 0x49, 0x49]
    assert 'no glyph for "²" and "%"' in warned(FOUR, layer("text", text="1²%"))


def test_every_latch_shows_all_digits_and_the_colon(save):
    whole = [
        8 * n + bit for n, mask in enumerate(reading("1234")) for bit in range(8) if mask >> bit & 1
    ]
    with probed(save(CLOCK, layer("text", text="12:34"))) as (panel, probe):
        for frame in range(130):
            panel.step(frame / 60)
        assert masks(panel) == reading("12:34")
    assert {tuple(lit(light)) for light in probe.lights} == {(), (*whole, 32)}


def test_the_dot_travels_with_its_digit(show):
    panel = show(FOUR, layer("scroll", text="3.14", speed=1))
    pictures = ["    ", "   3.", "  3.1", " 3.14", "3.14 ", "14  ", "4   ", "    ", "   3."]
    for t, expected in enumerate(pictures):
        panel.step(t)
        assert masks(panel) == reading(expected)


def test_each_digit_can_have_its_own_order(show):
    orders = ["g f e d c b a colon", "dp a b c d e f g"]
    panel = show(chain("tlc5921"), digits(segments=orders), layer("text", text="7:1."))
    assert lit(panel.light()["chips"]["u1"]) == [4, 5, 6, 7, 8, 10, 11]


def test_a_skipped_channel_is_free_for_a_lamp(show):
    wiring = chain("tlc6c598"), digits(segments="a b c - d e f g"), lamps(door="u1.3")
    assert lit(show(*wiring, layer("text", text="4")).light()["chips"]["u1"]) == [1, 2, 6, 7]


def test_two_colons_go_where_a_clock_has_them(show):
    wiring = chain("tlc6c598*6", "tlc6c598"), digits(colon="u2.0 u2.1")
    assert masks(show(*wiring, layer("text", text="12:34:56"))) == reading("12:34:56")


def test_colon_after_places_the_colon(show):
    wiring = chain("tlc6c598*4", "tlc6c598"), digits(colon="u2.0", colon_after=1)
    assert masks(show(*wiring, layer("text", text="1:234"))) == reading("1:234")


def test_an_area_counts_digits(show):
    layers = layer("text", text="°C"), layer("digits", value=5, area=[0, 0, 2, 1])
    assert masks(show(FOUR, *layers)) == reading(" 5°C")


def test_a_decimal_point_with_no_led_is_a_warning(warned):
    wiring = chain("tlc6c598*2"), digits(segments="a b c d e f g -"), variables(x={"type": "float"})
    message = warned(*wiring, layer("digits", value="{x}", decimals=1))
    assert "no decimal point is wired after digit 0" in message


@pytest.mark.parametrize("value", ["nan", "inf", "-inf", "1e999", "", "1,5", "abc"])
def test_set_refuses_what_is_no_number(save, cli, value):
    path = save(FOUR, variables(x=1.0), layer("digits", value="{x}"))
    result = cli("render", path, "--set", f"x={value}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(f"--set x={value}: x should be a")


@pytest.mark.parametrize(("value", "expected"), [(15, "15"), (5, " 5"), (35, " -"), (-5, " -")])
def test_a_half_digit_never_shows_another_number(show, value, expected):
    wiring = chain("tlc5921"), digits("u1.0-8", segments=["b c", "a b c d e f g"])
    assert masks(show(*wiring, layer("digits", value=value))) == reading(expected)


@pytest.mark.parametrize("segments", [7, 14, 16])
@pytest.mark.parametrize("zeros", [False, True])
def test_the_fast_path_for_whole_numbers_draws_what_the_plain_path_does(segments, zeros):
    options = {"value": 0, "zeros": zeros, "color": "orange"}
    bench = Bench(Digits, options, kind="digits", width=3, segments=segments, color=True)
    for value in range(-120, 1020):
        bench.set(0, value=value)
        fast = bench.frame(0)
        bench.set(0, value=float(value))
        assert np.array_equal(fast, bench.frame(0))

"""The checks of stale data, options and brightness see through formulas."""

import pytest

from tests.support import PWM, chain, digits, layer, matrix, settings, sign, variables

STALE = sign(8) + variables(
    fire={"default": False, "timeout": 2},
    normal={"formula": "not fire"},
    idle={"formula": "normal"},
    safe={"formula": "known(fire) and not fire"},
    lost={"formula": "not known(fire)"},
    present={"formula": "known(fire)"},
)


@pytest.mark.parametrize("name", ["normal", "idle"])
def test_a_layer_vanishes_with_what_its_formula_reads(warned, name):
    cause = f"fire is unknown after its timeout, which reaches the formula {name}, and this layer"
    assert f"{cause} then vanishes as if all were well" in warned(STALE, layer("fill", when=name))
    by_option = warned(STALE, layer("fill", level=f"{{{name}}}"))
    assert f"{cause} then vanishes with nothing in its place" in by_option


@pytest.mark.parametrize("when", ["safe", "known(normal) and normal", "present and idle"])
def test_known_says_that_vanishing_is_right(warned, when):
    assert warned(STALE, layer("fill", when=when)) == ""


@pytest.mark.parametrize("when", ["lost", "not present", "not known(idle)", "not known(fire)"])
def test_another_layer_may_show_the_loss(warned, when):
    assert warned(STALE, layer("fill", when="normal"), layer("fill", when=when)) == ""


def test_a_layer_on_a_stale_formula_is_no_fallback(warned):
    layers = layer("fill", level="{normal}") + layer("fill", level="{fire}")
    assert warned(STALE, layers).count("nothing in its place") == 2


def test_options_are_tried_with_a_formulas_starting_value(warned):
    board = sign(8) + variables(n=3, half={"formula": "n / 2"}, top={"formula": "n * 10"})
    assert "hidden at the start: level" in warned(board, layer("fill", level="{half}"))
    assert warned(board, layer("bar", value=5, min=1, max="{top}")) == ""


def test_a_range_is_followed_through_formulas(warned):
    board = chain("tlc6c598*2") + digits()
    board += variables(
        n={"default": 0, "range": [0, 50]}, big={"formula": "n * 10"}, low={"formula": "n < 10"}
    )
    assert "with n = 50 in range" in warned(board, layer("digits", value="{big}"))
    assert warned(board, layer("digits", value="{big}", when="low")) == ""


def test_the_brightness_is_tried_with_a_formulas_starting_value(warned):
    board = chain("tlc6c598", blank=PWM, pwm_hz=100_000) + matrix(8)
    board += variables(lux=1, level={"formula": "lux / 100"})
    assert "a brightness of 0.01 needs shorter" in warned(settings(brightness="{level}"), board)

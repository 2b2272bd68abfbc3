import pytest

import ledchain
from tests.support import chain, digits, lamps, layer, masks, picture, sign, variables

DIGIT = chain("tlc6c598") + digits()
LAMPS = chain("tlc6c598") + lamps(d="u1.0", e="u1.1")
DASH = [0x40]
ONE = [0x06]
TWO = [0x5B]
SEVEN = [0x07]
FLOOR = layer("text", text="-") + layer("text", text="{floor}")


def after(panel, t, **values):
    panel.set(**values)
    panel.step(t)
    return panel


def test_the_layer_beneath_is_the_fallback(show):
    panel = show(DIGIT, variables(floor={"type": "int", "range": [1, 7]}), FLOOR)
    assert masks(panel) == DASH
    for t, (floor, expected) in enumerate([(7, SEVEN), (8, DASH), (1, ONE), (None, DASH)]):
        assert masks(after(panel, t, floor=floor)) == expected


def test_a_timeout_runs_from_the_last_write_changed_or_not(show):
    panel = show(DIGIT, variables(floor={"default": 1, "timeout": 2}), FLOOR)
    assert masks(after(panel, 1.5, floor=1)) == ONE
    assert masks(after(panel, 3.49)) == ONE
    assert masks(after(panel, 3.5)) == DASH
    assert masks(after(panel, 9, floor=2)) == TWO


def test_a_default_times_out_too(show):
    assert masks(show(DIGIT, variables(floor={"default": 1, "timeout": 2}), FLOOR, at=2)) == DASH


def test_an_unknown_condition_hides_the_layer(show):
    layers = layer("text", text="1"), layer("text", text="2", when="not alarm")
    panel = show(DIGIT, variables(alarm={"type": "bool"}), *layers)
    assert masks(panel) == ONE
    assert masks(after(panel, 1, alarm=False)) == TWO


def test_blink_is_lit_first_and_its_dark_half_is_black(show):
    panel = show(DIGIT, layer("text", text="1"), layer("text", text="2", blink=2))
    seen = [masks(after(panel, t)) for t in (0, 0.24, 0.25, 0.49, 0.5, 400 * 86400 + 0.25)]
    assert seen == [TWO, TWO, [0], [0], TWO, [0]]


def test_layers_blink_from_one_clock(show):
    layers = layer("fill", "d", blink=1), layer("fill", "e", blink=1, when="late")
    panel = show(LAMPS, variables(late=False), *layers)
    for t, expected in (0.7, ["."]), (1.1, ["#"]):
        after(panel, t, late=True)
        assert picture(panel, "d") == picture(panel, "e") == expected


def test_time_runs_while_covered_and_restarts_when_the_layer_comes_on(show):
    dot = layer("scroll", rows=["#"], speed=1, when="on")
    panel = show(
        sign(6, 1), variables(on=True, cover=False), dot, layer("fill", when="cover"), at=1
    )
    assert picture(panel) == [".....#"]
    assert picture(after(panel, 2, cover=True)) == ["######"]
    assert picture(after(panel, 4, cover=False)) == ["..#..."]
    after(panel, 5, on=False)
    after(panel, 20, on=True)
    assert picture(after(panel, 22)) == ["....#."]


def test_stepping_back_in_time(show):
    panel = show(sign(4, 1), layer("scroll", rows=["#"], speed=1), at=3)
    assert picture(after(panel, 1)) == ["...#"]


def test_age_ends_a_layer(show):
    panel = show(LAMPS, variables(n=0), layer("fill", when="age(n) < 2"))
    assert picture(panel) == ["."]
    seen = [picture(after(panel, t, n=1)) for t in (5, 6.9, 7)]
    assert seen == [["#"], ["#"], ["."]]


def test_an_area_covers_only_itself(show):
    patch = layer("bitmap", rows=[".#"], area=[1, 1, 3, 1], when="on")
    panel = show(sign(5, 2), variables(on=True), layer("fill", area=[0, 0, 4, 2]), patch)
    assert picture(panel) == ["####.", "#.#.."]
    assert picture(after(panel, 1, on=False)) == ["####.", "####."]


def test_a_bad_option_hides_the_layer_until_it_is_good(show, caplog):
    layers = layer("text", text="1"), layer("fill", level="{x}", name="glow")
    panel = show(DIGIT, variables(x=1.0), *layers)
    for frame in range(1, 100):
        assert masks(after(panel, frame / 10, x=1.0 + frame)) == ONE
    (record,) = caplog.records
    assert '("glow", fill) is hidden: level: should be at most 1, not 2.0' in record.message
    assert masks(after(panel, 10, x=0.0)) == [0]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"flor": 1}, 'Did you mean "floor"'),
        ({"floor": "2"}, "should be a whole number"),
        ({"floor": 2.5}, "should be a whole number"),
        ({"floor": True}, "should be a whole number"),
        ({"floor": 10**5000}, "should be a finite number"),
        ({"x": float("nan")}, "should be a finite number"),
        ({"word": 5}, "should be text"),
        ({"word": "x" * 10_001}, "at most 10,000 characters"),
        ({"flag": 2}, "should be true or false"),
    ],
)
def test_set_takes_all_or_nothing(show, values, message):
    panel = show(DIGIT, variables(floor=1, x=0.0, word="", flag=False), FLOOR)
    with pytest.raises(ledchain.VariableError, match=message):
        panel.set(**{"floor": 2} | values)
    assert masks(after(panel, 1)) == ONE

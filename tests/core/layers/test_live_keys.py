"""`blink`, `pattern`, `dwell` and `area` may follow variables."""

import pytest

from tests.support import chain, layer, matrix, picture, variables

STRIP = chain("tlc6c598") + matrix(8)


def at(panel, t, **values):
    panel.set(**values)
    panel.step(t)
    return picture(panel)[0]


def test_blink(show):
    panel = show(STRIP, variables(hz=0.0), layer("fill", blink="{hz}"))
    assert at(panel, 0.75) == "########"
    assert at(panel, 0.75, hz=1) == "........"
    assert at(panel, 1.3) == "########"
    assert at(panel, 1.3, hz=2) == "........"


def test_an_unknown_or_a_bad_key_shows_the_layer_beneath(show):
    panel = show(
        STRIP, variables(hz=0.0), layer("bitmap", rows=["#."]), layer("fill", blink="{hz}")
    )
    assert at(panel, 1, hz=None).count("#") == 1
    assert at(panel, 2, hz=-1).count("#") == 1
    assert "blink" in panel.status()["errors"][0]
    assert at(panel, 3, hz=1) == "########"


def test_a_repeating_pattern_follows_at_once(show):
    panel = show(STRIP, variables(s=1.0), layer("fill", pattern=["{s}", 1]))
    assert at(panel, 1.5) == "........"
    assert at(panel, 1.6, s=2) == "########"


def test_a_triggered_pattern_plays_to_its_end_as_it_began(show):
    panel = show(STRIP, variables(go=False, s=1.0), layer("fill", trigger="go", pattern=["{s}"]))
    assert at(panel, 1, go=True, s=2) == "########"
    assert at(panel, 2.9, s=0.1, go=False) == "########"
    assert at(panel, 3) == "........"
    assert at(panel, 4, go=True) == "########"
    assert at(panel, 4.1) == "........"


def test_dwell(show):
    panel = show(
        STRIP,
        variables(s=10.0),
        layer("fill", area=[0, 0, 1, 1], playlist="p", dwell="{s}"),
        layer("fill", area=[1, 0, 1, 1], playlist="p", dwell=1),
    )
    assert at(panel, 2, s=3) == "#......."
    assert at(panel, 3) == ".#......"
    assert at(panel, 4) == "#......."
    assert at(panel, 7) == ".#......"


@pytest.mark.parametrize(
    ("x", "row"),
    [(0, "##.#...."), (2.6, "...##.#."), (-1, "#.#....."), (6, "......##"), (-4, "........")],
)
def test_an_area_moves_and_is_cut_at_the_edges(show, x, row):
    panel = show(STRIP, variables(x=1.0), layer("bitmap", rows=["##.#"], area=["{x}", 0, 4, 1]))
    assert at(panel, 1, x=x) == row
    assert at(panel, 2, x=1e300) == "........"
    assert panel.status()["errors"] == []


def test_an_area_that_grows_gives_the_effect_its_size(show):
    panel = show(STRIP, variables(w=0), layer("bar", value=0.5, area=[0, 0, "{w}", 1]))
    rows = [at(panel, t, w=width) for t, width in enumerate([0, 4, 8, 2, 12])]
    assert rows == ["........", "##......", "####....", "#.......", "######.."]


def test_a_constant_expression_is_checked_as_a_fixed_value_is(error):
    assert "runs off d" in error(STRIP, layer("fill", area=["{2 * 3}", 0, 4, 1]))
    assert "dwell" in error(STRIP, layer("fill", playlist="p", dwell="{1 - 1}"))
    assert "no variable called" in error(STRIP, layer("fill", blink="{hz}"))

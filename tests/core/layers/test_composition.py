"""Blending, patterns, triggers, transitions and playlists."""

import pytest

from tests.support import (
    chain,
    digits,
    lamps,
    layer,
    masks,
    matrix,
    picture,
    settings,
    sign,
    table,
    variables,
)

GREY = settings(gamma=1) + chain("tlc5922") + matrix(3, 1, "u1.0-2")
LAMP = chain("tlc6c598") + lamps(d="u1.0")


def at(panel, t, **values):
    panel.set(**values)
    panel.step(t)
    return panel


def levels(panel):
    return pytest.approx(panel.light()["displays"]["d"][0], abs=0.01)


def timeline(panel, changes, length=20):
    """The first LED in each tenth of a second."""
    return "".join(picture(at(panel, n / 10, **changes.get(n, {})))[0][0] for n in range(length))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, [0, 0.4, 1]),
        ({"opacity": 0.25}, [0.45, 0.55, 0.7]),
        ({"opacity": "{1 / 4 + x}"}, [0.45, 0.55, 0.7]),
        ({"blend": "over"}, [0.6, 0.4, 1]),
        ({"blend": "over", "opacity": 0.5}, [0.6, 0.5, 0.8]),
        ({"blend": "add"}, [0.6, 1, 1]),
        ({"blend": "add", "opacity": 0.5}, [0.6, 0.8, 1]),
        ({"blend": "multiply"}, [0, 0.24, 0.6]),
    ],
)
def test_blends(show, keys, expected):
    layers = layer("fill", level=0.6), layer("bitmap", levels=[[0, 0.4, 1]], **keys)
    assert levels(show(GREY, variables(x=0), *layers)) == expected


def test_over_takes_a_colour_whole(show):
    wiring = chain("tlc5922"), matrix(2, 1, "u1.0-5", color="rgb")
    layers = layer("fill", color="blue"), layer("bitmap", rows=["#."], color="red", blend="over")
    assert show(*wiring, *layers).light()["displays"]["d"] == [[[1, 0, 0], [0, 0, 1]]]


def test_what_is_beneath_a_blend_keeps_moving(show):
    panel = show(
        sign(4, 1), layer("scroll", rows=["#"], speed=1), layer("bitmap", rows=["#"], blend="add")
    )
    assert [picture(at(panel, t)) for t in (1, 2)] == [["#..#"], ["#.#."]]


def test_a_pattern_repeats_from_when_its_layer_comes_on(show):
    panel = show(LAMP, variables(go=False), layer("fill", when="go", pattern=[0.1, 0.2, 0.3, 0.1]))
    assert timeline(panel, {3: {"go": True}}) == "..." + "#..###." * 2 + "#.."


@pytest.mark.parametrize(
    ("start", "changes", "expected"),
    [
        (False, {2: True}, "..##.#......"),
        (False, {2: True, 3: False}, "..##.#......"),
        (False, {2: True, 3: False, 4: True}, "..##.#......"),
        (False, {1: True, 2: False, 7: True}, ".##.#..##.#."),
        (True, {}, "............"),
        (None, {2: True}, "............"),
        (False, {1: None, 2: True}, "............"),
    ],
)
def test_triggers(show, start, changes, expected):
    go = {"type": "bool"} if start is None else start
    panel = show(LAMP, variables(go=go), layer("fill", trigger="go", pattern=[0.2, 0.1, 0.1]))
    assert timeline(panel, {n: {"go": value} for n, value in changes.items()}, 12) == expected


@pytest.mark.parametrize("rest", [0, 5])
def test_a_pulse_between_two_frames_fires_a_trigger(show, rest):
    panel = show(LAMP, variables(n=rest), layer("fill", trigger="n > 1", pattern=[0.2]))
    panel.set(n=5 - rest)
    panel.set(n=rest)
    assert timeline(panel, {}, 4) == "##.."


def test_values_that_change_together_make_no_pulse(show):
    panel = show(LAMP, variables(a=0, b=0), layer("fill", trigger="a != b", pattern=[0.2]))
    assert timeline(panel, {1: {"a": 1, "b": 1}}, 4) == "...."


def test_when_gates_a_trigger(show):
    gong = layer("fill", trigger="go", when="armed", pattern=[0.4])
    panel = show(LAMP, variables(go=False, armed=False), gong)
    changes = {
        1: {"go": True},
        2: {"armed": True, "go": False},
        5: {"go": True},
        7: {"armed": False},
    }
    assert timeline(panel, changes, 10) == ".....##..."


def test_after_its_pattern_a_triggered_layer_uncovers_the_one_beneath(show):
    gong = layer("fill", level=0, trigger="go", pattern=[0.2])
    panel = show(LAMP, variables(go=False), layer("fill"), gong)
    assert timeline(panel, {1: {"go": True}}, 5) == "#..##"


CHANGING = layer(
    "bitmap", rows=["{'#...' if old else '####'}", *["{'....' if old else '#..#'}"] * 3]
)


@pytest.mark.parametrize(
    ("keys", "quarter"),
    [
        ({"type": "roll"}, ".... .... .... ####"),
        ({"type": "roll", "direction": "down"}, "#..# #... .... ...."),
        ({"type": "roll", "direction": "left"}, "...# ...# ...# ...#"),
        ({"type": "roll", "direction": "right"}, "##.. #... #... #..."),
        ({"type": "roll", "direction": "down", "gap": 1}, ".... #... .... ...."),
        ({"type": "wipe"}, "#... #... #... #..."),
        ({"type": "wipe", "direction": "left"}, "#..# ...# ...# ...#"),
        ({"type": "wipe", "direction": "down"}, "#### .... .... ...."),
        ({"type": "wipe", "direction": "up"}, "#... .... .... #..#"),
    ],
)
def test_rolls_and_wipes(show, keys, quarter):
    transition = table("", transition=keys | {"duration": 4})
    panel = show(sign(4, 4), variables(old=True), CHANGING, transition)
    assert picture(at(panel, 10, old=False)) == ["#...", "....", "....", "...."]
    assert picture(at(panel, 11)) == quarter.split()
    assert picture(at(panel, 14)) == ["####", "#..#", "#..#", "#..#"]


def test_a_fade_that_is_interrupted_goes_on_from_where_it_was(show):
    fading = layer("fill", level="{x}", transition={"type": "fade", "duration": 1})
    panel = show(GREY, variables(x=0.0), fading)
    at(panel, 1, x=1.0)
    assert levels(at(panel, 1.6)) == [0.6] * 3
    assert levels(at(panel, 1.6, x=0.0)) == [0.6] * 3
    assert levels(at(panel, 2.1)) == [0.3] * 3


def test_a_dissolve_changes_each_led_once(show):
    arriving = layer("fill", when="go", transition={"type": "dissolve", "duration": 1})
    panel = show(sign(10, 4), variables(go=False), arriving)
    before = set()
    for tenth in range(11):
        rows = "".join(picture(at(panel, 1 + tenth / 10, go=True)))
        now = {n for n, char in enumerate(rows) if char == "#"}
        assert len(now) == 4 * tenth
        assert now >= before
        before = now


def test_digits_roll_by_half_a_digit(show):
    rolling = layer(
        "text", text="{n}", transition={"type": "roll", "direction": "down", "duration": 3}
    )
    panel = show(chain("tlc6c598"), digits(), variables(n="7"), rolling)
    # The 7's top bar sinks to the middle and then the bottom, as the low dash comes down.
    assert [masks(at(panel, t, n="_")) for t in (1, 2, 3, 4)] == [[0x07], [0x45], [0x48], [0x08]]


def test_the_same_picture_makes_no_transition(show):
    rolling = layer("digits", value="{x}", transition={"type": "roll", "duration": 2})
    panel = show(chain("tlc6c598"), digits(), variables(x=1.0), rolling)
    assert [masks(at(panel, t, x=1.1)) for t in (1, 2)] == [[0x06]] * 2


def test_a_change_while_covered_is_not_replayed(show):
    layers = layer("bitmap", rows=["{row}"], transition="wipe"), layer("fill", when="cover")
    panel = show(sign(4, 1), variables(row="#...", cover=False), *layers)
    at(panel, 1, cover=True)
    at(panel, 2, row="...#")
    assert picture(at(panel, 2.01, cover=False)) == ["...#"]


def test_layers_with_transitions_take_over_both_ways(show):
    wipe = {"type": "wipe", "duration": 2}
    layers = layer("fill", level=0, transition=wipe), layer("fill", when="go", transition=wipe)
    panel = show(sign(4, 1), variables(go=False), *layers)
    seen = [picture(at(panel, t, go=t < 5))[0] for t in (1, 2, 3, 5, 6, 7)]
    assert seen == ["....", "##..", "####", "####", "..##", "...."]


def slides(**second):
    return (
        layer("bitmap", rows=["#..."], playlist="a", dwell=1)
        + layer("bitmap", rows=[".#.."], playlist="a", dwell=2, **second)
        + layer("scroll", rows=["#"], speed=2, playlist="a", dwell=1.5, when="third")
    )


def test_a_playlist_shows_layers_in_turn_each_from_its_start(show):
    panel = show(sign(4, 1), variables(third=True), slides())
    seen = [picture(at(panel, t))[0] for t in (0.99, 1, 2.99, 3, 3.5, 4.49, 4.5)]
    assert seen == ["#...", ".#..", ".#..", "....", "...#", "..#.", "#..."]
    assert picture(at(panel, 4.5 * 7_680_000 + 3.5)) == ["...#"]


def test_a_playlist_passes_over_layers_that_are_off(show):
    panel = show(sign(4, 1), variables(third=False, second=True), slides(when="second"))
    assert [picture(at(panel, t))[0] for t in (2.5, 3, 4)] == [".#..", "#...", ".#.."]
    assert [picture(at(panel, t, second=False))[0] for t in (4.5, 50)] == ["#..."] * 2
    assert picture(at(panel, 60, second=True)) == [".#.."]


def test_a_turn_begins_with_its_transition(save, render):
    path = save(
        sign(4, 1),
        variables(third=False),
        slides(transition={"type": "roll", "direction": "left", "duration": 1}),
    )
    assert render(path, "--at", 1.75)["displays"]["d"] == [[0, 0, 1, 0]]
    assert render(path, "--at", 1.02)["displays"]["d"] == [[1, 0, 0, 0]]


ROLL = {"type": "roll", "direction": "left", "duration": 1}


@pytest.mark.parametrize("blend", ["cover", "over"])
def test_only_the_outgoing_picture_rolls_out(show, blend):
    turns = [
        layer("bitmap", rows=[row], playlist="a", dwell=2, transition=ROLL, blend=blend)
        for row in ("..##....", ".#......")
    ]
    panel = show(sign(8, 1), *turns, layer("fill", area=[7, 0, 1, 1]))
    seen = [picture(at(panel, t))[0] for t in (2, 2.25, 2.5, 3, 4.125)]
    assert seen == ["..##...#", "##.....#", ".....#.#", ".#.....#", "#......#"]


def test_a_hand_over_between_like_layers_holds_the_light_steady(show):
    turn = layer("fill", opacity=0.6, playlist="a", dwell=1, transition="fade")
    panel = show(GREY, turn, turn)
    for t in 1, 1.15, 1.3:
        assert levels(at(panel, t)) == [0.6] * 3


def test_a_layer_in_an_area_is_uncovered_by_its_transition(show):
    keys = {"area": [2, 0, 4, 1], "transition": ROLL}
    layers = (
        layer("bitmap", rows=["#..."], **keys),
        layer("bitmap", rows=["..##"], when="go", **keys),
    )
    panel = show(sign(6, 1), variables(go=True), *layers)
    assert [picture(at(panel, t, go=False))[0] for t in (1, 1.5, 2)] == [
        "....##",
        "..###.",
        "..#...",
    ]

import pytest

from tests.support import PANELS, chain, digits, layer, lit, masks, matrix, picture, sign, variables


def test_wiring_panel(render):
    chips = render(PANELS / "wiring.toml", "--at", 0)["chips"]
    assert {name: lit(levels) for name, levels in chips.items()} == {
        "a": [0, 1, 4],
        "b": [0, 1, 2],
        "c": [0, 1, 7],
        "d": [4, 6, 7],
        "e": [2, 3, 7],
        "f": [1, 2, 3],
    }


def test_mixed_panel(render):
    def levels(*words):
        chips = render(PANELS / "mixed.toml", *words)["chips"]
        return {name: {n: round(row[n], 3) for n in lit(row)} for name, row in chips.items()}

    assert levels("--at", 0.1) == {
        "u1": {11: 0.5},
        "u2": {14: 0.252, 15: 0.5, 17: 0.252, 18: 0.5},
        "u3": dict.fromkeys([0, 1, 2], 0.5),
        "u4": dict.fromkeys([0, 1, 7, 8, 12], 0.5),
    }
    assert list(levels("--at", 0.1, "--set", "floor=4")["u3"]) == [1, 2, 5, 6]
    assert levels("--at", 0.6)["u1"] == {}


def test_chips_in_any_order(show):
    wiring = chain("tlc6c598", "tlc6c598"), matrix(16, channels="u2 u1")
    chips = show(*wiring, layer("bitmap", rows=[".......##"])).light()["chips"]
    assert (lit(chips["u1"]), lit(chips["u2"])) == ([0], [7])


def test_turned_tiles_have_no_seam(show):
    # Turned a quarter clockwise, a tile starts at its top right and runs down.
    expected = [[6, 3, 0, 15, 12, 9], [7, 4, 1, 16, 13, 10], [8, 5, 2, 17, 14, 11]]
    wiring = matrix(6, 3, "u1.0-17", tile={"width": 3, "height": 3, "rotate": 90})
    rows = [["{'#' if n == %d else '.'}" % (6 * y + x) for x in range(6)] for y in range(3)]  # noqa: UP031
    panel = show(
        chain("tlc5921*2"), wiring, variables(n=0), layer("bitmap", rows=[*map("".join, rows)])
    )
    for pixel in range(18):
        panel.set(n=pixel)
        panel.step(pixel)
        assert lit(panel.light()["chips"]["u1"]) == [expected[pixel // 6][pixel % 6]]


@pytest.mark.parametrize(
    "channels",
    ["u1.5-3 - u1.0 u1.7", "u1.5, u1.4,u1.3\n  -, u1.0, u1.7\n", [["u1.5-3"], "- u1.0", "u1.7"]],
)
def test_a_grid_of_channels(show, channels):
    panel = show(chain("tlc6c598"), matrix(3, 2, channels), layer("bitmap", rows=["#..", "#.#"]))
    assert lit(panel.light()["chips"]["u1"]) == [5, 7]
    assert picture(panel) == ["#..", "..#"]


def test_two_colour_leds_keep_the_shape_of_an_rgb_frame(show):
    wiring = chain("tlc6c598"), matrix(1, channels="u1.0-1", color="GR")
    light = show(*wiring, layer("fill", color="Magenta")).light()
    assert lit(light["chips"]["u1"]) == [1]
    assert light["displays"]["d"] == [[[1, 0, 0]]]


def test_the_last_column_reaches_the_edge_before_the_text_repeats(show):
    panel = show(sign(16), layer("scroll", text="AB", speed=10))
    columns = []
    for step in range(29):
        panel.step(step / 10)
        columns.append(lit(map(any, zip(*panel.light()["displays"]["d"], strict=True))))
    # "AB" is 11 columns wide, and has 16 to cross.
    assert columns[:2] == [[], [15]]
    assert columns[26:] == [[0], [], [15]]


def test_a_new_value_shows_at_once_beside_a_scroll(show):
    wiring = chain("tlc5921*7", "tlc6c598"), matrix(16, 7), digits("u2", "n"), variables(n=1)
    panel = show(*wiring, layer("scroll", text="HELLO"), layer("text", "n", text="{n}"), at=0.5)
    panel.set(n=7)
    panel.step(0.5 + 1 / 60)
    assert masks(panel, "n") == [0x07]


@pytest.mark.parametrize(("channels", "count"), [("u1.0-6", 7), ("u1.0-8", 9)])
def test_a_wrong_count_gives_both_counts(error, channels, count):
    message = error(chain("tlc5921"), matrix(4, 2, channels))
    assert f"lists {count} channels, but 4 x 2 LEDs need 8" in message

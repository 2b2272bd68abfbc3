"""Two whole panels, with their variables set by hand."""

from datetime import datetime

import pytest

import ledchain
from ledchain.effects.text import Text
from ledchain.testing import Bench
from tests.support import PANELS, lit, masks, picture

NOON = datetime(2030, 1, 15, 12).timestamp()
QUIET = {"up": False, "down": False, "arrived": False}


def label(text):
    rows = Bench(Text, {"text": text}, width=11, height=7).frame(0)
    return ["".join("#" if level else "." for level in row) for row in rows]


def floor_of(panel):
    return [row[5:] for row in picture(panel, "sign")]


def on(panel, *names):
    return [name for name in names if picture(panel, name) == ["#"]]


@pytest.fixture
def lift(monkeypatch):
    monkeypatch.setattr("time.time", lambda: NOON)
    with ledchain.open(PANELS / "lift.toml", board="sim") as panel:
        yield panel


def at(panel, t, **values):
    panel.set(**values)
    panel.step(t)
    return panel


def strikes(panel, changes):
    """The hundredths of a second in which the gong is on."""
    return [n for n in range(300) if on(at(panel, n / 100, **changes.get(n, {})), "gong")]


@pytest.mark.parametrize(
    ("floor", "text"), [(None, "--"), (0, "--"), (2, "G"), (6, "10"), (7, "--")]
)
def test_the_floors_label(lift, floor, text):
    assert floor_of(at(lift, 0, floor=floor)) == label(text)
    assert on(lift, "lantern_up", "lantern_down", "gong") == []


def test_a_floor_that_becomes_unknown_goes_at_once(lift):
    at(lift, 0, floor=2)
    assert floor_of(at(lift, 1, floor=None)) == label("--")


def test_the_arrow_moves_up_beside_a_still_label(lift):
    tips = []
    for tenth in range(5, 8):
        at(lift, tenth / 10, floor=2, up=True)
        tips.append([row[:5] for row in picture(lift, "sign")].index("#.#.#"))
        assert floor_of(lift) == label("G")
    assert tips == [4, 3, 2]


def test_going_up_the_new_label_comes_in_from_the_top(lift):
    old = label("G")
    new = label("1")
    at(lift, 0, floor=2, up=True)
    assert floor_of(at(lift, 1, floor=3)) == old
    for rows in range(1, 8):
        assert floor_of(at(lift, 1 + 0.3 * rows / 7)) == new[7 - rows :] + old[: 7 - rows]


def test_one_strike_going_up(lift):
    assert strikes(lift, {0: QUIET | {"up": True}, 100: {"arrived": True}}) == [*range(100, 120)]
    assert on(lift, "lantern_up", "lantern_down") == ["lantern_up"]


def test_two_strikes_going_down_even_for_a_short_signal(lift):
    changes = {0: QUIET | {"down": True}, 100: {"arrived": True}, 110: {"arrived": False}}
    assert strikes(lift, changes) == [*range(100, 120), *range(160, 180)]


def test_no_gong_at_the_start(lift):
    assert strikes(lift, {0: QUIET | {"up": True, "arrived": True}}) == []
    assert on(lift, "lantern_up") == ["lantern_up"]


def test_closed_and_then_fire(lift):
    changes = {0: QUIET | {"up": True, "closed": True}, 100: {"arrived": True}}
    assert strikes(lift, changes) == []
    assert on(lift, "lantern_up") == []
    assert "#" not in "".join(picture(at(lift, 10, fire=True), "sign"))
    # After five columns, the F is all in.
    assert [row[11:] for row in picture(at(lift, 10.25), "sign")] == [
        row[3:8] for row in label("F")
    ]


@pytest.mark.parametrize(("fire", "light"), [("false", 0.071), ("true", 1)])
def test_the_night(render, fire, light):
    words = f"--now 23:00 --set fire={fire} --set up=1 --set arrived=0 --then 1 arrived=1 --at 1.1"
    report = render(PANELS / "lift.toml", *words.split())
    assert max(report["chips"]["rows"]) == pytest.approx(light, abs=5e-4)
    assert report["displays"]["gong"] == [[fire == "false"]]


GREEN = [0, 89 / 127, 0]
YELLOW = [1, 89 / 127, 0]
RED = [1, 0, 0]
DARK = [0, 0, 0]


@pytest.mark.parametrize(
    ("percent", "readout", "gauge"),
    [
        (None, "40 40 40 40", []),
        (700 * 0.1, "00 07 BF 3F", [GREEN] * 6 + [YELLOW]),
        (-5 * 0.1, "00 40 BF 6D", []),
        (1000 * 0.1, "06 3F BF 3F", [GREEN] * 6 + [YELLOW] * 2 + [RED] * 2),
        (32767 * 0.1, "40 40 40 40", []),
    ],
)
def test_the_tank(percent, readout, gauge):
    with ledchain.open(PANELS / "plc.toml", board="sim") as panel:
        assert bytes(masks(at(panel, 0, percent=percent), "readout")) == bytes.fromhex(readout)
        (leds,) = panel.light()["displays"]["gauge"]
    assert leds == [pytest.approx(led) for led in gauge + [DARK] * (10 - len(gauge))]


def test_the_alarm_flashes_with_nothing_in_between():
    with ledchain.open(PANELS / "plc.toml", board="sim") as panel:
        seen = [lit(masks(at(panel, n / 4, percent=70.0, alarm=True), "readout")) for n in range(4)]
    assert seen == [[1, 2, 3], []] * 2

"""Panels that take their phase from the wall clock move together, whenever they started."""

import pytest

from tests.running import eventually
from tests.support import chain, lamps, layer, matrix, picture, settings

BOARD = chain("tlc6c598*15") + matrix(16, 7, "u1.0-111") + lamps(a="u1.112", b="u1.113")
MOVING = {
    "blink": layer("fill", blink=0.7),
    "pattern": layer("fill", pattern=[0.3, 0.4]),
    "scroll": layer("scroll", text="HELLO"),
    "arrow": layer("arrow", direction="up"),
    "playlist": layer("fill", "a", playlist="p", dwell=0.8)
    + layer("fill", "b", playlist="p", dwell=0.5),
}


def film(render, path, started_ago):
    """The light at some instants after 12:01:00, for a panel that started so long before."""
    now = f"2030-01-15T12:00:{60 - started_ago:02d}"
    return [render(path, "--now", now, "--at", started_ago + t) for t in (0.03, 0.41, 0.87, 1.33)]


@pytest.mark.parametrize("kind", MOVING)
@pytest.mark.parametrize("phase", ["clock", "start"])
def test_two_starts(render, save, kind, phase):
    path = save(settings(phase=phase, fps=10), BOARD, MOVING[kind])
    first = film(render, path, 1)
    second = film(render, path, 3)
    assert first.count(first[0]) < len(first)
    assert (first == second) == (phase == "clock")


def test_what_plays_once_and_what_opts_out_start_at_their_beginning(render, save):
    layers = layer("scroll", text="HI", repeat=1), layer("fill", "a", blink=0.07, phase="start")
    ordinary = film(render, save(BOARD, *layers), 1)
    assert film(render, save(settings(phase="clock"), BOARD, *layers), 1) == ordinary


def test_a_running_panel_follows_a_step_of_the_clock(live, monkeypatch):
    clock = [1000 * 86_400 + 100]
    monkeypatch.setattr("time.time", lambda: clock[0])
    panel = live(settings(phase="clock", refresh=0.02), BOARD, layer("fill", "a", blink=1 / 3600))
    eventually(lambda: picture(panel, "a"), ["#"])
    clock[0] -= 1000  # into the dark half of the hour before
    eventually(lambda: picture(panel, "a"), ["."])

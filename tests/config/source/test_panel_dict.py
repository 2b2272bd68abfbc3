"""`ledchain.open` with a dict, and with `now`."""

import copy
import re
from datetime import datetime, time
from pathlib import Path

import pytest

import ledchain
from tests.support import chain, layer, matrix, picture

BOARD = chain("tlc6c598") + matrix(4, 1, "u1.0-3")


def test_a_dict_is_read_again_at_a_reload_and_never_changed(write, monkeypatch, tmp_path):
    write("board.toml", BOARD)
    monkeypatch.chdir(tmp_path)
    dots = {"display": "d", "effect": "fill", "area": ("$n", 0, 1, 1)}
    tables = {
        "include": [Path("board.toml")],
        "repeat": [{"each": {"n": range(3)}, "layers": [dots]}],
        "layers": [{"display": "d", "effect": "fill", "level": 0, "area": [1, 0, 1, 1]}],
        "variables": {"floor": {"default": 1, "labels": {1: "G"}}},
    }
    before = copy.deepcopy(tables)
    with ledchain.open(tables, board="sim") as panel:
        panel.step(0)
        assert (picture(panel), tables) == (["#.#."], before)
        monkeypatch.chdir("/")
        del tables["layers"]
        panel.reload()
        panel.step(1)
        assert picture(panel) == ["###."]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"effect": "fil"}, '<dict>: layers[0].effect: no effect called "fil"'),
        ({"when": None}, "<dict>: layers[0].when: a panel can't hold None"),
        ({"when": len}, "<dict>: layers[0].when: should be text, a number"),
    ],
)
def test_errors_name_the_key_path(save, keys, message):
    with pytest.raises(ledchain.PanelError, match=re.escape(message)):
        ledchain.open({"include": save(BOARD), "layers": [keys]}, board="sim")


def test_a_dict_that_holds_itself():
    tables = {}
    tables["panel"] = tables
    with pytest.raises(ledchain.PanelError, match="nested over 50"):
        ledchain.open(tables, board="sim")


@pytest.mark.parametrize(
    "now", ["21:59", "2030-01-31T21:59", time(21, 59), datetime(2030, 1, 31, 21, 59)]
)
def test_the_wall_clock_follows_the_panels_time(save, now):
    path = save(BOARD, layer("fill", when="between('22:00', '06:00')"))
    with ledchain.open(path, board="sim", now=now) as panel:
        for t, row in (59, "...."), (60, "####"):
            panel.step(t)
            assert picture(panel) == [row]


def test_a_bad_now(save):
    with pytest.raises(ledchain.UsageError, match='now "noon": should be a time of day'):
        ledchain.open(save(BOARD), board="sim", now="noon")

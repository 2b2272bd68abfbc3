"""Writing out repeats, and their messages."""

import pytest

from ledchain.config.source.source_map import read_source
from tests.support import chain, layer, table, toml

BOARD = chain("tlc6c598")  # 5 lines


def repeat(each, **tables):
    return table("[[repeat]]", each=each, **tables)


@pytest.fixture
def data(save):
    return lambda *parts: read_source(save(*parts)).data


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("$n", 3),
        ("${n - 1}", 2),
        ("${n > 1}", True),
        ("$c", [1, 2]),
        ("w${n}_$s", "w3_$n"),
        ("${n:02}", "03"),
        ("{x${n}} $$n $$$n", "{x3} $n $3"),
        ("is ${n > 1}", "is true"),
    ],
)
def test_dollars(data, text, value):
    found = data(repeat({"n": "3-3", "s": ["$n"], "c": [[1, 2]]}, variables={"v$n": text}))
    assert found == {"variables": {"v3": value}}
    assert type(found["variables"]["v3"]) is type(value)


def test_layers_stand_where_the_repeat_does(data):
    inner = {"each": {"m": "1-$n"}, "layers": [{"effect": "$n.$m"}]}
    parts = (
        layer("$n"),
        repeat({"n": "2-1"}, repeat_=[inner], layers=[{"effect": "$n"}]),
        layer("z"),
        repeat({"n": ["last"]}, layers=[{"effect": "$n"}]),
    )
    effects = [each["effect"] for each in data(*parts)["layers"]]
    assert effects == ["$n", "2.1", "2.2", 2, "1.1", 1, "z", "last"]


def test_inline_arrays_keep_their_order(data):
    repeats = f"repeat = {toml([{'each': {'n': [1]}, 'rules': ['$n']}])}\n"
    assert data(repeats, "rules = [0]\n")["rules"] == [1, 0]
    assert data("rules = [0]\n", repeats)["rules"] == [0, 1]


def test_an_including_file_changes_what_a_repeat_gave(write, data):
    write("a.toml", repeat({"n": "1-2"}, variables={"v$n": 0, "same": 1}))
    found = data('include = "a.toml"\nvariables.v2 = 5\n')
    assert found["variables"] == {"v1": 0, "same": 1, "v2": 5}


@pytest.mark.parametrize(
    ("each", "lamps", "start"),
    [
        (None, {}, '6: repeat[0]: "each" is missing'),
        ({"n": "x"}, {}, "7: repeat[0].each.n: should be a run"),
        ({"n": "1-3", "m": [1]}, {}, "7: repeat[0].each.m: has 1 value, but n has 3"),
        ({"n": "1-999999999999"}, {"w$n": "-"}, "7: repeat[0].each: the repeats would give 999,"),
        ({"n": "1-9000"}, {"w$n": "-" * 9000}, "7: repeat[0].each: the repeats would give more t"),
        (
            {"n": "1-3"},
            {"w": "u1.$n"},
            '8: repeat[0].lamps.w (turn 2, n = 2, and 1 more turn): "w"',
        ),
        (
            {"n": "1-3"},
            {"w": "$n_a"},
            "8: repeat[0].lamps.w (turn 1, n = 1, and 2 more turns): the",
        ),
        ({"n": [0]}, {"w": "${1 / n}"}, '8: repeat[0].lamps.w (turn 1, n = 0): "${1 / n}" has no'),
        ({"n": "7-8"}, {"w$n": "u1.$n"}, '8: repeat[0].lamps."w$n".channels (turn 2, n = 8): u1.8'),
    ],
)
def test_faults(error, each, lamps, start):
    assert error(BOARD, repeat(each, lamps=lamps)).startswith(start)


def test_text_cannot_grow_without_bound(error):
    assert "1 MiB" in error(repeat({"s": ["x" * 100_000]}, lamps={"w": "$s" * 100_000}))
    assert "8 MiB" in error(repeat({"s": ["x" * 100_000]}, lamps={"w": ["$s"] * 1000}))


def test_the_load_stops_after_thousands_of_faulty_turns(error):
    assert "and 2,000 more turns" in error(BOARD, repeat({"n": "1-9000"}, lamps={"w$n": "x"}))


def test_a_turn_cannot_overwrite_the_file(error):
    message = error(BOARD, '[lamps]\nw2 = "u1.7"\n', repeat({"n": "1-2"}, lamps={"w$n": "u1.$n"}))
    assert '(turn 2, n = 2): "w2" already has another value (line 7)' in message


def test_a_fault_in_all_turns_is_told_once(error, warned):
    each = {"n": "0-2", "name": ["oil", "gas", "air"]}
    tables = {"lamps": {"$name": "u1.$n"}}
    fill = {"display": "$name", "effect": "fill"}
    assert error(BOARD, repeat(each, **tables, layers=[fill | {"when": "no_$name"}])).startswith(
        '9: repeat[0].layers[0].when (turn 1, n = 0, name = "oil", and 2 more turns): no variable'
    )
    faint = repeat(each, **tables, layers=[fill | {"level": 0.1}])
    (warning,) = warned(BOARD, faint).splitlines()
    assert "and 2 more turns): oil will stay dark" in warning


def test_different_faults_of_one_key_are_all_told(errors):
    each = {"n": "1-4", "channel": ["u1.0", "u1.0", "u1.9", "u2.0"]}
    taken, *others = errors(BOARD, repeat(each, lamps={"w$n": "$channel"}))
    assert "already used by lamps.w1.channels (line 8, turn 1, n = 1" in taken
    assert len(others) == 2

"""Snapshots, and the files that they are kept in."""

import pytest

from tests.support import PWM, chain, digits, lamps, layer, matrix, settings, variables

PANEL = (
    settings(gamma=1, brightness="{level}")
    + chain("tlc6c598*3", blank=PWM)
    + matrix(2, 1, "u1.0-5", color="rgb")
    + digits("u1.8-15", name="n")
    + lamps(on="u1.16", off="u1.17")
    + variables(level=0.5, hue="red")
    + layer("fill", color="{hue}", area=[0, 0, 1, 1])
    + layer("text", "n", text="7")
    + layer("fill", "on")
)
SCRIPT = "1 snapshot idle\n"


@pytest.fixture
def stored(passes, save, tmp_path):
    passes(save(PANEL), SCRIPT, "--update")
    return tmp_path / "script.idle.snap"


def test_a_missing_snapshot_fails_and_is_not_written(play, save, tmp_path):
    result = play(save(PANEL), SCRIPT)
    assert result.exit_code == 1
    assert "script.txt:1: " in result.stdout and "--update" in result.stdout
    assert not list(tmp_path.glob("*.snap"))


def test_a_snapshot_is_readable(stored):
    assert stored.read_text().splitlines() == [
        *["d", "#.", "  # = 0.5,0,0"],
        *["n", " _", "  |", "  |", "  digit 0: a b c = 0.5"],
        *["on = 0.5", "off = 0"],
    ]


def test_a_snapshot_survives_an_editor(passes, save, stored):
    edited = b"\xef\xbb\xbf" + stored.read_bytes().replace(b"\n", b" \r\n") + b"\r\n"
    stored.write_bytes(edited)
    passes(save(PANEL), SCRIPT)
    passes(save(PANEL), SCRIPT, "--update")
    assert stored.read_bytes() == edited


@pytest.mark.parametrize(
    ("setting", "line"), [("level=0.49", "on = 0.49"), ("hue=blue", "0,0,0.5")]
)
def test_brightness_and_colour_count(play, passes, save, stored, setting, line):
    result = play(save(PANEL), SCRIPT, "--set", setting)
    assert result.exit_code == 1
    assert any(each.startswith("  +") and line in each for each in result.stdout.splitlines())
    passes(save(PANEL), SCRIPT, "--set", setting, "--update")
    assert line in stored.read_text()


def test_more_levels_than_symbols_are_given_as_numbers(passes, save, tmp_path):
    wiring = settings(gamma=1) + chain("tlc5922*5") + matrix(80)
    passes(save(wiring, layer("gradient", palette=["black", "white"])), SCRIPT, "--update")
    _, row = (tmp_path / "script.idle.snap").read_text().splitlines()
    levels = [float(word) for word in row.split() if word != "."]
    assert len(set(levels)) > 63 and levels == sorted(levels)


def test_a_name_that_comes_twice_must_show_the_same(play, passes, save):
    passes(save(PANEL), f"{SCRIPT}2 snapshot idle", "--update")
    result = play(save(PANEL), f"{SCRIPT}2 level=1\n2 snapshot idle", "--update")
    assert result.exit_code == 1 and "has the same name" in result.stdout


@pytest.mark.parametrize("name", ["../up", "/root", "a/b", "a\\b", "..", "C:x", "a b", "x" * 300])
def test_a_name_stays_in_the_folder(play, save, name):
    result = play(save(PANEL), f"1 snapshot {name}", "--update")
    assert result.exit_code == 2 and "can't name a snapshot" in result.stderr


def test_update_writes_through_no_link(passes, save, tmp_path):
    (tmp_path / "other").write_text("kept")
    (tmp_path / "script.idle.snap").symlink_to(tmp_path / "other")
    passes(save(PANEL), SCRIPT, "--update")
    assert (tmp_path / "other").read_text() == "kept"

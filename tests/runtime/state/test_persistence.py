"""Variables with `persist`, and their state file."""

import errno
import json
import os
import shutil
import subprocess
import sys
import threading
from contextlib import ExitStack
from pathlib import Path

import pytest

import ledchain
from ledchain.runtime.state import saver
from ledchain.runtime.state.file import choose_state_path
from tests.running import eventually
from tests.support import chain, lamps, layer, rule, variables

BOARD = chain("tlc6c598") + lamps(d="u1.0")
LANDING = {"default": 1, "range": [1, 40], "persist": True}
PLAIN = {"default": 1, "range": [1, 40]}
USUAL = variables(landing=LANDING, other=0)


@pytest.fixture
def state(tmp_path):
    (tmp_path / "state").mkdir()
    return tmp_path / "state/panel.json"


@pytest.fixture
def opened(save, state):
    with ExitStack() as panels:
        yield lambda *parts: panels.enter_context(
            ledchain.open(save(BOARD, *parts), "sim", socket=False, state=state)
        )


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(saver, "_SECONDS_BETWEEN_SAVES", 0.01)


def store(state, **values):
    state.write_text(json.dumps({"version": 1, "variables": values}))


def stored(state):
    return json.loads(state.read_text())["variables"] if state.exists() else None


def change(panel, **values):
    panel.set(**values)
    panel.step(0)


def test_the_first_version_opens(opened, state):
    shutil.copy(Path(__file__).with_name("version-1.json"), state)
    defaults = {"greeting": "", "landing": 1, "locked": False, "target": 0.0}
    panel = opened(variables(**{n: {"default": v, "persist": True} for n, v in defaults.items()}))
    assert [panel.get(name) for name in defaults] == ["Grüß Gott", 12, True, 182.5]


def test_a_set_just_before_the_end_is_saved_and_dropped_names_stay(opened, state):
    store(state, dropped=7)
    with opened(USUAL) as panel:
        panel.set(landing=5, other=3)
    assert stored(state) == {"dropped": 7, "landing": 5}
    assert os.listdir(state.parent) == ["panel.json"]  # noqa: PTH208
    assert opened(USUAL).get("landing") == 5


def test_settled_values_are_saved_off_the_render_thread_and_not_for_each_change(
    opened, state, monkeypatch
):
    syncs = []
    monkeypatch.setattr(saver, "_SECONDS_BETWEEN_SAVES", 1000)
    monkeypatch.setattr(os, "fsync", lambda _: syncs.append(threading.current_thread().name))
    panel = opened(USUAL, rule(when="landing > 30", set={"landing": 30}))
    change(panel, landing=35)
    eventually(lambda: stored(state), {"landing": 30})
    for landing in [*range(2, 20), None]:
        change(panel, landing=landing)
    panel.close()
    assert (stored(state), syncs) == ({"landing": 19}, ["state"] * 4)  # the file and its folder


def test_nothing_is_written_if_nothing_has_changed(opened, state):
    opened(USUAL).close()
    assert not state.exists()
    store(state, landing=5)
    before = state.read_text()
    with opened(USUAL) as panel:
        change(panel, landing=5, other=1)
    assert state.read_text() == before


def test_stored_values_fire_no_trigger_and_rules_never_see_the_default(opened, state):
    store(state, landing=5)
    panel = opened(
        USUAL,
        rule(when="landing == 1", set={"other": 1}),
        rule(trigger="changed(landing)", set={"other": 2}),
        layer("fill", trigger="landing == 5", pattern=[60]),
    )
    panel.step(0)
    assert (panel.get("other"), panel.status()["layers"]) == (0, [])


@pytest.mark.parametrize("value", [41, "G", 1.5, True, float("nan")])
def test_a_value_that_no_longer_fits(opened, state, caplog, value):
    store(state, landing=value)
    assert opened(USUAL).get("landing") == 1
    assert "no longer fits landing" in caplog.text


def test_set_wins_and_is_not_saved(cli, save, state):
    store(state, landing=5)
    words = "render", save(BOARD, USUAL, layer("fill", when="landing == 3")), "--state", state
    result = cli(*words, "--json", "--set", "landing=3")
    assert json.loads(result.stdout)["chips"]["u1"][0] == 1
    assert "--set landing wins" in result.stderr
    assert stored(state) == {"landing": 5}
    cli(*words, "--set", "landing=3", "--then", 1, "landing=4", "--at", 2)
    assert stored(state) == {"landing": 4}


def test_scripts_start_from_the_state_and_leave_it(cli, save, state, tmp_path):
    store(state, landing=5)
    script = tmp_path / "script.txt"
    script.write_text("0 expect landing == 5\n1 landing=6\n")
    assert cli("test", save(BOARD, USUAL), script, script, "--state", state).exit_code == 0
    assert stored(state) == {"landing": 5}


def test_scripts_are_told_of_a_missing_state_file(cli, save, state, tmp_path):
    script = tmp_path / "script.txt"
    script.write_text("0 expect true\n")
    result = cli("test", save(BOARD, USUAL), script, "--state", state)
    assert result.exit_code == 0
    assert f"warning: --state {state}: no such file" in result.stderr


def test_damaged_files_are_set_aside(opened, state, caplog):
    damaged = [b"", b'{"version": 1, "vari', b"[]", b'{"version": 1}', b"\xff"]
    for content in damaged:
        state.write_bytes(content)
        with opened(USUAL) as panel:
            assert panel.get("landing") == 1
            change(panel, landing=2)
    assert [each.read_bytes() for each in sorted(state.parent.glob("*.damaged-*"))] == damaged
    assert stored(state) == {"landing": 2}
    assert "set aside as panel.json.damaged-5" in caplog.text


def test_a_later_version_is_left_alone(opened, state):
    state.write_text('{"version": 2}')
    with opened(USUAL) as panel:
        assert "later than 1" in panel.status()["errors"][0]
        change(panel, landing=2)
    assert [each.read_text() for each in state.parent.iterdir()] == ['{"version": 2}']


def test_what_is_no_state_file_is_never_replaced(opened, save, state):
    os.mkfifo(state)
    with opened(USUAL) as panel:
        change(panel, landing=2)
        assert "isn't a plain file" in panel.status()["errors"][0]
    assert state.is_fifo()
    with pytest.raises(ledchain.UsageError, match="part of the panel"):
        ledchain.open(save(BOARD, USUAL), "sim", state=save(BOARD, USUAL))


def test_a_full_disk_is_an_error_until_a_save_works(opened, state, monkeypatch, quick):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    store(state, landing=5)
    panel = opened(USUAL)
    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", full)
        change(panel, landing=6)
        assert "No space left" in eventually(lambda: panel.status()["errors"])[0]
        assert stored(state) == {"landing": 5}
    eventually(lambda: (stored(state), panel.status()["errors"]), ({"landing": 6}, []))


def test_a_disk_that_hangs_holds_up_no_frame_and_no_exit(opened, monkeypatch, caplog):
    released = threading.Event()
    monkeypatch.setattr(saver, "_PATIENCE_AT_EXIT", 0.01)
    monkeypatch.setattr(os, "fsync", lambda _: released.wait())
    with opened(USUAL) as panel:
        change(panel, landing=6)
        assert "doesn't answer" in eventually(lambda: panel.status()["errors"])[0]
        change(panel, landing=7)
    released.set()
    eventually(lambda: "The last changes are lost" in caplog.text)
    eventually(lambda: "state" not in [each.name for each in threading.enumerate()])


def test_a_panel_with_nothing_to_keep_has_no_thread_and_touches_no_file(opened, state):
    state.write_text("damaged")
    with opened(variables(landing=PLAIN)) as panel:
        change(panel, landing=2)
        assert "state" not in [each.name for each in threading.enumerate()]
    assert state.read_text() == "damaged"


def test_a_reload_that_adds_persist(opened, save, state):
    store(state, written=5, unwritten=6, new=7)
    panel = opened(variables(written=PLAIN, unwritten=PLAIN, saw_default=False))
    change(panel, written=9)
    declared = variables(written=LANDING, unwritten=LANDING, new=LANDING, saw_default=False)
    save(BOARD, declared, rule(when="new == 1", set={"saw_default": True}))
    panel.reload()
    panel.step(1)
    values = {"written": 9, "unwritten": 6, "new": 7}
    assert panel.status()["variables"] == values | {"saw_default": False}
    panel.close()
    assert stored(state) == values


def test_a_reload_that_drops_persist_or_changes_a_declaration(opened, save, state):
    store(state, dropped=5, narrowed=30)
    panel = opened(variables(dropped=LANDING, narrowed=LANDING, moved=LANDING))
    panel.step(0)
    narrowed = LANDING | {"range": [1, 9]}
    save(BOARD, variables(dropped=PLAIN, narrowed=narrowed, moved=LANDING | {"default": 2}))
    panel.reload()
    assert panel.status()["variables"] == {"dropped": 5, "narrowed": 1, "moved": 2}
    change(panel, dropped=6)
    panel.close()
    assert stored(state) == {"dropped": 5, "narrowed": 30}


def test_two_panels_with_one_file_lose_nothing(opened, state, caplog):
    panels = {name: opened(variables(**{name: LANDING})) for name in "ab"}
    for name, panel in panels.items():
        change(panel, **{name: 2})
        panel.close()
    assert stored(state) == {"a": 2, "b": 2}
    assert "its own --state" in caplog.text


def test_a_link_and_a_mode_are_kept_and_a_leftover_goes(opened, state):
    real = state.with_name("real.json")
    store(real)
    real.chmod(0o600)
    state.symlink_to(real)
    state.with_name(".real.json.new").write_text("half")
    with opened(USUAL) as panel:
        change(panel, landing=2)
    assert (stored(real), real.stat().st_mode & 0o777) == ({"landing": 2}, 0o600)
    assert sorted(state.parent.iterdir()) == [state, real]


def test_a_crash_saves_and_a_fork_does_not(save, tmp_path):
    state = tmp_path / "new/folder/state.json"
    program = f"""
import os, sys, ledchain
panel = ledchain.open({str(save(BOARD, USUAL))!r}, "sim", state={str(state)!r})
if not os.fork():
    panel.set(landing=9)
    sys.exit()
os.wait()
assert not os.path.exists({str(state)!r})
panel.set(landing=4)
1 / 0
"""
    assert b"ZeroDivision" in subprocess.run([sys.executable, "-c", program], stderr=-1).stderr
    assert stored(state) == {"landing": 4}


@pytest.mark.parametrize(
    ("environment", "place"),
    [
        ({"STATE_DIRECTORY": "/a:/b", "XDG_STATE_HOME": "/x"}, "/a/lift.json"),
        ({"XDG_STATE_HOME": "/x"}, "/x/ledchain/lift.json"),
        ({"HOME": "/h"}, "/h/.local/state/ledchain/lift.json"),
    ],
)
def test_the_usual_place(monkeypatch, environment, place):
    for name, value in ({"STATE_DIRECTORY": "", "XDG_STATE_HOME": ""} | environment).items():
        monkeypatch.setenv(name, value)
    assert choose_state_path(None, Path("lift.toml"), has_real_pins=True) == Path(place)


def test_the_simulator_has_no_state_unless_it_is_given(show, state, monkeypatch):
    monkeypatch.setenv("STATE_DIRECTORY", str(state.parent))
    store(state, landing=5)
    assert show(BOARD, USUAL).get("landing") == 1

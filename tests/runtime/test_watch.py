"""`Panel.watch` tells of every event, and costs the panel nothing."""

import threading

import pytest

import ledchain
from ledchain.core.variables.subscription import MOST_BEHIND
from tests.running import eventually
from tests.support import chain, lamps, layer, picture, variables

PANEL = chain("tlc6c598") + lamps(d="u1.0") + variables(n=0, m=0) + layer("fill", when="n > 1")


def test_with_step_alone_the_calls_are_made_in_the_callers_thread(show):
    panel = show(PANEL)
    calls = []
    panel.set(n=1)
    end = panel.watch(lambda change: calls.append((change, threading.current_thread())))
    panel.set(n=2, m=0)
    panel.set(n=2)
    panel.set(n=None, m=1)
    panel.step(1)
    here = threading.current_thread()
    assert calls == [({"n": 2}, here), ({"n": None, "m": 1}, here)]
    end()
    end()
    panel.set(n=5)
    panel.step(2)
    assert len(calls) == 2


def test_a_callback_may_set_and_step(show):
    panel = show(PANEL)
    calls = []

    def echo(change):
        calls.append(change)
        if "n" in change:
            panel.set(m=change["n"])
            panel.step(1)

    panel.watch(echo)
    panel.set(n=1)
    panel.set(n=2)
    panel.step(1)
    assert calls == [{"n": 1}, {"n": 2}, {"m": 1}, {"m": 2}]


@pytest.mark.parametrize("error", [ValueError, SystemExit])
def test_a_failing_callback_is_logged_once_and_called_again(show, caplog, error):
    panel = show(PANEL)
    calls = []

    def fail(change):
        calls.append(change)
        raise error("oops")

    panel.watch(fail)
    panel.set(n=1)
    panel.set(n=2)
    panel.step(1)
    assert (len(calls), caplog.text.count("callback has failed"), picture(panel)) == (2, 1, ["#"])


def test_a_stuck_callback_holds_up_nothing_and_then_gets_the_present_values(live):
    panel = live(PANEL)
    let_go = threading.Event()
    slow = []
    quick = []
    panel.watch(lambda change: (slow.append(change), let_go.wait()))
    panel.watch(quick.append)
    panel.set(n=1)
    eventually(lambda: slow)
    last = MOST_BEHIND + 100
    for n in range(2, last + 1):
        panel.set(n=n)
        if n % 5000 == 0:  # or the writes themselves might merge
            eventually(lambda: len(quick), n)
    panel.set(m=7)
    eventually(lambda: len(quick), last + 1)
    assert picture(panel) == ["#"]
    let_go.set()
    eventually(lambda: slow[-1], {"n": last, "m": 7})
    assert slow[:-1] == [{"n": n} for n in range(1, MOST_BEHIND + 2)]


def test_a_reload_and_the_last_write_are_told_of(show, save):
    panel = show(PANEL)
    calls = []
    panel.watch(calls.append)
    panel.step(1)
    panel.reload()
    save(PANEL.replace("m = 0", "m = 4"))
    panel.reload()
    panel.set(n=9)
    panel.close()
    assert calls == [{"m": 4}, {"n": 9}]


def test_what_is_no_function_is_refused(show):
    with pytest.raises(ledchain.UsageError, match="needs a function"):
        show(PANEL).watch("n")

"""Writes from any thread are events, which the render thread handles in order."""

import sys
import threading

import pytest

from ledchain.config.load import load
from ledchain.core.engine import Engine
from ledchain.core.logic.dispatcher import Dispatcher
from ledchain.core.logic.spec import LogicSpec
from ledchain.core.variables.events import MOST_WAITING, Write
from ledchain.core.variables.scope import system_clock
from ledchain.core.variables.spec import VariableSpec
from tests.running import eventually
from tests.support import chain, lamps, layer, picture, variables

LAMP = chain("tlc6c598") + lamps(d="u1.0")


def gong(trigger, **keys):
    return layer("fill", trigger=trigger, pattern=[1], **keys)


@pytest.mark.parametrize(
    ("writes", "rings"),
    [
        ([{"a": True}, {"b": True}], True),
        ([{"b": True}, {"a": True}], False),
        ([{"a": True, "b": True}], False),
    ],
)
def test_writes_between_two_frames_keep_their_order(show, writes, rings):
    panel = show(LAMP, variables(a=False, b=False), gong("a and not b"))
    for values in writes:
        panel.set(**values)
    panel.step(0.1)
    assert picture(panel) == ["#" if rings else "."]


def test_a_guard_that_ends_just_after_the_rise_still_holds(show):
    panel = show(LAMP, variables(a=False, closed=True), gong("a", when="not closed"))
    panel.set(a=True)
    panel.set(closed=False)
    panel.step(0.1)
    assert picture(panel) == ["."]


def test_previous_follows_each_write(show):
    panel = show(LAMP, variables(n=1), layer("fill", when="previous(n) == 2"))
    panel.set(n=2)
    panel.set(n=3)
    panel.step(0.1)
    assert picture(panel) == ["#"]


def test_a_flood_merges_and_the_latest_values_win(show):
    panel = show(LAMP, variables(n=0, m=0), layer("fill", when="n == 10500 and m == 7"))
    for n in range(1, MOST_WAITING + 501):
        panel.set(n=n)
        if n == MOST_WAITING + 100:
            panel.set(m=7)
    assert len(panel._running.queue.waiting) == MOST_WAITING + 1
    assert panel.status()["merged_writes"] == 501
    panel.step(0.1)
    assert picture(panel) == ["#"]


def events_of(**specs):
    events = Dispatcher(system_clock)
    events.load(specs, LogicSpec())
    events.advance(0, epoch=100)
    return events


def test_in_real_time_a_write_has_its_own_time():
    events = events_of(n=VariableSpec(int, timeout=2))
    events.queue.put(Write({"n": 1}, at=100.5), events.queue.specs)
    events.advance(1.5, epoch=100)
    assert (events.store.values["n"], events.store.age("n")) == (1, 1.0)
    events.advance(2.5, epoch=100)
    assert events.store.values["n"] is None


def test_a_timeout_between_two_writes_is_an_event_too():
    events = events_of(n=VariableSpec(int, default=1, timeout=1))
    events.queue.put(Write({"n": 2}, at=101.5), events.queue.specs)
    events.advance(2, epoch=100)
    assert (events.store.previous["n"], events.store.values["n"]) == (None, 2)


def test_a_dimmer_that_is_set_during_a_frame_is_not_lost(save):
    engine = Engine(load(save(LAMP, layer("fill"), layer("breathe", None, low=0.5))).spec)
    engine.driver.show = engine.driver.dim = lambda *_: None
    queue = engine.queue
    lines_left = 0

    def interrupt(frame, event, argument):
        """Stands for another thread, which may get its turn at any line."""
        nonlocal lines_left
        lines_left -= 1
        if lines_left == 0:
            queue.set_dimmer(0.0)
        return interrupt

    for line in range(1, 1000):
        queue.set_dimmer(0.5)
        lines_left = line
        tracer = sys.gettrace()
        sys.settrace(interrupt)
        engine.step(line)
        sys.settrace(tracer)
        if lines_left > 0:
            break
        engine.step(line + 0.5)
        assert engine.scene.brightness.by_display.tolist() == [0], line
    assert 50 < line < 999


def test_no_write_of_many_threads_is_lost(live):
    names = ["a", "b", "c"]
    panel = live(LAMP, variables(a=0, b=0, c=0), layer("fill", when="a + b + c == 6000"))

    def count(name):
        for n in range(1, 2001):
            panel.set(**{name: n})

    threads = [threading.Thread(target=count, args=[name]) for name in names]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    eventually(lambda: picture(panel), ["#"])

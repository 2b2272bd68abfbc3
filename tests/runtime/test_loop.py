"""The render loop, on a clock that the test controls."""

import math

import pytest

import ledchain
from ledchain.core.util.logs import log
from ledchain.runtime.loop import Loop
from tests.support import layer, picture, settings, sign, variables


class FakeClock:
    def __init__(self, oversleep=0.0):
        self.time = 5000.0
        self._oversleep = oversleep

    def now(self):
        self.time += 1e-6
        return self.time

    def sleep(self, seconds):
        self.time += seconds + self._oversleep


def run(duration, clock, work=lambda t: None, next_change=lambda t: t):
    """The time of each step, at 50 frames a second."""
    steps = []

    def step(t):
        steps.append(t)
        work(t)

    Loop(step, lambda: next_change(steps[-1]), 50, clock).run(0, duration, lambda: False)
    return steps


def test_lateness_never_adds_up():
    steps = run(600.01, FakeClock(oversleep=0.003))
    assert steps == [frame / 50 for frame in range(30_001)]


def test_late_frames_are_skipped_and_not_made_up():
    clock = FakeClock()
    steps = run(0.21, clock, work=lambda t: clock.sleep(0.105 if t == 0.04 else 0))
    assert steps == [0, 0.02, 0.04, 0.14, 0.16, 0.18, 0.2]


def test_it_sleeps_until_the_next_change():
    assert run(3.5, FakeClock(), next_change=lambda t: t + 0.99) == [0, 1, 2, 3]
    assert run(500, FakeClock(), next_change=lambda t: math.inf) == [0]


def failing(start, end):
    def work(t):
        if start <= t < end:
            raise ledchain.HardwareError(f"failed at {t}")

    return work


def test_a_short_run_of_failures_is_logged_once_and_survived(caplog):
    assert run(3.01, FakeClock(), failing(1, 1.9))[-1] == 3
    log.drain()
    assert len(caplog.records) == 1


@pytest.mark.parametrize("duration", [1.5, 60])
def test_a_second_of_failures_ends_it(duration):
    with pytest.raises(ledchain.HardwareError, match=r"failed at 2\.0"):
        run(duration, FakeClock(), failing(1, math.inf))


@pytest.mark.parametrize("when", ["age(n) < 3", "3 >= age(n)", "0 <= age(n) < 3 and n > 0"])
def test_a_panel_sleeps_while_it_waits_for_an_age(show, when):
    panel = show(settings(refresh=100), sign(1, 1), variables(n=0), layer("fill", when=when))
    engine = panel._running._engine
    assert engine.next_change() == 100
    panel.set(n=1)
    panel.step(1)
    panel.step(2)
    assert (engine.next_change(), picture(panel)) == (4, ["#"])
    panel.step(4.02)
    assert (engine.next_change(), picture(panel)) == (100, ["."])

import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import ledchain
from tests.support import PANELS, chain, digits, layer, masks, probed, settings, variables

# With so long a refresh, only a wake-up can make the loop draw again.
COUNTER = (
    settings(refresh=1e6)
    + chain("tlc6c598")
    + digits()
    + variables(n=1)
    + layer("digits", value="{n}")
)


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_every_public_name_exists():
    assert all(getattr(ledchain, name) for name in ledchain.__all__)
    for error in ledchain.PanelError, ledchain.VariableError, ledchain.HardwareError:
        assert issubclass(error, ledchain.Error)


def test_light_is_what_render_prints(render):
    with ledchain.open(str(PANELS / "mixed.toml"), board="sim") as panel:
        panel.set(floor=np.int64(3))
        panel.step(1.5)
        assert panel.light() == render(PANELS / "mixed.toml", "--at", 1.5, "--set", "floor=3")
    assert not any(map(any, panel.light()["chips"].values()))


def test_a_background_loop_wakes_for_a_variable(save):
    threads = threading.active_count()
    with ledchain.open(save(COUNTER), board="sim", socket=False) as panel:
        for n, expected in (7, 0x07), (1, 0x06):
            panel.start()
            with pytest.raises(ledchain.Error, match="running already"):
                panel.start()
            panel.set(n=8)
            wait_until(lambda: masks(panel) == [0x7F])
            panel.set(n=n)
            wait_until(lambda expected=expected: masks(panel) == [expected])
            panel.stop()
            assert threading.active_count() == threads


def test_another_thread_can_stop_run(show):
    panel = show(COUNTER)
    panel.set(n=7)

    def stop_when_shown():
        wait_until(lambda: masks(panel) == [0x07])
        panel.stop()

    other = threading.Thread(target=stop_when_shown)
    other.start()
    panel.run()
    other.join()
    assert masks(panel) == [0x07]


def test_values_that_are_set_together_show_together(show):
    parts = chain("tlc6c598*2"), digits(), variables(a=0, b=0), layer("text", text="{a}{b}")
    panel = show(*parts)
    done = threading.Event()

    def write():
        while not done.is_set():
            for n in range(10):
                panel.set(a=n, b=n)
                time.sleep(0)

    writer = threading.Thread(target=write)
    writer.start()
    try:
        seen = [panel.step(frame / 60) or masks(panel) for frame in range(300)]
    finally:
        done.set()
        writer.join()
    assert all(left == right for left, right in seen)


def test_a_background_failure_goes_dark_and_is_raised_at_the_end(save):
    def refuse_data(event):
        if event[0] == "spi":
            raise ledchain.HardwareError("the bus is gone")

    path = save(COUNTER.replace("[panel]", "[panel]\non_exit = 'hold'"))
    with pytest.raises(ledchain.HardwareError, match="bus is gone"), probed(path) as (panel, probe):
        panel.step(0)
        probe.before_event = refuse_data
        panel.set(n=2)
        panel.start()
        wait_until(lambda: not probe.light().any())
    assert not probe.light().any()


def test_misuse_is_a_ledchain_error(save):
    path = save(COUNTER)
    with pytest.raises(ledchain.Error, match='Did you mean "linux"'):
        ledchain.open(path, board="linus")
    with ledchain.open(path, board="null") as panel:
        with pytest.raises(ledchain.Error, match='board="sim"'):
            panel.light()
        with pytest.raises(ledchain.Error, match="from 0 up"):
            panel.step(float("nan"))
    panel.close()
    with pytest.raises(ledchain.Error, match="closed"):
        panel.step(0)


def test_the_library_leaves_signals_and_hardware_packages_alone(save):
    program = f"""
import signal, sys, ledchain
handlers = lambda: [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
before = handlers()
with ledchain.open({str(save(COUNTER))!r}, board="sim") as panel:
    panel.run(0.01)
    print(handlers() == before, sorted({{"spidev", "gpiod"}} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "True []\n"


@pytest.mark.parametrize("method", ["stop", "close"])
def test_a_signal_handler_can_end_run(save, method):
    with probed(save(COUNTER)) as (panel, probe):
        before = signal.signal(signal.SIGUSR1, lambda *_: getattr(panel, method)())
        signals = iter([signal.SIGUSR1])
        probe.before_event = lambda event: [signal.raise_signal(each) for each in signals]
        try:
            panel.run()
        finally:
            signal.signal(signal.SIGUSR1, before)
        assert masks(panel) == ([0x06] if method == "stop" else [0])


def test_stop_returns_when_it_has_interrupted_light(save, monkeypatch):
    monkeypatch.setattr("ledchain.runtime.loop_runner._LONGEST_WAIT", 0.05)
    with probed(save(COUNTER)) as (panel, probe):
        panel.start()
        wait_until(lambda: masks(panel) == [0x06])

        def interrupted():  # as a signal handler would, while light() holds the panel
            monkeypatch.delattr(probe, "light")
            panel.set(n=2)
            time.sleep(0.1)
            panel.stop()
            return probe.light()

        probe.light = interrupted
        assert masks(panel) == [0x06]

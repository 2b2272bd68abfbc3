"""The chip models, driven by hand: they decode the datasheets' bytes and catch broken rules."""

from types import SimpleNamespace

import pytest

import ledchain
from ledchain.boards.simulator.board import Simulator
from ledchain.config.load import load
from ledchain.core.hardware.pins import Pin
from tests.active_low import PLUGIN
from tests.support import chain, lamps, layer, lit, settings


@pytest.fixture
def bench(save):
    def bench(*chips, clock_hz=1_000_000, **keys):
        board = Simulator(load(save(chain(*chips, **keys))).spec.chains)
        blank = board.line(Pin("gpio", "GPIO24"), True)
        latch = board.line(Pin("gpio", "GPIO25"), False)
        write = board.spi("/dev/spidev0.0", clock_hz)

        def send(text):
            write(bytes.fromhex(text))
            latch(True)
            latch(False)

        def drive(number, high):
            board.line(Pin("gpio", f"GPIO{number}"), high)

        return SimpleNamespace(**locals(), light=board.light)

    return bench


def test_the_first_bit_ends_in_the_farthest_highest_channel(bench):
    wires = bench("tlc6c5912", "tlc6c598")
    wires.send("08 00 01")
    assert lit(wires.light()) == []
    wires.blank(False)
    assert lit(wires.light()) == [0, 19]


def test_mode_selects_the_register(bench):
    wires = bench("tlc5922")
    wires.drive(23, True)
    wires.send("1E 38 68 C1 62 84 88 0E 18 28 40 60 80 80")
    wires.drive(23, False)
    wires.send("7F FF")
    wires.blank(False)
    assert (wires.light() * 127).round().tolist() == [*range(15), 0]


def test_clear_empties_only_the_tlc6c(bench):
    wires = bench("tlc6c598", "tlc5921", clear="GPIO22")
    wires.send("00 01 FF")
    wires.blank(False)
    wires.drive(22, False)
    assert lit(wires.light()) == [8]


def test_registers_are_random_at_power_on(bench):
    assert 40 < len(lit(bench("tlc5921*10", blank="none").light())) < 120


def _lit_5922(wires):
    for mode, frame in (True, "00" * 14), (False, "00 00"):
        wires.drive(23, mode)
        wires.send(frame)
    wires.blank(False)


@pytest.mark.parametrize(
    ("chip", "steps", "rule"),
    [
        ("tlc5921", lambda w: w.blank(False), "lit while a register was still random"),
        ("tlc5921", lambda w: (w.send("00"), w.blank(False)), "still random"),
        ("tlc5921", lambda w: (w.latch(True), w.write(b"\0")), "clocked while XLAT was high"),
        ("tlc5921", lambda w: (w.send("0000"), w.blank(False), w.send("00")), "part of a frame"),
        ("tlc5922", lambda w: w.write(b"\0"), "before MODE was driven"),
        ("tlc5922", lambda w: (_lit_5922(w), w.latch(True), w.drive(23, True)), "MODE changed"),
        ("tlc5922", lambda w: (_lit_5922(w), w.send("0001")), "on/off register changed"),
        ("tlc5922", lambda w: (w.drive(23, False), w.send("0001"), w.blank(False)), "random"),
    ],
)
def test_broken_rules_are_named(bench, chip, steps, rule):
    with pytest.raises(ledchain.HardwareError, match=rule):
        steps(bench(chip))


def test_a_clock_over_the_limit(bench):
    with pytest.raises(ledchain.HardwareError, match="over 10 MHz"):
        bench("tlc6c598", clock_hz=11_000_000).send("00")


def test_a_plugin_that_takes_a_built_in_name_is_simulated_as_it_says(show, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN.replace('"active_low"', '"tlc6c598"'))
    parts = settings(plugins=["mine.py"]), chain("tlc6c598"), lamps(d="u1.3"), layer("fill")
    assert lit(show(*parts).light()["chips"]["u1"]) == [3]

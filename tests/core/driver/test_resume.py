"""A reload's driver carries on from the old one's state."""

import pytest

import ledchain
from ledchain.boards.virtual.pwm import VirtualPwm
from tests.support import PWM, chain, digits, layer, lit, masks, matrix, probed, settings

CHIPS = pytest.mark.parametrize("chip", ["tlc6c598", "tlc5921", "tlc5922"])
TWO_LIT = matrix(2, channels="u1.0-1") + layer("fill")
WITH_A_SETUP_OPTION = """
import ledchain, numpy as np

class Trimmed(ledchain.Output):
    channels = 8
    max_clock_hz = 10e6
    pins = {"mode": ledchain.ControlPin(setup=False, running=True)}
    trim: int = 0

    def setup_bits(self, codes, used):
        return np.unpackbits(np.full(len(codes), self.trim, np.uint8))

@ledchain.hookimpl
def ledchain_outputs():
    return {"trimmed": Trimmed}
"""


@CHIPS
@pytest.mark.parametrize("blank", [PWM, "GPIO24", "none"])
def test_an_unchanged_picture_moves_no_pin(save, chip, blank):
    parts = settings(brightness=0.5), chain(chip, blank=blank), TWO_LIT
    with probed(save(*parts)) as (panel, probe):
        panel.step(0)
        start = len(probe.events)
        save("# edited\n", *parts)
        panel.reload()
        panel.step(0.1)
        assert probe.events[start:] == []
        assert lit(probe.light()) == [0, 1]


def test_a_changed_picture_is_one_frame(save):
    display = matrix(2, channels="u1.0-1")
    with probed(save(chain("tlc5922"), display, layer("fill"))) as (panel, probe):
        panel.step(0)
        start = len(probe.events)
        save(chain("tlc5922"), display, layer("bitmap", rows=["#."]))
        panel.reload()
        panel.step(0.1)
        sent = ("spi", bytes(13) + b"\x7f")
        assert probe.events[start:] == [sent, ("GPIO25", True), ("GPIO25", False)]


def test_a_changed_set_up_is_sent_at_once_and_in_the_dark(save, tmp_path):
    def parts(trim):
        wiring = chain({"type": "trimmed", "trim": trim}, mode="GPIO23")
        return settings(plugins=["trimmed.py"]), wiring, TWO_LIT

    (tmp_path / "trimmed.py").write_text(WITH_A_SETUP_OPTION)
    with probed(save(*parts(0x10))) as (panel, probe):
        panel.step(0)
        start = len(probe.events)
        save(*parts(0x20))
        panel.reload()
        panel.step(0.1)
        assert probe.frames(start) == [b"\x20", b"\x03"]
        assert probe.events[start] == ("GPIO24", True)
        assert probe.events[-1] == ("GPIO24", False)


def test_a_scan_goes_on_without_a_dark_moment(save):
    parts = chain("tlc5922", "tlc6c598"), digits("u1.0-7", commons="u2.0-1")
    with probed(save(*parts, layer("text", text="88"))) as (panel, probe):
        panel.step(0)
        panel.step(1)  # a refresh
        panel.light()
        start = len(probe.events)
        save(*parts, layer("text", text="11"))
        panel.reload()
        panel.step(1.1)
        assert masks(panel) == [0x06, 0x06]
        assert {name for name, _ in probe.events[start:]} == {"spi", "GPIO25"}


@CHIPS
@pytest.mark.parametrize("blank", [PWM, "GPIO24"])
def test_a_held_picture_outlasts_a_reload_that_no_step_follows(save, chip, blank):
    parts = settings(on_exit="hold", brightness=0.5), chain(chip, blank=blank), TWO_LIT
    with probed(save(*parts)) as (panel, probe):
        panel.step(0)
        start = len(probe.lights) - 1
        panel.reload()
    assert {tuple(light) for light in probe.lights[start:]} == {tuple(probe.lights[start])}
    assert lit(probe.light()) == [0, 1]


@CHIPS
def test_a_refused_pwm_hz_leaves_the_light_as_it_was(save, monkeypatch, chip):
    set_period = VirtualPwm.set_period

    def only_4_khz(pwm, period_ns):
        if period_ns != 250_000:
            raise ledchain.HardwareError("no such period")
        set_period(pwm, period_ns)

    def parts(pwm_hz):
        return settings(brightness=0.5), chain(chip, blank=PWM, pwm_hz=pwm_hz), TWO_LIT

    monkeypatch.setattr(VirtualPwm, "set_period", only_4_khz)
    with ledchain.open(save(*parts(4000)), board="sim", socket=False) as panel:
        panel.step(0)
        before = panel.light()
        save(*parts(5000))
        with pytest.raises(ledchain.HardwareError, match="no such period"):
            panel.reload()
        assert panel.light() == before
        panel.step(0.1)
        assert panel.light() == before
    assert lit(before["chips"]["u1"]) == [0, 1]
    assert lit(panel.light()["chips"]["u1"]) == []

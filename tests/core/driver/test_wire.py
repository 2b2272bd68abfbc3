"""The bytes and edges on the wire."""

import numpy as np
import pytest

import ledchain
from tests.support import PWM, chain, lamps, layer, lit, matrix, probed, settings, variables

FAMILIES = ["tlc6c598", "tlc6c5912", "tlc5921", "tlc5922"]


def lighting(channels):
    return matrix(len(channels.split()), channels=channels) + layer("fill")


def corrections(codes):
    levels = [code / 127 for code in codes]
    return settings(gamma=1) + matrix(16) + layer("bitmap", levels=[levels])


@pytest.mark.parametrize(
    ("chips", "state", "expected"),
    [
        (["tlc6c598"], lighting("u1.1 u1.3 u1.5 u1.7"), "AA"),
        (["tlc6c598*5"], matrix(13, channels="u1.0-12") + layer("fill"), "00 00 00 1F FF"),
        (["tlc6c5912"], lighting("u1.11"), "08 00"),
        (["tlc6c5912*2"], lighting("u1.11 u1.12"), "00 18 00"),
        (["tlc6c5912", "tlc6c598"], lighting("u2.7"), "08 00 00"),
        (["tlc5922"], lighting("u1.14"), "01 FC" + " 00" * 12),
        (["tlc5922"], corrections(range(16)), "1E 38 68 C1 62 84 88 0E 18 28 40 60 80 80"),
        (["tlc5922"], corrections([64] * 16), "81 02 04 08 10 20 40 " * 2),
        (
            ["tlc6c598", "tlc5922", "tlc6c5912"],
            lighting("u1.0 u2.0 u3.0"),
            "00 01" + " 00" * 13 + " 7F 01",
        ),
    ],
)
def test_datasheet_vectors(save, chips, state, expected):
    with probed(save(chain(*chips), state)) as (panel, probe):
        panel.step(0)
        assert probe.frames()[-1] == bytes.fromhex(expected)


def test_the_on_off_word_goes_out_under_mode_low(save):
    with probed(save(chain("tlc5922"), lighting("u1.15"))) as (panel, probe):
        panel.step(0)
        word = probe.events.index(("spi", bytes.fromhex("80 00")))
        assert probe.events[word - 1] == ("GPIO23", False)
        assert probe.events[word + 1 : word + 4] == [
            ("GPIO25", True),
            ("GPIO25", False),
            ("GPIO23", True),
        ]


@pytest.mark.parametrize("blank", ["GPIO24", "!GPIO24", PWM, f"!{PWM}"])
@pytest.mark.parametrize("chips", [*([each] for each in FAMILIES), FAMILIES])
def test_no_layers_give_no_light_at_any_instant(save, chips, blank):
    with probed(save(chain(*chips, blank=blank), lamps(a="u1.0"))) as (panel, probe):
        for t in 0, 0.5, 1, 2:
            panel.step(t)
    assert probe.events[0][0] == blank
    assert not np.any(probe.lights)


def test_clear_is_pulsed_after_blank_and_before_data(save):
    with probed(save(chain("tlc6c598", clear="GPIO22"))) as (_, probe):
        pins = [event for event in probe.events if event[0] != "GPIO25"]
        assert pins == [("GPIO24", True), ("GPIO22", False), ("GPIO22", True), ("spi", b"\0")]


def test_with_blank_tied_low_the_first_latch_ends_the_random_light(save):
    with probed(save(chain(*FAMILIES, blank="none"))) as (panel, probe):
        panel.step(0)
        first_latch = probe.events.index(("GPIO25", True))
        assert probe.lights[first_latch - 1].any()
        assert not np.any(probe.lights[first_latch:])


@pytest.mark.parametrize("refresh", [1, 0.25, 0.11])
def test_noise_is_repaired_within_refresh(save, refresh):
    parts = settings(refresh=refresh), chain(*FAMILIES), lighting("u1.0 u2.1 u3.2 u4.3")
    with probed(save(*parts)) as (panel, probe):
        panel.step(0)
        probe.inject_noise()
        assert lit(probe.light()) != [0, 9, 22, 39]
        for frame in range(1, int(refresh * 60) + 1):
            panel.step(frame / 60)
        assert lit(probe.light()) == [0, 9, 22, 39]
        assert set(probe.light()) == {0, 1}


def test_nothing_is_sent_between_changes_and_refreshes(save):
    parts = chain("tlc5921", blank=PWM), variables(n=1), matrix(16)
    with probed(save(*parts, layer("fill", level="{min(n, 1)}"))) as (panel, probe):
        panel.step(0)
        start = len(probe.events)
        for frame in range(1, 60):
            panel.set(n=frame)
            panel.step(frame / 60)
        assert probe.events[start:] == []
        panel.step(1)
        assert probe.frames(start) == [b"\xff\xff"]


def test_a_refresh_never_disturbs_the_light(save):
    with probed(save(chain(*FAMILIES), lighting("u1.0 u2.1 u3.2 u4.3"))) as (panel, probe):
        panel.step(0)
        start = len(probe.events)
        panel.step(1)
        assert len(probe.frames(start)) == 2
        assert all(lit(light) == [0, 9, 22, 39] for light in probe.lights[start:])


def test_293_tlc5922s(save):
    with probed(save(chain("tlc5922*293"), matrix(293 * 16), layer("fill"))) as (panel, probe):
        panel.step(0)
        assert len(probe.frames()[-1]) == 4102
        assert (probe.light() == 1).all()


def test_a_chain_over_bufsiz_needs_a_gpio_latch(error, warned):
    assert warned(chain("tlc5921*2048", latch="cs", bufsiz=4096)) == ""
    message = error(chain("tlc5921*2049", latch="cs", bufsiz=4096))
    assert "4098 bytes, but spidev's bufsiz allows 4096" in message


@pytest.mark.parametrize("latch", ["GPIO25", "!GPIO25", "cs"])
def test_a_blinking_lamp_never_lights_its_neighbours(save, latch):
    parts = chain("tlc5921", latch=latch), lamps(d="u1.9"), layer("fill", blink=5)
    with probed(save(*parts)) as (panel, probe):
        for frame in range(90):
            panel.step(frame / 60)
    assert {tuple(lit(light)) for light in probe.lights} == {(), (9,)}


def fail_at(probe, nth, failure):
    """Make the nth event from now raise instead of happening."""
    calls = iter(range(1, 1000))

    def before_event(event):
        if next(calls) == nth:
            raise failure

    probe.before_event = before_event


@pytest.mark.parametrize("nth", range(1, 10))
def test_an_interrupt_at_any_point_of_a_frame_ends_dark(save, nth):
    parts = chain("tlc5922", "tlc5921"), lighting("u1.0 u2.0")
    with pytest.raises(KeyboardInterrupt), probed(save(*parts)) as (panel, probe):
        fail_at(probe, nth, KeyboardInterrupt)
        panel.step(0)
    assert not probe.light().any()
    assert not any(b"".join(probe.frames()[-2:]))


@pytest.mark.parametrize("nth", range(1, 9))
def test_after_a_failure_at_any_point_of_a_refresh_the_next_step_mends_it(save, nth):
    with probed(save(chain("tlc5922", "tlc5921"), lighting("u1.0 u2.0"))) as (panel, probe):
        panel.step(0)
        fail_at(probe, nth, ledchain.HardwareError("no"))
        with pytest.raises(ledchain.HardwareError, match="no"):
            panel.step(1)
        probe.inject_noise()
        panel.step(1.02)
        assert lit(probe.light()) == [0, 16]


def test_a_failed_transfer_blanks_a_chain_that_chip_select_latches(save):
    with probed(save(chain("tlc5921", latch="cs"), lighting("u1.0"))) as (panel, probe):
        panel.step(0)
        fail_at(probe, 1, ledchain.HardwareError("no"))
        with pytest.raises(ledchain.HardwareError):
            panel.step(1)
        assert lit(probe.light()) == []
        panel.step(1.02)
        assert lit(probe.light()) == [0]


def test_exit_blanks_first_and_then_latches_zeros(save):
    with probed(save(chain("tlc5921"), lighting("u1.0"))) as (panel, probe):
        panel.step(0)
        start = len(probe.events)
    assert probe.events[start] == ("GPIO24", True)
    assert probe.events[-3:] == [("spi", b"\0\0"), ("GPIO25", True), ("GPIO25", False)]


@pytest.mark.parametrize("chip", FAMILIES)
def test_hold_keeps_the_leds_and_drops_the_rest(save, chip):
    outputs = lamps(led="u1.0", gong={"channels": "u1.1", "led": False})
    parts = settings(on_exit="hold"), chain(chip), outputs, layer("fill", ["led", "gong"])
    with probed(save(*parts)) as (panel, probe):
        panel.step(0)
        assert lit(probe.light()) == [0, 1]
    assert lit(probe.light()) == [0]

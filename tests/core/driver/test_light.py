"""light = (level x brightness) ^ gamma x gain, as far as the wiring allows."""

from itertools import pairwise

import numpy as np
import pytest

from tests.support import PWM, chain, lamps, layer, lit, matrix, probed, settings, variables

KINDS = {
    "pwm": chain("tlc5921", blank=PWM),
    "pwm and dc": chain("tlc5922", blank=PWM),
    "dc": chain("tlc5922"),
    "dc, blank tied low": chain("tlc5922", blank=None),
    "none": chain("tlc5921"),
    "none, blank tied low": chain("tlc5921", blank="none"),
}
FILLED = matrix(16) + layer("fill")
HALO = matrix(1, channels="u1.0-2", color="rgb", gain={"g": 0.7, "b": 0.8}) + layer("fill")


def levels(panel):
    return panel.light()["chips"]["u1"]


@pytest.mark.parametrize("kind", KINDS)
def test_brightness_0_is_dark(show, kind):
    assert levels(show(settings(brightness=0), KINDS[kind], FILLED)) == [0] * 16


@pytest.mark.parametrize("kind", KINDS)
def test_light_rises_with_brightness_and_never_rounds_away(show, kind):
    drawn = layer("bitmap", levels=[[1, 0.5, 0.2, 0.1, 0.02]])
    panel = show(settings(brightness="{b}"), KINDS[kind], variables(b=1.0), matrix(16), drawn)
    at_full = lit(levels(panel))
    seen = []
    for step, brightness in enumerate([1e-200, 1e-6, *np.linspace(0.001, 1, 60)]):
        panel.set(b=brightness)
        panel.step(step)
        seen.append(levels(panel))
        assert lit(seen[-1]) == at_full
    assert (np.diff(seen, axis=0) >= 0).all()


@pytest.mark.parametrize(
    ("kind", "steady"), [("pwm", 0.1**2.2), ("pwm and dc", 0.1**2.2), ("dc", 1 / 127)]
)
def test_never_brighter_than_the_steady_light(save, kind, steady):
    with probed(save(settings(brightness=0.1), KINDS[kind], FILLED)) as (panel, probe):
        for frame in range(70):
            panel.step(frame / 60)
    assert np.max(probe.lights) == pytest.approx(steady, abs=1e-5)


@pytest.mark.parametrize("kind", ["pwm", "pwm and dc"])
def test_a_fade_never_dips(save, kind):
    fade = layer("fade", None, from_=0, to=1, duration=2)
    with probed(save(KINDS[kind], FILLED, fade)) as (panel, probe):
        for frame in range(130):
            panel.step(frame / 60)
        first = [light[0] for light in probe.lights]
    assert all(before <= after for before, after in pairwise(first))
    assert len(set(first)) > 100
    assert first[-1] == 1


def test_neither_picture_flashes_when_picture_and_brightness_change_together(save):
    layers = (
        layer("bitmap", rows=["{'.#' if night else '#.'}"]),
        layer("dim", None, level=0.1, when="night"),
    )
    parts = settings(gamma=1), KINDS["pwm"], variables(night=False), matrix(16), *layers
    with probed(save(*parts)) as (panel, probe):
        for step, night in enumerate([False, True, False]):
            panel.set(night=night)
            panel.step(step / 10)
    assert max(light[1] for light in probe.lights) == pytest.approx(0.1)


@pytest.mark.parametrize("display", [None, "d"])
def test_dim_keeps_an_on_off_channel_on(show, warned, display):
    parts = KINDS["pwm"], FILLED, layer("dim", display, level=0.3)
    assert levels(show(*parts)) == pytest.approx([0.071] * 16, abs=5e-4)
    assert warned(*parts) == ""


def test_an_on_off_channel_is_lit_from_half(show):
    panel = show(KINDS["pwm"], matrix(16), layer("bitmap", levels=[[0.499, 0.5, 1, 0]]))
    assert levels(panel)[:4] == [0, 1, 1, 0]


def test_under_pwm_dot_correction_keeps_its_steps(show):
    panel = show(settings(brightness=0.1), KINDS["pwm and dc"], HALO)
    expected = [0.1**2.2 * code / 127 for code in (127, 89, 102)]
    assert levels(panel)[:3] == pytest.approx(expected, rel=1e-3)


def test_under_dc_dot_correction_carries_all_three(show):
    panel = show(settings(brightness=0.5, gamma=2), KINDS["dc"], HALO)
    assert levels(panel)[:3] == pytest.approx([32 / 127, 22 / 127, 25 / 127])


def test_a_list_of_gains_follows_the_list_of_channels(show):
    wiring = matrix(4, channels="u1.2 - u1.0 u1.1", flip="x", gain=[0.2, 1, 0, 0.6])
    panel = show(KINDS["dc"], wiring, layer("fill"))
    assert levels(panel)[:3] == pytest.approx([0, 76 / 127, 25 / 127])


def test_one_display_dims_by_dot_correction_beside_another(show, warned):
    parts = settings(gamma=1, brightness=0.5), KINDS["pwm and dc"], lamps(a="u1.0", b="u1.1")
    layers = layer("fill", ["a", "b"]), layer("dim", "b", level=0.25)
    assert levels(show(*parts, *layers))[:2] == pytest.approx([0.5, 0.5 * 32 / 127])
    assert warned(*parts, *layers) == ""


def test_dimming_layers_multiply(show):
    dims = layer("dim", None, level=0.5), layer("dim", "d", level=0.4)
    panel = show(settings(gamma=1, brightness=0.5), KINDS["pwm"], FILLED, *dims)
    assert levels(panel)[0] == pytest.approx(0.1)


@pytest.mark.parametrize("brightness", [0, 0.3])
@pytest.mark.parametrize("chip", ["tlc6c598", "tlc5922"])
def test_what_is_no_led_is_never_dimmed(show, chip, brightness):
    wiring = chain(chip), lamps(d={"channels": "u1.0", "led": False})
    assert levels(show(settings(brightness=brightness), *wiring, layer("fill")))[0] == 1


def test_an_unknown_brightness_keeps_its_last_value(show):
    parts = settings(gamma=1, brightness="{lux / 500}"), variables(lux={"type": "int"})
    panel = show(*parts, KINDS["pwm"], FILLED)
    seen = [levels(panel)[0]]
    for step, lux in enumerate([100, None, 9000, -5]):
        panel.set(lux=lux)
        panel.step(step)
        seen.append(levels(panel)[0])
    assert seen == pytest.approx([1, 0.2, 0.2, 1, 0])


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([settings(brightness=0.5), KINDS["none"], FILLED], "panel.brightness: u1 can't be dimmed"),
        ([settings(brightness="{x}"), variables(x=1.0), KINDS["none"], FILLED], "can't be dimmed"),
        ([KINDS["none"], FILLED, layer("breathe")], "layers[1]: u1 can't be dimmed"),
        ([KINDS["none"], FILLED, layer("fade", None)], "layers[1]: u1 can't be dimmed"),
        ([KINDS["pwm"], matrix(16, gain=0.5)], "gain does nothing"),
        ([KINDS["pwm"], lamps(d="u1.0", e="u1.1"), layer("dim")], "d can't be dimmed apart from e"),
        ([settings(brightness=0.01), KINDS["pwm"], FILLED], "needs shorter pulses"),
        ([settings(brightness=0.1), KINDS["dc"], HALO], "its colour shifts. Wire blank to a PWM"),
        ([KINDS["dc"], HALO, layer("dim", None, level=0.1)], "its colour shifts"),
        ([KINDS["pwm and dc"], HALO, lamps(e="u1.9"), layer("dim", level=0.1)], "of its own"),
    ],
)
def test_a_brightness_that_cannot_be_given_is_a_warning(warned, parts, expected):
    assert expected in warned(*parts)


@pytest.mark.parametrize(
    "parts",
    [
        [settings(brightness=0), KINDS["none"], FILLED],
        [KINDS["none"], FILLED, layer("dim", None, level=0)],
        [settings(brightness="{1 if x else 0}"), variables(x=True), KINDS["none"], FILLED],
        [settings(brightness=0.8), KINDS["dc"], HALO],
        [settings(brightness=0.1), KINDS["pwm and dc"], HALO],
        [settings(brightness=0.5), chain("tlc5922", "tlc5922", blank="none"), FILLED],
    ],
)
def test_no_false_alarms(warned, parts):
    assert warned(*parts) == ""

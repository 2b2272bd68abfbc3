"""A dim colour keeps its hue as far as the steps allow, and a dark display costs it none."""

import numpy as np
import pytest

from tests.support import PWM, chain, lamps, layer, lit, matrix, probed, settings, variables

LED = matrix(1, channels="u1.0-2", color="rgb")
LAMP = lamps(lamp="u1.9") + variables(on=False) + layer("fill", "lamp", when="on")
DIM_ORANGE = layer("fill", color="#ff9020") + layer("dim", level=0.1)
DUTY = 0.1**2.2
# 127 x (0x90 / 255) ^ 2.2 is 36.1, and 127 x (0x20 / 255) ^ 2.2 is 1.3.
ORANGE = [DUTY * code / 127 for code in (127, 36, 1)]


def rgb(panel):
    return np.ravel(panel.light()["displays"]["d"]).tolist()


def test_a_dark_lamp_does_not_hold_the_pwm_up(show):
    panel = show(chain("tlc5922", blank=PWM), LED, LAMP, DIM_ORANGE)
    assert rgb(panel) == pytest.approx(ORANGE, rel=1e-3)
    panel.set(on=True)
    panel.step(0.1)
    assert panel.light()["displays"]["lamp"] == [[1]]
    assert rgb(panel) == pytest.approx([1 / 127, 0, 0])
    panel.set(on=False)
    panel.step(0.2)
    assert rgb(panel) == pytest.approx(ORANGE, rel=1e-3)


def test_neither_flashes_as_the_lamp_comes_and_goes(save):
    with probed(save(chain("tlc5922", blank=PWM), LED, LAMP, DIM_ORANGE)) as (panel, probe):
        for step in range(6):
            panel.set(on=step % 2 == 1)
            panel.step(step / 10)
    assert max(light[0] for light in probe.lights) == pytest.approx(1 / 127)


def test_a_lamp_that_is_too_faint_to_light_counts_as_dark(show):
    wiring = chain("tlc5922", "tlc5921", blank=PWM), LED, lamps(lamp="u2.0")
    panel = show(*wiring, layer("fill", "lamp", level=0.4), DIM_ORANGE)
    assert rgb(panel) == pytest.approx(ORANGE, rel=1e-3)
    assert lit(panel.light()["chips"]["u2"]) == []


def test_a_dim_display_that_blinks_leaves_the_duty_alone(save):
    blinking = layer("fill", blink=2), layer("dim", level=0.1)
    with probed(save(chain("tlc5922", blank=PWM), LED, LAMP, *blinking)) as (panel, probe):
        panel.step(0)
        start = len(probe.events)
        for step in range(1, 9):
            panel.step(step / 10)
        assert len(probe.frames(start)) == 3
        assert PWM not in {name for name, _ in probe.events[start:]}


def test_the_current_limit_counts_the_duty_that_is_used(show):
    # 40 x 1.24 V / 2480 ohms is 20 mA a channel, so white at half brightness draws 30 mA.
    wiring = chain({"type": "tlc5922", "iref_ohms": 2480}, blank=PWM), LED, LAMP
    layers = layer("fill"), layer("dim", level=0.5)
    panel = show(settings(gamma=1, max_amps=0.015), *wiring, *layers)
    assert 0.98 * 0.015 <= sum(rgb(panel)) * 0.02 <= 0.015


@pytest.mark.parametrize(
    ("color", "keys", "expected"),
    [
        ("#ff9020", {}, [1, 0, 0]),
        ("#2090ff", {}, [0, 0, 1]),
        ("#40ff40", {}, [0, 1, 0]),
        ("#ffff20", {}, [1, 1, 0]),
        ("#ffffff", {}, [1, 1, 1]),
        ("#ffffff", {"gain": {"g": 0.7, "b": 0.8}}, [1, 1, 1]),
        ("#ff9020", {"gain": {"r": 0}}, [0, 1, 0]),
        # Red is the higher level, but its gain leaves it dark even at full brightness.
        ("#201f00", {"gain": {"r": 0.1}}, [0, 1, 0]),
        ("#2090ff", {"color": "rg", "channels": "u1.0-1"}, [0, 1, 0]),
        ("#ff9020", {"color": "bgr"}, [1, 0, 0]),
        ("#0a0a0a", {}, [0, 0, 0]),
    ],
)
def test_only_the_brightest_color_keeps_a_step(show, color, keys, expected):
    led = matrix(1, **{"channels": "u1.0-2", "color": "rgb"} | keys)
    panel = show(settings(brightness=0.01), chain("tlc5922"), led, layer("fill", color=color))
    assert rgb(panel) == pytest.approx(np.divide(expected, 127))


def test_the_colors_of_an_led_may_be_on_unlike_chips(show):
    chips = [{"type": "tlc5922", "iref_ohms": ohms} for ohms in (2000, 3000, 4000)]
    led = matrix(1, channels="u1.0 u2.0 u3.0", color="rgb")
    panel = show(chain(*chips), led, DIM_ORANGE)
    assert rgb(panel) == pytest.approx([1 / 127, 0, 0])


def test_a_scanned_led_keeps_its_brightest_color(show):
    led = matrix(1, 2, "u1.0-2", commons="u1.6-7", color="rgb")
    wiring = chain("tlc6c598", latch="cs", grey_bits=4), led
    panel = show(settings(brightness=0.01), *wiring, layer("fill", color="#ff9020"))
    assert lit(rgb(panel)) == [0, 3]


def test_no_color_rises_as_an_led_fades_out(show):
    parts = settings(brightness="{b}"), chain("tlc5922"), LED, variables(b=1.0)
    panel = show(*parts, layer("fill", color="#ff9020"))
    seen = []
    for step, brightness in enumerate(np.linspace(1, 0.001, 200)):
        panel.set(b=brightness)
        panel.step(step)
        seen.append(rgb(panel))
    assert (np.diff(seen, axis=0) <= 0).all()
    assert all(red > green >= blue for red, green, blue in seen)

"""Pins that are set by hand, wherever a variable can be."""

import pytest

import ledchain
from tests.running import eventually
from tests.support import PANELS, chain, feed, lamps, layer, rule, variables

LIFT = PANELS / "lift.toml"
WIRES = (
    chain("tlc6c598")
    + lamps(d="u1.0")
    + variables(b=False, count=0, n={"type": "int", "timeout": 1}, other=7)
    + feed("gpio", debounce=0.05, pull="up", map={"b": "!GPIO5", "n": ["GPIO6", "GPIO13"]})
    + feed("gpio", "more", map={"other": "GPIO16"})
    + rule(trigger="b", set={"count": "{count + 1}"})
    + layer("fill", when="b")
)
BOUNCES = "".join(f"{1 + n / 50} GPIO5={n % 2}\n" for n in range(110))


@pytest.mark.parametrize(
    "script",
    [
        "5 expect not known(n) and other == 7",
        "1 GPIO5=0\n1.049 expect not b\n1.05 expect b and count == 1 and n == 3 and other == 7",
        "1 gpio5=0\n1.04 GPIO5=1\n2 expect count == 0",
        "1 GPIO5=0\n1.06 GPIO5=1\n2 expect count == 1 and not b",
        "0 GPIO5=0\n0 expect b\n1 expect count == 0",
        "0 GPIO6=0\n100 expect n == 2 and age(n) > 99",
        "0 GPIO6=0\n1 GPIO6=1\n1.02 GPIO13=0\n2 expect n == 1 and previous(n) == 2",
        "0 b=true\n1 GPIO6=0\n2 expect b and n == 2",
        f"{BOUNCES}2.9 expect not b\n3.1 expect not known(b)\n4 expect not b and count == 0",
    ],
)
def test_an_input_joins_a_test_with_its_debounce(cli, save, tmp_path, script):
    (tmp_path / "script.txt").write_text(script)
    result = cli("test", save(WIRES), tmp_path / "script.txt")
    assert result.exit_code == 0, result.output


def test_render_takes_pins_in_their_code(render):
    ground = render(LIFT, "--set", "GPIO5=1", "--set", "GPIO6=1")
    assert ground == render(LIFT, "--set", "floor=2")
    later = render(LIFT, "--then", 1, "GPIO6=1", "--at", 2)
    assert later == render(LIFT, "--set", "floor=3") != ground


def test_step_debounces_on_its_own_clock(show):
    panel = show(WIRES, layer("fill", when="held(b) > 1", blend="multiply", color="black"))
    panel.set(GPIO5=0, other=3)
    seen = []
    for t in 1, 1.04, 2, 2.06:
        panel.step(t)
        seen.append((panel.get("count"), panel.light()["displays"]["d"][0][0]))
    assert seen == [(0, 0), (0, 0), (1, 1), (1, 0)]
    assert panel.get("other") == 3


def test_a_reload_keeps_a_word_that_is_settling_and_takes_new_wiring(show, save):
    panel = show(WIRES)
    panel.set(GPIO5=0)
    panel.step(1)
    panel.reload()
    panel.step(1.05)
    assert (panel.get("b"), panel.get("count")) == (True, 1)
    save(WIRES.replace("!GPIO5", "GPIO5"))
    panel.reload()
    panel.step(2)
    assert panel.get("b") is False


@pytest.mark.parametrize("values", [{"GPIO5": 0, "count": "x"}, {"GPIO5": None, "count": 5}])
def test_a_wrong_value_sets_neither_pin_nor_variable(show, values):
    panel = show(WIRES)
    with pytest.raises(ledchain.VariableError):
        panel.set(**values)
    panel.step(1)
    panel.step(2)
    assert (panel.get("b"), panel.get("count")) == (False, 0)


def test_a_variable_wins_over_a_pin(show):
    panel = show(WIRES.replace("other", "GPIO6"))
    panel.set(GPIO6=5)
    panel.step(1)
    assert (panel.get("GPIO6"), panel.get("n")) == (5, None)


def test_a_loop_goes_on_from_the_same_pins(show):
    panel = show(WIRES)
    panel.set(GPIO5=0)
    panel.step(0.01)
    panel.start()
    eventually(lambda: panel.get("count") == 1)
    panel.set(GPIO5=1)
    eventually(lambda: panel.get("b") is False)


@pytest.mark.parametrize("words", [["--set", "GPIO5=0"], ["--then", 0.05, "GPIO5=0"]])
def test_sim_takes_pins(command, save, words):
    with_pins = command("sim", save(WIRES), *words)
    eventually(lambda: with_pins.status()["variables"]["b"])


def test_run_refuses_a_pin(cli, save):
    result = cli("run", save(WIRES), "--set", "GPIO5=1")
    assert result.exit_code == 2 and "Only the simulator's pins" in result.stderr

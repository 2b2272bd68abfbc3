"""Formulas and rules, case by case. test_against_model.py has them at random."""

import pytest

import ledchain
from ledchain.boards.simulator.board import Simulator
from ledchain.config.load import load
from ledchain.core.engine import Engine
from tests.running import becomes, eventually
from tests.support import chain, lamps, layer, picture, rule, settings, variables

LAMP = chain("tlc6c598") + lamps(d="u1.0")
COUNT = {"n": "{n + 1}"}


def at(panel, t, **values):
    panel.set(**values)
    panel.step(t)
    return panel


def watched(panel):
    changes = []
    panel.watch(changes.append)
    return changes


@pytest.mark.parametrize(
    ("keys", "value"),
    [
        ({"formula": "n > 1"}, True),
        ({"formula": "{n * 2}"}, 6),
        ({"formula": "n / 2"}, 1.5),
        ({"formula": "n / 2", "type": "int"}, None),
        ({"formula": "n & 2", "type": "bool"}, True),
        ({"formula": "n > 1", "type": "int"}, 1),
        ({"formula": "n", "range": [0, 2]}, None),
        ({"formula": "'many' if n > 2 else n"}, "many"),
        ({"formula": "age(n)"}, None),
    ],
)
def test_a_formulas_type(show, keys, value):
    found = show(LAMP, variables(f=keys, n=3)).get("f")
    assert (found, type(found)) == (value, type(value))


def test_a_formula_cannot_be_set_and_is_right_before_any_step(save):
    with ledchain.open(save(LAMP, variables(f={"formula": "n + 1"}, n=3)), "sim") as panel:
        assert panel.get("f") == 4
        with pytest.raises(ledchain.VariableError, match="follows its formula"):
            panel.set(n=4, f=1)
        panel.set(n=5)
        assert (panel.get("f"), panel.status()["formulas"]) == (6, {"f": "n + 1"})
        with pytest.raises(ledchain.VariableError, match='Did you mean "n"'):
            panel.get("nn")


def test_rules_of_one_round_see_the_same_values(show):
    swap = rule(trigger="go", set={"a": "{b}"}), rule(trigger="go", set={"b": "{a}"})
    panel = at(show(LAMP, variables(go=False, a=1, b=2), *swap), 1, go=True)
    assert (panel.get("a"), panel.get("b")) == (2, 1)


def test_layers_and_watchers_see_only_settled_values(show):
    panel = show(
        LAMP,
        variables(n=1),
        rule(when="n > 10", set={"n": 10}),
        layer("fill", trigger="n > 10", pattern=[9]),
        layer("fill", when="previous(n) > 10"),
    )
    changes = watched(panel)
    assert picture(at(at(panel, 1, n=12), 2, n=13)) == ["."]
    assert (changes, panel.get("n")) == ([{"n": 10}], 10)


def test_a_standing_rule_that_loses_has_its_turn_at_the_next_event(show):
    rules = rule(when="go", set={"n": 0}), rule(trigger="go", set={"n": 1})
    panel = at(show(LAMP, variables(go=False, n=1, other=0), *rules), 1, go=True)
    assert panel.get("n") == 1
    assert at(panel, 2, other=1).get("n") == 0


def test_rules_never_act_on_a_default_that_is_replaced_before_the_first_frame(save):
    declared = variables(left=0, other=0, done=False, n=0)
    rules = rule(when="left == 0", set={"done": True}), rule(trigger="other == 1", set=COUNT)
    with ledchain.open(save(LAMP, declared, *rules), "sim") as panel:
        changes = watched(panel)
        panel.set(other=1)
        at(panel, 0, left=10)
        assert changes == [{"other": 1}, {"left": 10}]


def test_a_pulse_before_the_first_frame_is_latched(save):
    path = save(LAMP, variables(alarm=False, seen=False), rule(when="alarm", set={"seen": True}))
    with ledchain.open(path, "sim") as panel:
        panel.set(alarm=True)
        assert at(panel, 0, alarm=False).get("seen") is True


@pytest.mark.parametrize(("top", "n"), [(100, 100), (101, 0)])
def test_a_hundred_rounds(show, top, n):
    runaway = rule(name="up", when=f"go and n < {top}", set=COUNT)
    latch = rule(trigger="fire", set={"seen": True})
    panel = show(LAMP, variables(go=False, n=0, fire=False, seen=False), latch, runaway)
    assert (at(panel, 1, go=True).get("n"), panel.get("go")) == (n, True)
    assert at(panel, 2, fire=True).get("seen") is True
    assert ['rules[1] ("up")' in each for each in panel.status()["errors"]] == [True] * (n == 0)
    assert at(panel, 3, go=False).status()["errors"] == []


def test_status_tells_which_rules_fired_last(show, cli, save):
    rules = rule(trigger="go", set=COUNT), rule(name="wrap", when="n > 0", set={"n": 0})
    with ledchain.open(
        save(LAMP, variables(go=False, n=0, f={"formula": "n + 1"}), *rules), "sim"
    ) as panel:
        for t, go in enumerate([False, True, False, True]):
            at(panel, t, go=go)
        assert panel.status()["fired_rules"] == [
            {"index": 0, "name": None, "at": 3},
            {"index": 1, "name": "wrap", "at": 3},
        ]
        printed = cli("status").stdout
    assert 'rules[1] "wrap"' in printed
    assert "= n + 1" in printed


def test_changed_counts_each_change_between_known_values(show):
    panel = show(LAMP, variables(x=0, n=0), rule(trigger="changed(x)", set=COUNT))
    for x in 1, 2, 2, None, 3, 4:
        panel.set(x=x)
    assert at(panel, 1).get("n") == 3


def test_a_long_press_between_two_steps(show):
    panel = show(
        LAMP,
        variables(key=False, n=0, long=0.5),
        rule(trigger="held(key) > long", every=0.1, set=COUNT),
        layer("fill", trigger="held(key) > 0.5", pattern=[9]),
    )
    assert at(at(panel, 1, key=True), 1.5).get("n") == 0
    assert at(panel, 2.05, key=False).get("n") == 6  # just after 1.5, 1.6 and so on to 2.0
    assert picture(panel) == ["#"]
    assert at(panel, 100).get("n") == 6


def test_a_key_that_is_held_at_the_start_counts_from_then(save):
    path = save(LAMP, variables(key=False, n=0), rule(trigger="held(key) > 3", set=COUNT))
    with ledchain.open(path, "sim") as panel:
        assert at(at(panel, 0, key=True), 3).get("n") == 0
        assert at(panel, 3.01).get("n") == 1


def test_a_timeout_is_an_event_at_its_own_time(show):
    declared = variables(x={"default": 1, "timeout": 2}, when=0.0)
    panel = show(LAMP, declared, rule(trigger="not known(x)", set={"when": "{uptime()}"}))
    assert at(panel, 10).get("when") == 2


def test_a_rules_write_renews_a_timeout(show):
    declared = variables(go=False, menu={"type": "bool", "timeout": 5})
    panel = at(show(LAMP, declared, rule(trigger="go", set={"menu": True})), 10, go=True)
    assert at(panel, 14.9).get("menu") is True
    assert at(panel, 15).get("menu") is None


def test_a_reload_keeps_what_rules_have_set_and_their_times(show, save):
    def parts(default, step):
        beat = rule(trigger="held(key) > 1", every=1, set={"n": f"{{n + {step}}}"})
        return LAMP, variables(key=False, n=default, up={"formula": "int(uptime())"}), beat

    panel = at(at(show(*parts(0, 1)), 1, key=True), 3.5)
    save(*parts(50, 10))
    panel.reload()
    assert (at(panel, 3.9).get("n"), panel.get("up")) == (2, 3)
    assert at(panel, 4.1).get("n") == 12


def test_a_reload_that_brings_the_first_rule(show, save):
    panel = at(show(LAMP, variables(x=0, n=0)), 1, x=5)
    save(LAMP, variables(x=0, n=0), rule(when="age(x) > 2", set={"n": "{x - previous(x)}"}))
    panel.reload()
    assert at(panel, 2.9).get("n") == 0
    assert at(panel, 3.1).get("n") == 5


def test_stepping_back_in_time(show):
    panel = at(show(LAMP, variables(early={"formula": "uptime() < 1"})), 5)
    assert [at(panel, t).get("early") for t in (5, 0.5, 2)] == [False, True, False]


def test_timers_that_cannot_be_kept_up_with_skip_some(show, monkeypatch, caplog):
    monkeypatch.setattr("ledchain.core.logic.dispatcher._MOST_TIMED_EVENTS", 50)
    panel = at(show(LAMP, variables(n=0), rule(every=0.001, set=COUNT)), 1e9)
    assert panel.get("n") == 1 + 50 + 1
    assert "skip some" in caplog.text


@pytest.mark.parametrize(
    ("part", "wakes_at"),
    [
        (rule(trigger="held(key) > 3", set=COUNT), 3),
        (rule(trigger="held(not key) > 3", set=COUNT), 1000),
        (rule(when="min(age(key), uptime(), 70) > 60", set={"n": 1}), 60),
        (rule(when="key", every=7, set=COUNT), 7),
        (rule(when="not key", set={"n": "{int(uptime())}"}), 1000),
        (rule(when="key", set={"n": "{int(uptime())}"}), 0),
        (layer("fill", when="uptime() > n + 9"), 9),
        (layer("bar", when="not key", value="{held(key)}"), 1000),
    ],
)
def test_a_panel_sleeps_until_it_is_due(save, part, wakes_at):
    path = save(settings(refresh=1000), LAMP, variables(key=True, n=0), part)
    spec = load(path).spec
    engine = Engine(spec, unix_start=1e9)
    engine.driver.start(Simulator(spec.chains))
    engine.step(0)
    assert engine.next_change() == wakes_at


def test_in_real_time_a_flood_is_spread_over_frames_and_none_is_lost(live, monkeypatch):
    monkeypatch.setattr("ledchain.core.engine._SHARE_FOR_EVENTS", 0)
    panel = live(LAMP, variables(x=0, n=0), rule(trigger="changed(x)", set=COUNT))
    changes = watched(panel)
    frames = panel.status()["frames"]
    with panel._running._frame_lock:
        for x in range(1, 641):
            panel.set(x=x)
    becomes(panel, n=640)
    assert panel.status()["frames"] >= frames + 640 // 32
    eventually(lambda: changes, [{"x": x, "n": x} for x in range(1, 641)])

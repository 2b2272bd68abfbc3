"""What loading says of faulty formulas, rules and labels, and of the usual traps."""

import re

import pytest

from ledchain.config import schema
from ledchain.config.load import load
from ledchain.core.util.options import options_of
from ledchain.core.variables.scope import Scope
from tests.support import ROOT, feed, layer, rule, settings, sign, variables

BOARD = sign(8) + variables(
    a=False,
    n=0,
    x=0.5,
    s="idle",
    floor={"default": 1, "range": [1, 4], "labels": ["B", "G"]},
    twice={"formula": "2 * n"},
)
LINE = BOARD.count("\n") + 1  # the first after the board


def variable(value):
    return variables(v=value).removeprefix("[variables]\n")


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("", "the expression is empty"),
        (True, "should be text in quotes"),
        ("flor", 'Did you mean "floor"?'),
        ("v + 1", "depends on itself: v -> v. For a value that remembers"),
        ("{a} x", "can't join or format text. Put this in a layer's text"),
        ("Floor {n + 1}", "can't join or format text"),
        ("{n:02d}", "can't join or format text"),
        ("{a} and {n + 1}", "Leave out the braces"),
        ("now", "write between("),
        ("changed(a)", "only in a trigger"),
        ("held(changed(a))", "only in a trigger"),
        ("held(a, 3)", "as in held(button)"),
        ("uptime(1)", "as in uptime()"),
        ("uptime > 1", "Write uptime()"),
        ("1 << 257", "from 0 to 256"),
        ("n >> -1", "from 0 to 256"),
        ("bit(n, 257)", "from 0 to 256"),
        ("bit(n)", "as in bit(alarms, 0)"),
        ("bit(x, 1)", "Write int(x)"),
        ("n ^ 0.5", "For a power, write **"),
        ("s & 1", "& works on numbers, not on text"),
        ("~n", "x ^ 0xFF"),
        ("n > 1 & n < 5", "write and instead of &"),
        ("n > 1 | n < 5", "write or instead of |"),
        ("pick(1)", "as in pick(n, "),
        ("pick(s, 1)", "first argument works on numbers"),
        ("label(n + 1)", "takes a variable's name"),
    ],
)
def test_a_faulty_formula(error, formula, words):
    message = error(BOARD, variable({"formula": formula}))
    assert message.startswith(f"{LINE}: variables.v.formula: ") and words in message


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"formula": "a", "default": True}, "default", "can't have default. Remove it"),
        ({"formula": "a", "timeout": 1}, "timeout", "can't have timeout"),
        ({"formula": "a", "persist": True}, "persist", "can't have persist"),
        ({"formula": "a", "range": [0, 1]}, "range", "only numbers have a range"),
        ({"formula": "s", "type": "int"}, "formula", "Remove type"),
        ({"type": "bool", "default": "{not a}"}, "default", 'write { formula = "not a" }'),
        ({"formula": "x", "labels": ["A"]}, "labels", "only an int can have a list"),
        ({"type": "int", "labels": "AB"}, "labels", "should be a table or a list"),
        ({"type": "int", "labels": [True]}, "labels[0]", "should be text"),
        ({"type": "int", "range": [1, 1], "labels": ["A", "B"]}, "labels", "only 1 value. Widen"),
        ({"type": "int", "labels": {"1to5": "X"}}, "labels.1to5", 'written as in "20-29"'),
        ({"type": "float", "labels": {"1-5": "X"}}, "labels.1-5", "Only an int can have a run"),
        ({"type": "int", "labels": {"0-100000": "X"}}, "labels.0-100000", "at most 100,000"),
    ],
)
def test_a_faulty_variable(error, keys, key, words):
    message = error(BOARD, variable(keys))
    assert message.startswith(f"{LINE}: variables.v.{key}: ") and words in message


def test_a_cycle_is_told_once_and_in_order(error):
    formulas = {"p": "q", "q": "r", "r": "p", "user": "p"}
    message = error(sign(8), variables(**{k: {"formula": v} for k, v in formulas.items()}))
    assert any(cycle in message for cycle in ("p -> q -> r -> p", "q -> r -> p -> q"))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"range": [-1, 9], "labels": ["B", "G"]}, {-1: "B", 0: "G"}),
        ({"labels": ["B", 1]}, {0: "B", 1: "1"}),
        ({"labels": {"2": "own", "3-1": "X"}}, {1: "X", 2: "own", 3: "X"}),
        ({"labels": {"-2--1": "X", "0x0F-0x10": "Y"}}, {-2: "X", -1: "X", 15: "Y", 16: "Y"}),
    ],
)
def test_lists_and_runs_of_labels(save, keys, expected):
    spec = load(save(BOARD, variable({"type": "int", **keys}))).spec
    assert spec.variables["v"].labels == expected


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "is empty. Name a variable"),
        ("a", "should be a table"),
        ({"flor": 1}, 'Did you mean "floor"?'),
        ({"twice": 1}, "follows its formula, so it can't be set"),
        ({"n": "n + 1"}, 'put it in braces: "{n + 1}"'),
        ({"n": "{n} + 1"}, "in one pair of braces"),
        ({"n": "{n + 1"}, "has no } to match"),
        ({"n": 1.5}, "should be a whole number"),
        ({"n": [1]}, "not a list"),
        ({"a": "{changed(n)}"}, "only in a trigger"),
        ({"floor": 9}, "outside the variable's range, 1 to 4"),
        ({"floor": "G"}, "the label of 2"),
    ],
)
def test_a_faulty_set(error, values, words):
    message = error(BOARD, rule(trigger="a", set=values))
    assert message.startswith(f"{LINE + 2}: rules[0].set") and words in message


@pytest.mark.parametrize(
    ("text", "offset", "words"),
    [
        ("[rules]\n", 0, "in double brackets"),
        (rule(trigger="a"), 0, '"set" is missing. Add it'),
        (rule(set={"a": True}), 0, "nothing says when this fires"),
        (rule(triger="a", set={"a": True}), 1, 'Did you mean "trigger"?'),
        (rule(trigger="{a} and n", set={"a": True}), 1, "Leave out the braces"),
        (rule(when="changed(a)", set={"a": True}), 1, "only in a trigger"),
        (rule(every=0, set={"a": True}), 1, "at least 0.001"),
        (feed("mqtt", host="localhost", map={"twice": "t"}), 3, "can't be set"),
    ],
)
def test_a_faulty_table(error, text, offset, words):
    message = error(BOARD, text)
    assert message.startswith(f"{LINE + offset}: ") and words in message


@pytest.mark.parametrize(
    ("text", "offset", "words"),
    [
        (variable("{not a}"), 0, 'write { formula = "not a" }'),
        (variable({"default": " {n} "}), 0, 'write { formula = "n" }'),
        (variable("{not misspelt}"), 0, 'write { formula = "not misspelt" }'),
        (variable("Floor {n:02d}"), 0, "put this in a layer's text"),
        (variable({"formula": "1 / 0"}), 0, "never has a value"),
        (variable({"formula": "7", "range": [0, 3]}), 0, "7 is outside its range"),
        (variable({"formula": "1 << 200"}), 0, "makes the variable unknown"),
        (rule(trigger="a", set={"floor": "{4 + 1}"}), 2, "5 is outside its range"),
        (rule(trigger="a", set={"n": "{3 / 2}"}), 2, "should be a whole number, not 1.5"),
        (rule(trigger="a and changed(x)", every=1, set={"n": 1}), 2, "never repeats"),
    ],
)
def test_a_warning(warned, text, offset, words):
    (warning,) = warned(BOARD, text).splitlines()
    assert f"panel.toml:{LINE + offset}: warning: " in warning and words in warning


@pytest.mark.parametrize(
    "value",
    [
        *("{{", "{}", "{{a}}", "{name}", "{1}", '{"a": 1}', "{a: 1}", '{"a":{"n":[1]}}'),
        {"type": "str", "default": "{not a}"},
        {"formula": "n in {1, 2} and s != '{a}'"},
        {"formula": "{between('22:00', '06:00')}"},
    ],
)
def test_braces_that_are_meant(warned, value):
    assert warned(BOARD, variable(value)) == ""


@pytest.mark.parametrize(
    ("text", "table"),
    [
        (layer("text", text="", zzz=1), schema.LayerTable),
        (settings(zzz=1), schema.PanelTable),
        (rule(when="a", set={"n": 1}, zzz=1), schema.RuleTable),
        ("[displays.e]\ntype = 'matrix'\nzzz = 1\n", schema.MatrixTable),
    ],
)
def test_an_unknown_key_shows_every_choice(errors, text, table):
    (message,) = (line for line in errors(BOARD, text) if "zzz" in line)
    assert " more" not in message
    assert [key for key in options_of(table) if key not in message + text] == []


def test_a_list_of_many_names_is_cut_short(error):
    many = variables(**{f"v{n}": 0 for n in range(200)})
    assert error(sign(8), many, layer("fill", when="zzz")).endswith('"v10" or 189 more')


def test_the_brightness_recipe_of_the_docs_leaves_light_in_the_dark(save):
    pages = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    recipes = re.findall(r'brightness = .*?"(\{[^"]*\blux\b[^"]*)"', pages)
    assert recipes
    for recipe in recipes:
        path = save(settings(brightness=recipe), sign(8), variables(lux=0.0))
        assert load(path).spec.brightness.evaluate(Scope({"lux": 0.0})) > 0


def test_an_inputs_option_gives_a_label_only_when_asked(save):
    topics = {"n": "lift/{floor}/{label(floor)}/{pick(0, floor)}"}
    spec = load(save(BOARD, feed("mqtt", host="localhost", map=topics))).spec
    given = spec.inputs[0].sources["n"].evaluate(Scope({"floor": 2}))
    assert list(given.values()) == ["lift/2/G/2"]


def test_a_rule_that_does_not_settle_is_named_with_its_line(show):
    panel = show(BOARD, rule(name="count", when="n > 0", set={"n": "{n + 1}"}))
    panel.set(n=1)
    panel.step(1)
    assert f'panel.toml:{LINE}: rules[0] ("count") didn\'t settle' in panel.status()["errors"][0]

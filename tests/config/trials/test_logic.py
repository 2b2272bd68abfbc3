"""Warnings about rules and triggers that can never fire, and rules that never settle."""

import itertools
import random

import pytest

from ledchain.config.trials.logic.prover import Claim, can_hold
from ledchain.config.trials.logic.terms import Terms, parse_condition
from ledchain.core.util.errors import InvalidValue
from ledchain.core.variables.expressions.compiler import compile_expression
from ledchain.core.variables.scope import Scope
from ledchain.core.variables.spec import VariableSpec
from tests.support import layer, rule, sign, variables

BOARD = sign(8, 1) + variables(
    a=False,
    b=False,
    n=0,
    m=0,
    x=0.0,
    state="idle",
    done=False,
    floor={"default": 1, "range": [1, 4]},
    normal={"formula": "not a and not b"},
    double={"formula": "floor * 2"},
    way={"formula": "'up' if a else 'down'"},
    fitted={"formula": "false"},
)
LINE = BOARD.count("\n") + 1  # of the first table after the board

NEVER_TRUE = [
    ("false", '"false" is never true'),
    ("1 > 2", '"1 > 2" is never true'),
    ("1 / 0 > 2", "is never true"),
    ("floor > 4", "floor has the range 1 to 4"),
    ("a and 0 >= floor", '"0 >= floor" is never true'),
    ("floor in [0, 5]", "floor has the range 1 to 4"),
    ("floor not in [1, 2, 3, 4]", "floor has the range 1 to 4"),
    ("floor == 7 or floor == 9", "floor has the range 1 to 4"),
    ("previous(floor) == 0", "floor has the range 1 to 4"),
    ("not floor", "floor has the range 1 to 4"),
    ("n == 1.5", "n is a whole number"),
    ("a == 2", "a is true or false"),
    ("n % 4 == 4", "n % 4 is from 0 to 3"),
    ("n & 0x0F == 16", "is from 0 to 15"),
    ("min(n, 5) > 5", "is never true"),
    ("double > 8", 'double follows "floor * 2"'),
    ("way == 'left'", "way follows"),
    ("fitted and a", 'fitted follows "false"'),
    ("normal and a", 'normal follows "not a and not b"'),
    ("a and not a", '"a" and "not a" can\'t both be true'),
    ("x > 5 and x < 3", "can't both be true"),
    ("n > 1 and n < 2", "can't both be true"),
    ("5 < x < 3", "is never true"),
    ("n < m and m < n", "can't both be true"),
    ("state == 'idle' and state == 'running'", "join them with or"),
    ("not known(n) and n > 0", "can't both be true"),
    ("(a or b) and not a and not b", "can't all be true"),
    ("held(a) < 0", "held() is 0 while"),
    ("age(a) < 0", "age() is never below 0"),
    ("uptime() <= -1", "uptime() is never below 0"),
    ("held(floor > 4) > 1", "floor has the range 1 to 4"),
]


@pytest.mark.parametrize(("condition", "cause"), NEVER_TRUE)
def test_a_condition_that_is_never_true(warned, condition, cause):
    warnings = warned(
        BOARD,
        rule(trigger=condition, set={"done": True}),
        rule(when=condition, set={"done": True}),
        layer("fill", trigger=condition, pattern=[1]),
    ).splitlines()
    places = [(1, "rules[0].trigger"), (4, "rules[1].when"), (9, "layers[0].trigger")]
    for warning, (offset, key) in zip(warnings, places, strict=True):
        assert f"panel.toml:{LINE + offset}: warning: {key}: this can never fire: " in warning
        assert cause in warning


@pytest.mark.parametrize(
    "trigger", ["true", "3", "floor >= 1", "a or not a", "held(a) >= 0", "n != 1 or n != 2"]
)
def test_a_trigger_that_is_never_false(warned, trigger):
    assert f'"{trigger}" is never false' in warned(BOARD, rule(trigger=trigger, set={"done": True}))
    assert warned(BOARD, rule(when=trigger, set={"done": True})) == ""


@pytest.mark.parametrize(
    ("trigger", "when", "cause"),
    [
        ("a", False, '"false" is never true'),
        ("a", "not a", 'the trigger\'s "a" and "not a" can\'t both be true'),
        ("floor == 1", "b and floor > 2", '"floor == 1" and "floor > 2"'),
        ("b", "normal", "normal follows"),
        ("not a", "held(a) > 1", "put held() in the trigger"),
    ],
)
def test_a_when_that_rules_out_the_trigger(warned, trigger, when, cause):
    keys = {"trigger": trigger, "when": when}
    for table in rule(**keys, set={"done": True}), layer("fill", **keys, pattern=[1]):
        warning = warned(BOARD, table)
        assert ".when: this can never fire" in warning and cause in warning


def test_a_change_of_what_is_fixed(warned):
    assert "can never fire" in warned(BOARD, rule(trigger="changed(fitted)", set={"done": True}))


def test_what_can_fire_gives_no_warning(warned):
    triggers = [
        *("floor >= 4", "floor > 3.5", "x > 1 and x < 2", "n >= 1 and n <= 1", "uptime() > 0"),
        *("changed(floor)", "changed(a) and not a", "changed(a) or true", "not known(floor)"),
        *("known(floor)", "floor > previous(floor)", "n != previous(m)", "held(a) <= 0"),
        *("held(a) < 1 and not a", "age(a) > 1e300", "double == 8", "way == 'up'", "{a}"),
        *("changed(n) and n != previous(n)", "state == 'anything'", "n == 1 << 60"),
        *("between('22:00', '06:00')", "label(floor) == '2'", "'d' in state", "floor > 9 or a"),
        "n != previous(n) and age(n) < 0.5",
    ]
    rules = [rule(trigger=trigger, set={"done": True}) for trigger in triggers]
    assert warned(BOARD, *rules, layer("fill", when=False)) == ""


@pytest.mark.parametrize(
    "trigger",
    [
        "floor != previous(floor)",
        "previous(floor) != floor",
        "a and floor != previous( floor )",
        "not floor == previous(floor)",
    ],
)
def test_a_comparison_with_previous_points_to_changed(warned, trigger):
    for table in (
        rule(trigger=trigger, set={"a": True}),
        layer("fill", trigger=trigger, pattern=[1]),
    ):
        assert warned(BOARD, table).endswith("Write changed(floor)")


@pytest.mark.parametrize(
    "values",
    [
        {"n": "{n + 1}"},
        {"n": "{1 + n}"},
        {"x": "{x - 0.5}"},
        {"b": "{not b}"},
        {"n": "{(n + 1) % 10}"},
        {"floor": "{floor + 1}"},
    ],
)
def test_a_rule_that_never_settles(warned, values):
    warning = warned(BOARD, rule(when="a", set=values))
    assert f":{LINE + 2}: warning: rules[0].set.{min(values)}: with no trigger" in warning
    assert "write trigger in place of when" in warning


@pytest.mark.parametrize(
    "rules",
    [
        rule(trigger="a", set={"n": "{n + 1}"}),
        rule(when="a", every=1, set={"n": "{n + 1}"}),
        rule(when="n < 5", set={"n": "{n + 1}"}),
        rule(when="a", set={"n": "{n + 1}", "a": False}),
        rule(when="normal", set={"b": "{not b}"}),
        rule(when="a", set={"n": "{m + 1}", "x": "{x + 0}", "b": "{b + 1}"}),
        rule(when="a", set={"n": "{min(n + 1, 5)}"}),
        rule(when="a", set={"n": "{n + 1}"}) + rule(when="n > 3", set={"a": False}),
        rule(when="a", set={"n": "{n + 1}"}) + rule(when="a", set={"n": 0}),
    ],
)
def test_a_rule_that_may_settle(warned, rules):
    assert warned(BOARD, rules) == ""


DECLARED = {
    "a": VariableSpec(bool),
    "n": VariableSpec(int, range=(0, 3)),
    "x": VariableSpec(float, range=(-1, 1)),
    "s": VariableSpec(str),
}
VALUES = [[None, False, True], [None, 0, 1, 2, 3], [None, -1.0, 0.0, 0.5, 1.0], [None, "", "u"]]
ATOMS = ["a", "n", "n", "x", "x", "s", "0", "1", "3", "-1", "0.5", "'u'", "''", "true"]
FORMS = [
    *(
        f"({{}} {sign} {{}})"
        for sign in [
            "+",
            "-",
            "*",
            "/",
            "//",
            "%",
            "&",
            "<",
            "<=",
            ">",
            ">=",
            "==",
            "!=",
            "and",
            "and",
            "or",
        ]
    ),
    *("(not {})", "(-{})", "abs({})", "known({})", "int({})", "round({})", "({} < {} <= {})"),
    *("min({}, {})", "max({}, {})", "({} if {} else {})", "pick({}, {}, {})", "held({})"),
    *("({} in [{}, {}])", "({} not in [{}, {}])"),
]


def random_expression(dice, depth):
    if not depth or dice.random() < 0.15:
        return dice.choice(ATOMS)
    return dice.choice(FORMS).format(*(random_expression(dice, depth - 1) for _ in range(3)))


def test_what_is_proved_impossible_never_happens():
    dice = random.Random(1)
    scopes = [Scope(dict(zip(DECLARED, row, strict=True))) for row in itertools.product(*VALUES)]
    proofs = 0
    for _ in range(1000):
        text = f"{random_expression(dice, 3)} {dice.choice(['and', 'or'])} "
        text += random_expression(dice, 2)
        try:
            expression = compile_expression(text, DECLARED)
        except InvalidValue:
            continue
        for truth in True, False:
            if not can_hold([Claim(parse_condition(text), truth)], Terms(DECLARED)):
                proofs += 1
                results = map(expression.evaluate, scopes)
                assert truth not in {bool(each) for each in results if each is not None}, text
    assert proofs > 100

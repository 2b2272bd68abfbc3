import itertools
import operator
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledchain.core.logic.dispatcher import Dispatcher
from ledchain.core.logic.spec import LogicSpec
from ledchain.core.util.errors import InvalidValue
from ledchain.core.variables.expressions.compiler import compile_expression
from ledchain.core.variables.expressions.expression import _of_any, _of_pair, constant
from ledchain.core.variables.expressions.templates import compile_option
from ledchain.core.variables.spec import VariableSpec

SPECS = {
    "n": VariableSpec(int, 7),
    "x": VariableSpec(float, 2.5),
    "yes": VariableSpec(bool, True),
    "no": VariableSpec(bool, False),
    "word": VariableSpec(str, "{n}"),
    "floor": VariableSpec(int, 2, labels={2: "G"}),
    "lost": VariableSpec(int),
    "µA": VariableSpec(int, 3),
}


def started(time="12:00:00"):
    noon = datetime.fromisoformat(f"2030-01-15T{time}").timestamp()
    events = Dispatcher(lambda t: noon + t)
    events.load(SPECS, LogicSpec())
    events.advance(0)
    return events


def scope(time="12:00:00"):
    return started(time).store


def value(text, variables=None):
    return compile_expression(text, SPECS).evaluate(variables or scope())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + n * 2", 15),
        ("-n // 2", -4),
        ("n % 4", 3),
        ("n / 2", 3.5),
        ("2 ** 3", 8.0),
        ("µA", 3),
        ("1 < n <= 7", True),
        ("1 < n < 7", False),
        ("n in [1, 7]", True),
        ("n not in (1, 7)", False),
        ("'n' in word", True),
        ("yes == true and\n no == False", True),
        ("'a' if no else 'b'", "b"),
        ("no or n", 7),
        ("min(n, x, 9)", 2.5),
        ("max(n, x)", 7),
        ("abs(-x)", 2.5),
        ("round(2.567, 1)", 2.6),
        ("int(x)", 2),
        ("known(lost)", False),
        ("known(n / 0)", False),
        ("age(n) * 2 > 1e9", True),
        ("lost or yes", True),
        ("yes or lost", True),
        ("lost and no", False),
        ("n < 0 < lost", False),
        ("n in [lost, 7]", True),
        ("n if yes else lost", 7),
        ("n & 0x0C | 0x10", 20),
        ("n ^ 2", 5),
        ("1 << n >> 2", 32),
        ("n & 4 == 4", True),
        ("yes & no", False),
        ("bit(n, 2)", True),
        ("bit(n, n - 4)", False),
        ("bit(-1, 256)", True),
        ("pick(1, lost, 'b', 3)", "b"),
        ("pick(yes, 4, 5)", 5),
        ("label(floor)", "G"),
        ("label(n)", "7"),
        ("held(no)", 0.0),
        ("uptime()", 0.0),
    ],
)
def test_values(text, expected):
    result = value(text)
    assert (result, type(result)) == (expected, type(expected))


@pytest.mark.parametrize(
    "text",
    [
        *("lost + 1", "not lost", "lost == 1", "lost or no", "lost and yes", "1 if lost else 1"),
        *("n in [1, lost]", "lost in [1]", "previous(n)", "n / 0", "n % 0", "9 ** 9 ** 9"),
        *("(-8) ** 0.5", "1e308 * 10", "age(n) - age(n)", "int(age(n))", "int(word)"),
        *("1 << n * 40", "1 << -n", "bit(n, -n)", "lost & 1", "(x if yes else 1) & 1"),
        *("pick(n, 1, 2)", "pick(-1, 1, 2)", "pick(x, 1, 2, 3)", "held(lost)", "label(lost)"),
        *("round(n, -1000000000)", "(word if yes else 1) * 1000000000000"),
    ],
)
def test_unknown(text):
    assert value(text) is None


@pytest.mark.parametrize(
    ("time", "night", "day"),
    [
        ("21:59:59", False, True),
        ("22:00:00", True, False),
        ("00:00:00", True, False),
        ("05:59:59", True, False),
        ("06:00:00", False, True),
    ],
)
def test_between(time, night, day):
    assert value("between('22:00', '06:00')", scope(time)) is night
    assert value("between('6:00', '22:00')", scope(time)) is day
    assert value("between('00:00', '24:00')", scope(time)) is True


def test_previous_and_age_follow_changes_and_not_writes():
    events = started()
    variables = events.store
    for t, n in (0.4, 8), (0.7, 8):
        events.queue.write({"n": n})
        events.advance(t)
    assert value("previous(n)", variables) == 7
    assert value("age(n)", variables) == 0.3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("flor > 1", 'no variable called "flor". Did you mean "floor"?'),
        ("knwon(n)", 'Did you mean "known"?'),
        ("n = 1", "write == instead of ="),
        ("yes && no", "write and instead of &&"),
        ("!yes", "write not instead of !"),
        ("word.upper()", "can't reach an attribute"),
        ("now.hour", "can't reach an attribute"),
        ("word[0]", "can't reach an index"),
        ("__import__('os')", "no function called"),
        ("(lambda: 1)()", "can hold only"),
        ("[n for n in word]", "can hold only"),
        ("f'{n}'", "can hold only"),
        ("word * 9", "works on numbers"),
        ("floor == 'G'", "not with its label"),
        ("now > '22:00'", "write between("),
        ("between('25:00', '06:00')", "isn't a time of day"),
        ("between(22, 6)", "times in quotes"),
        ("age(n + 1)", "takes a variable's name"),
        ("min(n)", "min(a, b)"),
        ("", "empty"),
        ("-" * 51 + "n", "more than 50 levels"),
        ("-" * 1900 + "n", "more than 50 levels"),
        ("n or " * 400 + "n", "over 2,000 characters"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InvalidValue) as refusal:
        value(text)
    assert message in str(refusal.value)


def test_deep_comparisons_cost_no_more_than_their_length():
    assert value("0 <= (" * 45 + "n" + ") <= 9" * 45) is True


@pytest.mark.parametrize(
    ("option", "as_text", "expected"),
    [
        ("{n}", False, 7),
        ("{n}", True, "7"),
        ("{floor}", False, 2),
        ("{floor}", True, "G"),
        ("to {floor:>2}", False, "to  G"),
        ("{floor:02d}", True, "02"),
        ("{floor + 0}", True, "2"),
        ("{floor if known(floor) else '--'}", True, "G"),
        ("{n // 60:02d}:{n % 60:02d}", True, "00:07"),
        ("{x:.2f}°", True, "2.50°"),
        ("{{{n}}}", True, "{7}"),
        ("{'a:}' if n != 1 else ''}", True, "a:}"),
        ("{word}", True, "{n}"),
        ("{now:%H.%M}", True, "12.00"),
        ("{now}", True, "12:00"),
        ("{lost}!", True, None),
        ("{age(n):.0f}", True, None),
        ([[0, "{n}"], {"k": "{x}"}], False, [[0, 7], {"k": 2.5}]),
        ([1, "{lost}"], False, None),
    ],
)
def test_templates(option, as_text, expected):
    assert compile_option(option, SPECS, as_text).evaluate(scope()) == expected


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("{n", "write {{"),
        ("n}", "write }}"),
        ("{x:02d}", "write .0f"),
        ("{word:.1f}", "which is text"),
        ("{n:101}", "at most 100"),
        ("{now:%9999Y}", "at most 100"),
        ("{n:{n}}", "has no }"),
    ],
)
def test_template_refusals(option, message):
    with pytest.raises(InvalidValue) as refusal:
        compile_option(option, SPECS, True)
    assert message in str(refusal.value)


sums = st.recursive(
    st.sampled_from(["n", "x", "yes", "no", "0", "3", "0.5"]),
    lambda part: st.builds(
        "({} {} {})".format,
        part,
        st.sampled_from(["+", "-", "*", "/", "//", "%", "<", "==", ">=", "and", "or"]),
        part,
    ),
    max_leaves=8,
)


@given(sums)
def test_agrees_with_python(text):
    try:
        expected = eval(text, dict(scope().values))
    except ZeroDivisionError:
        return
    assert value(text) == expected


@pytest.mark.parametrize("function", [operator.lt, operator.eq, operator.floordiv, operator.lshift])
def test_the_fast_path_for_a_pair_gives_what_the_plain_one_does(function):
    for left, right in itertools.product([None, True, 0, -3, 7, "a"], repeat=2):
        getters = [constant(left).evaluate, constant(right).evaluate]
        assert _of_pair(function, *getters)(None) == _of_any(function, getters)(None)

"""Long runs of combining marks, which Python's normalisation sorts in quadratic time."""

import difflib
import unicodedata
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ledchain
from ledchain.core.util.messages import closest
from ledchain.core.util.unicode import to_nfc, to_nfkc
from tests.running import Caller
from tests.support import chain, digits, feed, lamps, layer, sign, variables

BOARD = chain("tlc6c598")
# Every mark above has to pass every mark below.
NAME = "a" + "\u0301" * 15_000 + "\u0316" * 15_000
TEXT = "a" + "\u0301" * 900 + "\u0316" * 900
AWKWARD = (
    "ae \u00e9\u1e69\u0301\u0316\u0323\u0307\u0344\u0f73\u095b\u1100\u1161\u11a8\uff76\uff9e\u00b5"
)


def escaped(text):
    """A file is normalised as it is read, but what its escapes stand for is not."""
    return text.encode("ascii", "backslashreplace").decode()


@pytest.fixture
def slow_sorts(monkeypatch):
    """The long texts that Python is asked to normalise with their marks out of order."""
    found = []
    normalize = unicodedata.normalize

    def watched(form, text):
        classes = map(unicodedata.combining, text)
        if len(text) > 1000 and any(before > after > 0 for before, after in pairwise(classes)):
            found.append(len(text))
            return text
        return normalize(form, text)

    monkeypatch.setattr(unicodedata, "normalize", watched)
    return found


@given(st.text(AWKWARD, min_size=101, max_size=300))
def test_long_text_is_normalised_as_python_does_it(text):
    assert to_nfc(text) == unicodedata.normalize("NFC", text)
    assert to_nfkc(text) == unicodedata.normalize("NFKC", text)


@pytest.mark.parametrize("spelling", [str, escaped])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BOARD + '[variables]\n"@" = 1\n', "over the limit of 2,000"),
        (BOARD + '[lamps]\n"@" = "u1.0"\n', "over the limit of 2,000"),
        (BOARD + digits(name='"@"'), "over the limit of 2,000"),
        (BOARD + feed("gpio", '"@"'), "over the limit of 2,000"),
        (chain("tlc6c598", name='"@"'), "over the limit of 2,000"),
        (chain({"type": "tlc6c598", "name": "@"}), "over the limit of 2,000"),
        (sign(8, 1) + layer("fill", name="@"), "over the limit of 2,000"),
        (sign(8, 1) + layer("fill", playlist="@"), "over the limit of 2,000"),
        (sign(8, 1) + layer("fill", display="@"), "no display called"),
        (sign(8, 1) + layer("@"), "no effect called"),
        (sign(8, 1) + layer("fill", when="@"), "over 2,000 characters"),
        (sign(8, 1) + layer("text", text="@"), "over the limit of 10,000"),
        (sign(8, 1) + layer("fill") + '"@" = 1\n', "unknown key"),
        (BOARD + lamps(a="@.0"), "no chip called"),
        (BOARD + digits(glyphs={"@": "a"}), "one character"),
        (BOARD + variables(x={"default": 1, "labels": {"1": "@"}}), "at most 10000"),
        (BOARD + feed("gpio", map={"@": "GPIO5"}), "no variable called"),
        (chain("tlc6c598", latch="@!"), "isn't a pin"),
        ('[panel]\nplugins = "@"\n' + BOARD, "no file"),
    ],
    ids=range(19),
)
def test_a_file_is_refused_with_no_slow_sort(error, slow_sorts, spelling, text, expected):
    assert expected in error(text.replace("@", spelling(NAME)))
    assert slow_sorts == []


def test_the_socket_refuses_a_name_and_takes_a_value_with_no_slow_sort(save, slow_sorts):
    with ledchain.open(save(BOARD, variables(text="")), board="sim", socket=True) as panel:
        with Caller() as caller:
            refusal = caller.ask({"command": "set", "values": {NAME: 1}})
            assert refusal["error"].startswith("no variable called")
            assert caller.ask({"command": "set", "values": {"text": TEXT}})["ok"]
        assert panel.status()["variables"]["text"] == "\u00e1" + "\u0316" * 900 + "\u0301" * 899
    assert slow_sorts == []


@pytest.mark.parametrize("effect", ["text", "scroll", "typewriter"])
def test_an_effect_draws_joined_texts_with_no_slow_sort(show, slow_sorts, effect):
    """Each value is normalised, but the marks of one have to pass those of the other."""
    declared = variables(above="a" + "\u0301" * 900, below="\u0316" * 900)
    panel = show(sign(8), declared, layer(effect, text="{above}{below}"), at=1.0)
    assert panel.status()["errors"] == []
    assert slow_sorts == []


def test_few_choices_are_compared_in_full_and_no_long_one(monkeypatch):
    compared = []
    ratio = difflib.SequenceMatcher.ratio

    def watched(matcher):
        compared.append(matcher.a)
        return ratio(matcher)

    monkeypatch.setattr(difflib.SequenceMatcher, "ratio", watched)
    choices = [NAME, *(f"window_{number}" for number in range(900))]
    assert closest("windw_731", choices) == "window_731"
    assert 0 < len(compared) < 50
    assert NAME not in compared

"""The first mistakes that are made with includes and repeats, and the cure that each is told."""

import pytest

import ledchain
from ledchain.config.load import load
from tests.support import chain, lamps, layer, rule, variables

BOARD = chain("tlc6c598") + lamps(w1="u1.0")
REPEAT = '[[repeat]]\neach = { n = "1-2" }\n'
IN_A_REPEAT = "A $name is replaced only inside a repeat"


def refusal(path):
    with pytest.raises(ledchain.PanelError) as failure:
        load(path)
    return str(failure.value)


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        (REPEAT + "variables.a$n = 1\n", "A key with a $ needs quotes"),
        (REPEAT + '[repeat.layers]\neffect = "fill"\n', "each layer with [[repeat.layers]]"),
        (REPEAT + "[repeat.rules]\nevery = 1\n", "each rule with [[repeat.rules]]"),
        (REPEAT + "[repeat.repeat]\n", "each repeat with [[repeat.repeat]]"),
        (REPEAT + layer("fill", display="w$n"), IN_A_REPEAT),
        (REPEAT + layer("fill", when="${n} > 1"), IN_A_REPEAT),
        (REPEAT + '[variables]\n"a$n" = 1\n', IN_A_REPEAT),
        (variables(include=["a.toml"]), "Put include at the top of the file"),
        (variables(s="") + rule(when="s == idle", set={"s": ""}), "write 'idle' in quotes"),
        (variables(s="") + layer("fill", when="s in ['a', idle]"), "write 'idle' in quotes"),
    ],
)
def test_the_message_has_the_cure(save, text, cure):
    assert cure in refusal(save(BOARD, text))


def test_a_dollar_is_no_hint_in_a_file_with_no_repeat(save):
    assert IN_A_REPEAT not in refusal(save(BOARD, layer("fill", display="w$n")))


def test_a_variable_may_be_called_include(save):
    assert "include" in load(save(BOARD, variables(include="a.toml"))).spec.variables


def test_a_suggested_file_has_its_folder(write, save):
    write("parts/board.toml", BOARD)
    assert 'Did you mean "parts/board.toml"?' in refusal(save('include = ["parts/board"]\n'))

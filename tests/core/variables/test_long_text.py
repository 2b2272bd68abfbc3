"""A text that is within the limit as it is sent, and over the limit once it is normalised."""

import pytest

import ledchain
from tests.running import Caller, becomes, health
from tests.support import chain, feed, settings, variables

BOARD = chain("tlc6c598")
ZA = "\u095b"  # a composition exclusion: its normal form is U+091C U+093C
SENDER = """
import ledchain

class Sender(ledchain.Input):
    as_bytes: bool

    def run(self, feed):
        text = "\\u095b" * 5001
        feed.set({"text": text.encode() if self.as_bytes else text, "floor": 3})
        feed.wait()

@ledchain.hookimpl
def ledchain_inputs():
    return {"sender": Sender}
"""


@pytest.mark.parametrize("as_bytes", [False, True])
def test_an_input_loses_that_variable_alone(live, tmp_path, as_bytes):
    (tmp_path / "sender.py").write_text(SENDER)
    table = feed("sender", as_bytes=as_bytes, map={"text": 1, "floor": 2})
    panel = live(settings(plugins="sender.py"), BOARD, variables(text="old", floor=0), table)
    becomes(panel, text=None, floor=3)
    assert (health(panel)["state"], health(panel)["outages"]) == ("up", 0)


def test_a_program_gets_the_usual_error(show):
    panel = show(BOARD, variables(text="old"))
    with pytest.raises(ledchain.VariableError, match="at most 10,000 characters, and has 10,002"):
        panel.set(text=ZA * 5001)
    assert panel.status()["variables"] == {"text": "old"}
    panel.set(text=ZA * 5000)
    assert panel.status()["variables"] == {"text": "\u091c\u093c" * 5000}


def test_the_socket_refuses_the_request(command, save):
    panel = command("sim", save(BOARD, variables(text="old")))
    with Caller() as caller:
        reply = caller.ask({"command": "set", "values": {"text": ZA * 5001}})
    assert "text should have at most 10,000 characters" in reply["error"]
    assert panel.status()["variables"] == {"text": "old"}


def test_a_default_is_refused_at_load(error):
    escaped = "\\u095b" * 5001
    assert "at most 10,000 characters" in error(BOARD, f'[variables]\ntext = "{escaped}"\n')

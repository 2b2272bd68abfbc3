"""The trial of each layer's effect at load."""

import pytest

from tests.support import layer, picture, settings, sign, variables

PLUGIN = """
import sys, typing, numpy, pydantic, ledchain

def leave(given, *_):
    {leave}

class Leaving(ledchain.{base}):
    level: int = 0
    odd: typing.Annotated[int, pydantic.AfterValidator(leave)] = 0
    def check(self, canvas): return []
    def draw(self, canvas, t): return numpy.ones((1, 1), bool)
    def brightness(self, t): return 1
    def next_change(self, t): return float("inf")
    {method} = leave

@ledchain.hookimpl
def ledchain_effects():
    return {{"leaving": Leaving}}
"""


@pytest.fixture
def leaving(tmp_path, monkeypatch):
    """The parts of a panel with an effect whose method exits."""
    (tmp_path / "exits_on_import.py").write_text("import sys; sys.exit(3)")
    monkeypatch.syspath_prepend(tmp_path)

    def leaving(method, leave="sys.exit(3)", base="Effect", **options):
        (tmp_path / "p.py").write_text(PLUGIN.format(method=method, leave=leave, base=base))
        panel = settings(plugins=["p.py"]), sign(1, 1), variables(n=1)
        return *panel, layer("fill"), layer("leaving", **options)

    return leaving


@pytest.mark.parametrize("leave", ["sys.exit(3)", "import exits_on_import"])
@pytest.mark.parametrize("method", ["check", "__init__"])
@pytest.mark.parametrize("base", ["Effect", "DimmingEffect"])
def test_an_effect_that_exits_in_the_trial_is_a_warning(warned, leaving, method, leave, base):
    assert "check() fails: SystemExit" in warned(*leaving(method, leave, base))


@pytest.mark.parametrize("method", ["start", "brightness", "next_change"])
def test_a_dimming_effect_that_exits_lets_the_panel_load(show, leaving, method):
    assert picture(show(*leaving(method, base="DimmingEffect"))) == ["#"]


def test_a_live_option_that_exits_is_a_warning(warned, leaving):
    assert "hidden at the start: SystemExit" in warned(*leaving("unused", odd="{n}"))


def test_a_fixed_option_that_exits_is_an_error(error, leaving):
    assert "SystemExit" in error(*leaving("unused", odd=1))


def test_ctrl_c_still_ends_a_load(warned, leaving):
    with pytest.raises(KeyboardInterrupt):
        warned(*leaving("check", "raise KeyboardInterrupt"))

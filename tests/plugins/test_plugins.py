import signal
import sys

import pytest

from ledchain.plugins.registry import Registry, _load
from tests.support import chain, lamps, layer, lit, matrix, picture, settings, sign, variables

WIPE = '''
import numpy as np
import ledchain

class Wipe(ledchain.Effect):
    """Light the display from left to right."""

    period: float = 1.0        # typed attributes are the options, checked by pydantic

    def draw(self, canvas, t):
        frame = np.zeros((canvas.height, canvas.width), np.uint8)
        frame[:, : round(t / self.period % 1 * canvas.width)] = 255
        return frame

@ledchain.hookimpl
def ledchain_effects():        # likewise ledchain_outputs and ledchain_inputs
    return {"wipe": Wipe}
'''
LOCAL = settings(plugins=["mine.py"])


@pytest.fixture
def plugin(tmp_path):
    return (tmp_path / "mine.py").write_text


@pytest.fixture
def effect(plugin):
    """Save a class body as the effect "mine"."""

    def effect(*lines, base="Effect", hook="effects"):
        body = "".join(f"    {line}\n" for line in lines)
        plugin(
            "from __future__ import annotations\n"
            "import ledchain, numpy as np, pydantic\nfrom PIL import Image\n"
            f"class Mine(ledchain.{base}):\n{body}"
            f"@ledchain.hookimpl\ndef ledchain_{hook}(): return {{'mine': Mine}}\n"
        )

    return effect


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lay a package out as pip would, with an entry point."""
    site = tmp_path / "site"
    names = []
    site.mkdir()

    def install(name, code):
        info = site / f"{name}-1.0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[ledchain]\n{name} = {name}\n")
        (site / f"{name}.py").write_text(code)
        monkeypatch.syspath_prepend(site)
        names.append(name)

    yield install
    for name in names:
        sys.modules.pop(name, None)


def test_a_file_beside_the_panel(show, plugin):
    plugin(WIPE)
    assert picture(show(LOCAL, sign(8, 1), layer("wipe", period=2), at=0.5)) == ["##......"]


def test_one_panels_plugin_is_not_anothers(show, error, plugin):
    plugin(WIPE)
    show(LOCAL, sign(8, 1), layer("wipe"))
    assert 'no effect called "wipe"' in error(sign(8, 1), layer("wipe"))


def test_a_plugins_options_are_checked(errors, plugin):
    plugin(WIPE)
    first, second = errors(LOCAL, sign(8, 1), layer("wipe", period="slow"), layer("wipe", perod=1))
    assert 'layers[0].period: should be a number, not "slow"' in first
    assert 'Did you mean "period"?' in second


def test_a_broken_package_stops_only_panels_that_use_it(show, error, cli, install):
    install("a_broken", "import no_such_module")
    install("b_wipe", WIPE)
    assert picture(show(sign(4, 1), layer("wipe"), at=0.5)) == ["##.."]
    assert "No module named 'no_such_module'" in error(sign(4, 1), layer("sparkle"))
    listing = cli("plugins")
    assert listing.exit_code == 0
    assert "a_broken 1.0), installed\n  failed to load: ModuleNotFoundError" in listing.stdout
    assert "effect wipe       Light the display from left to right." in listing.stdout
    for name in "tlc6c598", "tlc6c5912", "tlc5921", "tlc5922", "scroll":
        assert f" {name} " in listing.stdout


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("x = (", "SyntaxError"),
        ("\nraise SystemExit(3)", "mine.py:2"),
        (WIPE.replace("def ledchain_effects", "def ledchain_effect"), 'mean "ledchain_effects"'),
        (WIPE.replace("@ledchain.hookimpl", ""), "Put @ledchain.hookimpl on"),
        (WIPE.replace('{"wipe": Wipe}', "1 / 0"), "ZeroDivisionError"),
        (WIPE.replace('{"wipe": Wipe}', "[Wipe]"), "should return a dict"),
        (WIPE.replace('return {"wipe": Wipe}', "pass"), "should return a dict"),
        (WIPE.replace(": Wipe}", ": Wipe()}"), "subclass of ledchain.Effect"),
        (WIPE.replace("def draw", "def paint"), "Wipe needs the method draw()"),
    ],
)
def test_a_broken_file_is_reported_and_the_others_load(
    show, plugin, tmp_path, caplog, code, reason
):
    plugin(code)
    (tmp_path / "good.py").write_text(WIPE)
    panel = show(settings(plugins=["mine.py", "good.py"]), sign(4, 1), layer("wipe"), at=0.5)
    assert picture(panel) == ["##.."]
    assert "panel.toml:2: warning: panel.plugins[0]: mine.py failed to load" in caplog.text
    assert reason in caplog.text


def test_a_plugin_wins_over_a_built_in_of_the_same_name(show, plugin):
    plugin(WIPE.replace('"wipe"', '"fill"'))
    assert picture(show(LOCAL, sign(4, 1), layer("fill"), at=0.25)) == ["#..."]


def test_two_packages_with_one_name_are_an_error_where_it_is_used(show, error, install):
    install("one", WIPE)
    install("two", WIPE)
    assert picture(show(sign(2, 1), layer("fill"))) == ["##"]
    assert "registered by one (one 1.0) and two (two 1.0)" in error(sign(2, 1), layer("wipe"))


def test_an_option_wins_over_a_layer_key(show, effect):
    effect("blink: int", "def draw(self, canvas, t): return np.arange(4)[None] < self.blink")
    assert picture(show(LOCAL, sign(4, 1), layer("mine", blink=3), at=0.2)) == ["###."]


def test_field_constraints_and_colour_defaults(show, error, effect):
    effect(
        "size: int = pydantic.Field(2, le=4)",
        "color: ledchain.Color = 'red'",
        "def draw(self, canvas, t): return (np.arange(4)[None] < self.size) * self.color[0]",
    )
    assert picture(show(LOCAL, sign(4, 1), layer("mine"))) == ["##.."]
    assert "should be at most 4, not 5" in error(LOCAL, sign(4, 1), layer("mine", size=5))


def test_state_is_per_display_outlives_options_and_restarts(show, effect):
    effect(
        "value: int",
        "def start(self, canvas): self.peak, self.width = 0, canvas.width",
        "def draw(self, canvas, t):",
        "    self.peak = max(self.peak, self.value)",
        "    return np.arange(self.width)[None] < self.peak",
    )
    wiring = chain("tlc5921"), matrix(4, 1, "u1.0-3"), matrix(5, 1, "u1.4-8", name="e")
    meter = layer("mine", ["d", "e"], value="{n}", when="n > 0")
    panel = show(LOCAL, *wiring, variables(n=3), meter)
    for t, (n, expected) in enumerate([(1, "###."), (0, "...."), (2, "##..")]):
        panel.set(n=n)
        panel.step(t)
        assert (picture(panel), picture(panel, "e")) == ([expected], [expected + "."])


def test_randomness_is_the_same_on_every_run(show, effect):
    effect("def draw(self, canvas, t): return canvas.random.random((1, 64)) < 0.5")
    first, second = (picture(show(LOCAL, sign(64, 1), layer("mine"))) for _ in range(2))
    assert first == second
    assert set(first[0]) == {"#", "."}


@pytest.mark.parametrize(
    "drawing",
    [
        "np.broadcast_to(np.array([[255, 0]], np.uint8), (1, 2))",
        "np.array([[[0, 0, 255], [9, 9, 9]]], np.uint8)",
        "np.array([[255, 0]])",
        "Image.frombytes('L', (2, 1), bytes([255, 0]))",
        "Image.frombytes('1', (2, 1), bytes([128]))",
        "Image.frombytes('RGBA', (2, 1), bytes([0, 255, 0, 255, 255, 255, 255, 0]))",
    ],
)
def test_kinds_of_frame(show, effect, drawing):
    effect(f"def draw(self, canvas, t): return {drawing}")
    assert picture(show(LOCAL, sign(2, 1), layer("mine"))) == ["#."]


@pytest.mark.parametrize(
    ("drawing", "reason"),
    [
        ("1 / 0", "ZeroDivisionError: division by zero"),
        ("__import__('sys').exit(0)", "SystemExit"),
        ("None", "gave a NoneType"),
        ("np.zeros((2, 1), np.uint8)", "the shape (2, 1), but should give (1, 2)"),
        ("np.ones((1, 2))", "an array of float64"),
        ("np.array([[256, 0]])", "from 0 to 255"),
        ("np.array([[-1, 0]], np.int8)", "from 0 to 255"),
    ],
)
def test_a_failing_effect_costs_only_its_layer(show, effect, caplog, drawing, reason):
    effect(f"def draw(self, canvas, t): return {drawing}")
    panel = show(LOCAL, sign(2, 1), layer("bitmap", rows=[".#"]), layer("mine", blink=1))
    for tenth in range(599):
        panel.step(tenth / 10)
        assert picture(panel) == [".#"]
    (record,) = caplog.records
    assert "layers[1] (mine) is hidden" in record.message
    assert reason in record.message


@pytest.mark.parametrize("method", ["start(self, canvas)", "next_change(self, t)"])
@pytest.mark.parametrize("module", ["sys.exit(1)", "def work(): sys.exit(1)"])
def test_a_module_that_exits_costs_only_its_layer(
    show, effect, tmp_path, monkeypatch, method, module
):
    (tmp_path / "quitter.py").write_text(f"import sys\n{module}")
    monkeypatch.syspath_prepend(tmp_path)
    effect(
        f"def {method}: import quitter; quitter.work()",
        "def draw(self, canvas, t): return np.full((1, 2), 255)",
    )
    panel = show(LOCAL, sign(2, 1), layer("bitmap", rows=[".#"]), layer("mine"))
    sys.modules.pop("quitter", None)
    assert picture(panel) == [".#"]
    assert "SystemExit" in panel.status()["errors"][0]


def test_a_failing_effect_is_retried_each_second(show, effect):
    effect("def draw(self, canvas, t): return np.full((1, 2), 255 // (t > 0))")
    panel = show(LOCAL, sign(2, 1), layer("mine"))
    for t, expected in (0.99, ".."), (1, "##"):
        panel.step(t)
        assert picture(panel) == [expected]


def test_a_dimming_plugin(show, effect):
    effect("def brightness(self, t): return 0.5", base="DimmingEffect")
    parts = chain("tlc5921", blank="pwmchip0:0"), lamps(d="u1.0"), layer("fill")
    light = show(LOCAL, *parts, layer("mine", None)).light()
    assert light["displays"]["d"] == [[pytest.approx(0.5**2.2, abs=1e-5)]]


@pytest.mark.parametrize(("bits", "level"), [(1, 1), (12, round(4095 * 0.6**2.2) / 4095)])
def test_a_new_shift_register_needs_no_model(show, effect, bits, level):
    facts = "channels = 5", f"bits_per_channel = {bits}", "max_clock_hz = 5e6"
    effect(*facts, base="Output", hook="outputs")
    wiring = chain("tlc6c5912", "MINE*2", "tlc5922"), matrix(3, 1, "u1.11 u2.6 u3.0")
    chips = show(LOCAL, *wiring, layer("fill", level=0.6)).light()["chips"]
    assert [lit(levels) for levels in chips.values()] == [[11], [6], [0]]
    assert chips["u2"][6] == pytest.approx(level)


def test_a_failing_output_is_an_error_at_load(error, effect):
    lines = "channels = 8", "max_clock_hz = 5e6", "def bits(self, codes): return 1 / 0"
    effect(*lines, base="Output", hook="outputs")
    assert "the output Mine fails: ZeroDivisionError" in error(LOCAL, chain("mine"))


def test_a_signal_handler_that_exits_in_mid_draw_is_obeyed(show, effect):
    effect(f"def draw(self, canvas, t): __import__('signal').raise_signal({signal.SIGUSR1:d})")
    before = signal.signal(signal.SIGUSR1, lambda *_: sys.exit(3))
    try:
        with pytest.raises(SystemExit):
            show(LOCAL, sign(2, 1), layer("mine"))
    finally:
        signal.signal(signal.SIGUSR1, before)


def test_an_option_without_a_type_is_explained(error, effect):
    effect("speed = 3", "def draw(self, canvas, t): ...")
    assert "speed: int = ..." in error(LOCAL, sign(2, 1), layer("mine", speed=1))


def test_check_warns_of_an_effect_that_cannot_draw(cli, save, tmp_path):
    (tmp_path / "bad.py").write_text(
        "import ledchain\n"
        "class Bad(ledchain.Effect):\n    def draw(self, canvas, t): pass\n"
        "@ledchain.hookimpl\ndef ledchain_effects(): return {'bad': Bad}\n"
    )
    path = save(settings(plugins=["bad.py"]), chain("tlc6c598"), matrix(8), layer("bad"))
    result = cli("check", path)
    (warning,) = result.stderr.splitlines()
    assert warning.startswith(f'{path}:13: warning: layers[0]: the effect "bad" fails')
    assert "the layer is hidden: draw() gave a NoneType" in warning
    assert result.stdout.endswith("loads, with 1 warning\n")


def test_the_built_ins_pass_the_checks_that_a_plugin_must():
    sources = [plugin.source for plugin in Registry().plugins if not plugin.source.origin]
    plugins = [_load(source) for source in sources]
    assert {"text", "gpio", "tlc5922"} <= {
        name for plugin in plugins for name in [*plugin.effects, *plugin.inputs, *plugin.outputs]
    }

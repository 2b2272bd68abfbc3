"""Each recipe of the cookbook does what its words say."""

import re

import pytest

from tests.support import ROOT

PAGE = (ROOT / "docs/cookbook.md").read_text("utf-8")
BOARD, *BLOCKS = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
RECIPES = dict(zip(re.findall(r"(?m)^## (.*)", PAGE), BLOCKS, strict=True))

SCRIPTS = {
    "Toggle": """
        1 button=on
        2 button=off
        2 expect lit(lamp) == 1
        3 button=on
        3 expect lit(lamp) == 0
    """,
    "Long press": """
        1 button=on
        2 button=off
        2 expect presses == 1 and not locked
        3 button=on
        9 button=off
        9 expect presses == 1 and locked
        10 button=on
        13 button=off
        13 expect presses == 1 and not locked
    """,
    "Latch": """
        0 alarm=on
        1 reset=on
        2 alarm=off reset=off
        2 expect lit(lamp) == 1
        3 reset=on
        3 expect lit(lamp) == 0
    """,
    "Timer": """
        always uptime() > 90.9 or lit(buzzer) == 0
        1 start=on
        1.9 expect text(readout) == '1.30'
        2.1 expect text(readout) == '1.29'
        91.1 expect text(readout) == '0.00' and lit(buzzer) == 1
        99 expect left == 0 and lit(buzzer) == 0
    """,
    "Menu": """
        1 next=on
        2 next=off plus=on
        2.1 plus=off
        2.1 expect text(readout) == 'U 6'
        3 next=on
        4 next=off plus=on
        5.05 plus=off
        5.1 expect text(readout) == 'd17' and volume == 6
        15 expect page == 2
        15.1 expect page == 0
    """,
    "Idle dimming": """
        59 expect not idle
        61 expect idle
        70 button=on
        70 expect not idle
    """,
    "Lamp test": """
        always lit(buzzer) == 0
        0.9 expect lit(readout) == 32 and lit(lamp) == 1
        1 expect lit(readout) == 0
        2 test=on
        2 expect lit(readout) == 32
    """,
    "Light sensor": """
        always lit(readout) > 0
        1 lux=0
        2 fire=on
        2 expect text(readout) == 'FIrE'
    """,
}


@pytest.mark.parametrize("name", RECIPES)
def test_a_recipe(cli, save, tmp_path, name):
    script = tmp_path / "script.txt"
    script.write_text(SCRIPTS[name])
    result = cli("test", save(BOARD, RECIPES[name]), script)
    assert (result.exit_code, result.stderr) == (0, ""), result.output


@pytest.mark.parametrize(
    ("name", "words", "brightness"),
    [
        ("Idle dimming", ["--at", 62.1], 0.3),
        ("Light sensor", ["--set", "lux=0"], 0.1),
        ("Light sensor", ["--set", "lux=0", "--at", 10], 1),
        ("Light sensor", ["--set", "lux=0", "--set", "fire=on"], 1),
    ],
)
def test_a_recipes_brightness(render, save, name, words, brightness):
    light = render(save(BOARD, RECIPES[name]), *words)["chips"]["u"]
    assert max(light) == pytest.approx(brightness**2.2, abs=1e-4)

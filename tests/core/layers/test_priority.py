"""A layer's priority, against later layers and against dimming."""

import pytest

from tests.support import PWM, chain, layer, matrix, picture, settings, variables

BOARD = (
    settings(gamma=1)
    + chain("tlc5922", blank=PWM)
    + matrix(4, 1, "u1.0-3")
    + matrix(4, 1, "u1.4-7", name="other")
    + variables(fire=False, opacity=1.0)
)
SITE = layer("fill", display=["d", "other"])
NIGHT = layer("dim", display=None, level=0.25)


def brightness(panel, t, **values):
    panel.set(**values)
    panel.step(t)
    return panel.status()["brightness"]


def test_a_later_layer_cannot_cover_a_higher_priority(show):
    panel = show(BOARD, layer("fill", level=0, area=[0, 0, 2, 1], priority=1), SITE)
    assert picture(panel) == ["..##"]
    assert [each["index"] for each in panel.status()["layers"]] == [0, 1]


def test_a_negative_priority_goes_beneath(show):
    assert picture(show(BOARD, SITE, layer("fill", level=0, priority=-1))) == ["####"]


@pytest.mark.parametrize("dimmed", [None, ["d", "other"]])
@pytest.mark.parametrize("keys", [{}, {"blink": 1}, {"area": [0, 0, 1, 1]}, {"transition": "fade"}])
def test_a_display_is_not_dimmed_while_it_shows_a_higher_priority(show, dimmed, keys):
    fire = layer("fill", when="fire", priority=1, **keys)
    panel = show(BOARD, fire, SITE, layer("dim", display=dimmed, level=0.25))
    assert brightness(panel, 0.5) == {"d": 0.25, "other": 0.25}
    assert brightness(panel, 1, fire=True) == {"d": 1, "other": 0.25}
    assert panel.light()["displays"]["d"][0][0] == pytest.approx(1)
    assert brightness(panel, 1.75) == {"d": 1, "other": 0.25}
    assert brightness(panel, 2, fire=False) == {"d": 0.25, "other": 0.25}


def test_a_dimming_layer_of_the_same_priority_still_dims(show):
    as_high = layer("dim", level=0.5, priority=1)
    panel = show(BOARD, layer("fill", priority=1), NIGHT, as_high)
    assert brightness(panel, 0) == {"d": 0.5, "other": 0.25}


def test_a_clear_layer_spares_nothing(show):
    panel = show(BOARD, layer("fill", opacity="{opacity}", priority=1), SITE, NIGHT)
    assert brightness(panel, 1, opacity=0)["d"] == 0.25
    assert brightness(panel, 2, opacity=0.5)["d"] == 1


def test_a_playlists_member_is_spared_for_its_turn(show):
    turns = layer("fill", playlist="p", dwell=1), layer("fill", playlist="p", dwell=1, priority=1)
    panel = show(BOARD, *turns, NIGHT)
    assert [brightness(panel, t)["d"] for t in (0.5, 1.5, 2.5)] == [0.25, 1, 0.25]


def test_a_reload_changes_a_priority(show, save):
    panel = show(BOARD, layer("fill", level=0), SITE, NIGHT)
    for t, priority, row, level in (1, 1, "....", 1), (2, 0, "####", 0.25):
        save(BOARD, layer("fill", level=0, priority=priority), SITE, NIGHT)
        panel.reload()
        assert brightness(panel, t)["d"] == level
        assert picture(panel) == [row]


def test_a_fallback_is_beneath_by_its_priority(warned):
    stale = chain("tlc6c598") + matrix(8) + variables(x={"default": 1.0, "timeout": 5})
    assert warned(stale, layer("bar", value="{x}", priority=1), layer("fill")) == ""
    assert "vanishes" in warned(stale, layer("fill", priority=1), layer("bar", value="{x}"))


def test_a_plugins_option_of_that_name_wins(show, tmp_path):
    (tmp_path / "own.py").write_text(
        "import numpy as np\nimport ledchain\n"
        "class Own(ledchain.Effect):\n"
        "    priority: int = 0\n"
        "    def draw(self, canvas, t):\n"
        "        return np.uint8([np.arange(4) < self.priority]) * 255\n"
        "@ledchain.hookimpl\n"
        "def ledchain_effects():\n"
        "    return {'own': Own}\n"
    )
    board = settings(plugins="own.py") + chain("tlc6c598") + matrix(4, 1, "u1.0-3")
    over = layer("fill", level=0, area=[0, 0, 1, 1])
    assert picture(show(board, layer("own", priority=3), over)) == [".##."]

"""A reload keeps the variables and the picture, and causes no flash."""

import pytest

import ledchain
from tests.support import (
    PWM,
    chain,
    lamps,
    layer,
    lit,
    matrix,
    picture,
    probed,
    settings,
    sign,
    variables,
)

STRIP = chain("tlc6c598", blank=PWM) + matrix(8)


def reloaded(panel, save, t, *parts):
    save(*parts)
    panel.reload()
    panel.step(t)
    return panel


@pytest.mark.parametrize("chip", ["tlc6c598", "tlc5921", "tlc5922"])
@pytest.mark.parametrize("blank", [PWM, "GPIO24"])
def test_the_light_never_moves_even_while_the_brightness_is_unknown(save, chip, blank):
    parts = (
        settings(brightness="{b}") + chain(chip, blank=blank) + matrix(8, channels="u1.0-7"),
        variables(b=1.0, n=0) + layer("bar", value="{n}", max=8),
        layer("fade", None, from_=0, to=1, duration=1),
    )
    with probed(save(*parts)) as (panel, probe):
        panel.set(b=0.5, n=3)
        panel.step(0)
        panel.set(b=None)
        panel.step(5)
        before = probe.lights[-1].tolist()
        count = len(probe.lights)
        reloaded(panel, save, 5.02, "# edited\n", *parts)
        assert lit(before) == [0, 1, 2]
        panel.step(6.5)  # a refresh
        assert len(probe.lights) > count
        assert all(each.tolist() == before for each in probe.lights[count:])


def test_what_was_written_is_kept_and_a_new_default_shows(show, save):
    panel = show(STRIP, variables(a=1, b=1, c=7, d=1, gone=1))
    panel.set(a=5, c=9, d=2)
    panel.step(1)
    new = variables(a=2, b=2, c={"default": 1, "range": [0, 8]}, d="", new=True)
    values = reloaded(panel, save, 2, STRIP, new).status()["variables"]
    assert values == {"a": 5, "b": 2, "c": None, "d": "2", "new": True}


def test_a_timeout_and_an_age_run_on(show, save):
    parts = STRIP, variables(n={"type": "int", "timeout": 5}), layer("bar", value="{age(n)}", max=8)
    panel = show(*parts)
    panel.set(n=1)
    panel.step(1)
    assert picture(reloaded(panel, save, 4, *parts)) == ["###....."]
    panel.step(6)
    assert panel.status()["variables"] == {"n": None}


def test_a_scroll_a_pattern_and_a_playlist_carry_on(save, show, quick_reloads):
    parts = (
        chain("tlc6c598*16")
        + matrix(16, 7, "u1.0-111")
        + lamps(a="u1.112", b="u1.113", g="u1.114"),
        variables(go=False) + layer("scroll", text="HELLO", when="go"),
        layer("fill", "g", trigger="go", pattern=[0.5, 0.5, 0.5]),
        *(layer("fill", each, playlist="p", dwell=0.7) for each in "ab"),
    )
    panels = show(*parts), show(*parts)
    for tenth in range(1, 60):
        for panel in panels:
            panel.set(go=tenth >= 13)
            panel.step(tenth / 10)
        panels[1].reload()
        assert panels[0].light() == panels[1].light(), tenth


def test_a_new_layer_starts_from_its_beginning(show, save):
    panel = show(sign(16), at=100)
    reloaded(panel, save, 100.5, sign(16), layer("scroll", text="HELLO")).step(100.75)
    assert picture(panel) == picture(show(sign(16), layer("scroll", text="HELLO"), at=0.25))


def test_a_tlc5922_takes_new_channels_in_the_dark(show, save):
    panel = show(chain("tlc5922"), matrix(2, channels="u1.0-1"), layer("fill"))
    reloaded(panel, save, 1, chain("tlc5922"), matrix(2, channels="u1.4-5"), layer("fill"))
    assert lit(panel.light()["chips"]["u1"]) == [4, 5]


def test_new_wiring(show, save):
    panel = show(STRIP, variables(n=1), layer("fill"))
    panel.set(n=9)
    parts = chain("tlc5921"), matrix(16), variables(n=1), layer("bar", value="{n}", max=16)
    assert picture(reloaded(panel, save, 1, *parts)) == ["#" * 9 + "." * 7]


def test_new_wiring_that_cannot_be_had_leaves_the_old(save, monkeypatch):
    with probed(save(STRIP, layer("fill"))) as (panel, probe):
        panel.step(0)
        reopened = type(probe).reopened

        def only_the_old(board, chains):
            if chains[0].spi.endswith("9.0"):
                raise ledchain.HardwareError("no such bus")
            return reopened(board, chains)

        monkeypatch.setattr(type(probe), "reopened", only_the_old)
        with pytest.raises(ledchain.HardwareError):
            reloaded(panel, save, 1, chain("tlc6c598", spi="/dev/spidev9.0"), matrix(8))
        panel.step(1)
        assert picture(panel) == ["#" * 8]
        assert "no such bus" in panel.status()["errors"][0]


def test_a_bad_file_changes_nothing(show, save):
    panel = show(STRIP, layer("fill"))
    with pytest.raises(ledchain.PanelError):
        reloaded(panel, save, 1, "[chains")
    panel.step(2)
    assert picture(panel) == ["#" * 8]

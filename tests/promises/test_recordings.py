"""Today's code sends and shows what each release did, but for the wrong results named here."""

import pytest

from tests.promises import recordings

RELEASE = "0.1"
PANELS = recordings.panels_of(RELEASE)
RECORDED = sorted(path.stem for path in (recordings.HERE / RELEASE / "recordings").iterdir())

CORRECTED = {}
"""For each wrong result: the recordings, and in each the displays and steps, that show it."""


def corrected_in(name):
    """The steps and displays that are to differ."""
    return {
        (step, display)
        for places in CORRECTED.values()
        for display, steps in places.get(name, {}).items()
        for step in steps
    }


@pytest.mark.parametrize("name", RECORDED)
def test_a_panel_sends_and_shows_what_it_did(name):
    steps, recorded = recordings.read(RELEASE, name)
    played = recordings.play(PANELS[name], steps)
    differing = {
        (step, column)
        for step, (then, now) in enumerate(zip(recorded, played, strict=True))
        for column in then
        if then[column] != now[column]
    }
    corrected = corrected_in(name)
    on_pins = {step for step, column in differing if column == recordings.PINS}
    assert sorted(each for each in differing if each[1] != recordings.PINS) == sorted(corrected)
    # A frame is sent only if it has changed, so the step after a correction may differ too.
    assert on_pins <= {step + later for step, _ in corrected for later in (0, 1)}


def test_every_frozen_panel_is_recorded():
    frozen = [name for name in PANELS if not name.startswith("panels-")]
    assert len(frozen) > 30
    assert set(frozen) <= set(RECORDED)

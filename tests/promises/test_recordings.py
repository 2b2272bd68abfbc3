"""Today's code sends and shows what each release did, but for the wrong results named here."""

import pytest

from tests.promises import recordings

RELEASE = "0.1"
PANELS = recordings.panels_of(RELEASE)
RECORDED = sorted(path.stem for path in (recordings.HERE / RELEASE / "recordings").iterdir())


def steps(runs):
    """Numbers from runs of them: "1-3 7" is 1, 2, 3 and 7."""
    ends = [[int(end) for end in run.split("-")] for run in runs.split()]
    return [step for run in ends for step in range(run[0], run[-1] + 1)]


CORRECTED = {
    "a timeout's age counted from the next step, however late that came": {
        "examples-composition": {"recent": steps("89-94")},
    },
    "a transition that was interrupted kept parts of old values": {
        "panels-lift": {"sign": steps("85-87 166")},
        "examples-composition": {
            "rolled": steps("6-7 55 144-145 167-171 194 218-223 239-243 261"),
            "turns": steps("7 34-35 194 225-227"),
            "dissolved": steps("10-12 22-24 62 141-142 170-171 201 212 219-223 239-244 267-270"),
            "wiped": steps("136 144-145 181 194 222-223 239-241 267-270"),
            "faded": steps("136 181 219-221"),
        },
    },
    "a display that showed nothing held the PWM up, and cost a dimmed one its steps": {
        "gallery-breathe": {"sign": steps("0-5 7-45 47-59")},
        "gallery-dim": {"sign": steps("8-12 20-21 26 43-45 48 53-54")},
        "gallery-fade": {"sign": steps("1-5")},
        "gallery-flicker": {"strip": steps("0-59")},
    },
    "dimming kept a step of each colour of an LED, and not just of the brightest": {
        "examples-composition": {
            "faded": steps(
                "16-17 59-66 135 173-174 179-180 205-206 216-218 242-251 254-260 278-280"
            ),
        },
    },
}
"""For each wrong result: the recordings, and in each the displays and steps, that show it."""


def corrected_in(name):
    """The steps and displays that are to differ."""
    return {
        (step, display)
        for places in CORRECTED.values()
        for display, numbers in places.get(name, {}).items()
        for step in numbers
    }


@pytest.mark.parametrize("name", RECORDED)
def test_a_panel_sends_and_shows_what_it_did(name):
    script, recorded = recordings.read(RELEASE, name)
    played = recordings.play(PANELS[name], script)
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

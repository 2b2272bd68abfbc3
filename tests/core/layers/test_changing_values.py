"""However fast a value changes, a transition shows only recent values."""

import pytest

from tests.support import SEVEN_SEGMENTS, chain, digits, layer, masks, variables

TYPES = ["roll", "wipe", "fade", "dissolve"]


def scale(show, kind):
    return show(
        chain("tlc6c598*4") + digits(),
        variables(kg=1000),
        layer("text", text="{kg}", transition={"type": kind, "duration": 0.31}),
    )


def shapes(number):
    return [SEVEN_SEGMENTS[int(digit)] for digit in str(number)]


@pytest.mark.parametrize("kind", TYPES)
def test_a_value_that_changes_every_frame_is_followed(show, kind):
    panel = scale(show, kind)
    for frame in range(1, 120):
        panel.set(kg=1000 + 37 * frame)
        panel.step(frame / 60)
        assert masks(panel) in [shapes(1000 + 37 * each) for each in (frame - 1, frame)]
    panel.step(119 / 60 + 0.31)
    assert masks(panel) == shapes(1000 + 37 * 119)


def between(show, kind, old, new, frames):
    """What a panel that has long shown `old` shows in the first frames of a change to `new`."""
    panel = scale(show, kind)
    panel.set(kg=old)
    panel.step(1)
    panel.step(2)
    panel.set(kg=new)
    pictures = []
    for frame in range(frames):
        panel.step(2 + frame / 60)
        pictures.append(masks(panel))
    return pictures


@pytest.mark.parametrize("kind", TYPES)
@pytest.mark.parametrize("frames_apart", [2, 6, 17])
def test_every_frame_is_a_step_between_the_last_two_values(show, kind, frames_apart):
    panel = scale(show, kind)
    values = [1000, 7777, 4444, 5555]
    for number in range(1, len(values)):
        panel.set(kg=values[number])
        pictures = []
        for frame in range(frames_apart):
            panel.step((number * frames_apart + frame) / 60)
            pictures.append(masks(panel))
        assert pictures == between(show, kind, *values[number - 1 : number + 1], frames_apart)


@pytest.mark.parametrize("kind", TYPES)
def test_a_value_that_becomes_unknown_in_a_transition_goes_at_once(show, kind):
    panel = scale(show, kind)
    panel.set(kg=2222)
    panel.step(1)
    panel.set(kg=None)
    panel.step(1.1)
    assert masks(panel) == [0] * 4

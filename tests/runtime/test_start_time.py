"""The virtual wall clock at the ends of the calendar."""

from datetime import datetime

import pytest

import ledchain
from tests.support import layer, sign

NIGHT = sign(8) + layer("fill", when="between('22:00', '06:00')")


@pytest.mark.parametrize(
    ("now", "words"),
    [
        ("9999-12-31T23:59:59", "too far ahead"),
        ("9999-12-30T23:00-23:00", "too far ahead"),
        ("0001-01-02T00:00+23:00", "too far back"),
    ],
)
def test_a_start_at_an_end_of_the_calendar_is_refused(cli, save, now, words):
    path = save(NIGHT)
    result = cli("render", path, "--now", now, "--at", "5")
    assert result.exit_code == 2
    assert result.stderr.startswith(f'--now "{now}": is {words}')
    with pytest.raises(ledchain.UsageError, match=words):
        ledchain.open(path, board="sim", now=datetime.fromisoformat(now))


@pytest.mark.parametrize("now", ["0001-01-05T23:00", "9999-12-27T23:00"])
def test_the_first_and_the_last_start_work(save, now):
    with ledchain.open(save(NIGHT), board="sim", now=now) as panel:
        panel.step(5)
        assert len(panel.status()["layers"]) == 1


def test_a_clock_that_runs_off_the_calendar_says_so(save):
    with (
        ledchain.open(save(NIGHT), board="sim", now="9999-12-27T23:00") as panel,
        pytest.raises(ledchain.UsageError, match="end of the year 9999"),
    ):
        panel.step(10 * 86_400)

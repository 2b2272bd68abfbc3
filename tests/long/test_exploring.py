"""`--explore` finds no way to hide a lift's fire message, or to sound its gong in a fire."""

import pytest

from tests.scenarios.test_lift_family import LIFTS


@pytest.mark.parametrize("product", ["mall-landing", "hotel-car"])
def test_the_family_of_lifts(cli, product):
    result = cli("test", LIFTS / f"{product}.toml", LIFTS / "tests/safety.txt", "--explore", 200)
    assert result.exit_code == 0, result.output
    assert "200 sequences" in result.output

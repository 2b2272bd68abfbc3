from pathlib import Path

import pytest
from ledchain_more_chips import Hc595, Tlc5947

import ledchain
from ledchain.testing import check_output, wire_bits


@pytest.mark.parametrize("output", [Hc595, Tlc5947])
def test_the_contract(output):
    check_output(output)


def test_qh_of_the_farthest_chip_is_sent_first():
    assert wire_bits(Hc595, [1, *[0] * 7], [*[0] * 7, 1]) == "1000000000000001"


def test_the_top_bit_of_out23_is_sent_first():
    assert wire_bits(Tlc5947, [5, *[0] * 22, 0x800]) == "1" + "0" * 284 + "101"


def test_they_work_in_a_mixed_chain():
    with ledchain.open(Path(__file__).with_name("panel.toml"), board="sim") as panel:
        panel.step(0)
        chips = panel.light()["chips"]
    assert chips["tens"] == [0, 1, 1, 0, 0, 1, 1, 0]
    assert chips["units"] == [1, 1, 0, 1, 1, 0, 1, 0]
    # 42% of eight LEDs is three, in #ff8000: (128 / 255) ^ 2.2 is 899 / 4095.
    assert chips["rgb"] == pytest.approx([1, 899 / 4095, 0] * 3 + [0] * 15)
    assert chips["dc"] == [1, *[0] * 15]

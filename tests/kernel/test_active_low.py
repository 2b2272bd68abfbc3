"""A scanned chain that zero bytes would light, and that has no blank pin, always ends dark."""

import pytest

from tests.active_low import scanned_digits
from tests.kernel.test_scanning import GONE, SCANNER

ENDINGS = {
    "killed": f"finish KILL; {GONE}",
    "terminated": "finish TERM",
    "scanner-killed": "kill -KILL $scanner; wait $panel",
    "off": f"""kill -STOP $panel; kill -KILL $scanner; finish KILL; {GONE}
        ledchain off p.toml""",
}


@pytest.mark.parametrize(("latch", "pin"), [("cs", "cs0.0"), ("GPIO25", "25")])
def test_every_ending(guest, tmp_path, latch, pin):
    start = f"""before=$(count spi); launch ledchain run p.toml
        await spi $((before + 100)); {SCANNER}"""
    script = [f"{start}; {ending}; mark {name}" for name, ending in ENDINGS.items()]
    script.append("ledchain run p.toml --duration 0.5; mark closed")
    outcome = guest("\n".join(script), p=scanned_digits(tmp_path, latch))
    # The decoder takes the chips for TLC6C598s, so what it calls light is a bit that is 1: dark.
    bits = outcome.light(f"--chips tlc6c598*2 --latch {pin}")
    for mark in *ENDINGS, "closed":
        assert bits.at(mark) == [1] * 16, mark
    on = {tuple(n for n, bit in enumerate(state) if bit == 0) for state in bits.states}
    assert on == {(), (*range(7), 8), (*range(7), 9)}

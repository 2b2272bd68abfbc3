"""However a scan ends, the chain is dark, even if zero bytes would light it."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from tests.active_low import DARK, scanned_digits
from tests.running import eventually
from tests.support import ROOT, masks, probed

LATCHES = pytest.mark.parametrize("latch", ["cs", "GPIO25"])

# The real scan process and its watchdog, with one plain file for SPI and another for the latch.
HOST = """
import os, sys
import ledchain
from ledchain.boards.linux.scan_process.parent import ScanProcess
from ledchain.boards.linux.scan_process.port import PinHandles
from ledchain.boards.virtual.null import NullBoard

def scanner(board, chain, wake):
    spi = os.open("spi", os.O_WRONLY | os.O_CREAT | os.O_APPEND)
    latch = os.open("latch", os.O_WRONLY | os.O_CREAT)
    pulse = [(latch, False, b"1"), (latch, False, b"0")]
    handles = PinHandles(spi, chain.clock_hz, 4096, pulse, [], [], [], pulse[1:])
    return ScanProcess(chain.name, lambda: handles, [], wake)

NullBoard.scanner = scanner
with ledchain.open("panel.toml", board="null", socket=False) as panel:
    panel.step(0)
    print("scanning", flush=True)
    sys.stdin.read()
"""


@LATCHES
def test_closing_on_the_simulator(save, tmp_path, latch):
    with probed(save(scanned_digits(tmp_path, latch))) as (panel, probe):
        assert not probe.light().any()
        panel.step(0)
        assert masks(panel) == [0x7F, 0x7F]
    assert not probe.light().any()


@LATCHES
def test_the_players_own_ending_on_the_simulator(save, tmp_path, latch):
    with probed(save(scanned_digits(tmp_path, latch))) as (panel, probe):
        panel.step(0)
        (scanner,) = probe._scanners.values()
        probe.inject_noise()
        assert probe.light().any()
        scanner._player.darken()
        assert not probe.light().any()


@pytest.mark.parametrize(
    ("whom", "number"),
    [
        ("parent", signal.SIGKILL),
        ("parent", signal.SIGTERM),
        ("parent", signal.SIGINT),  # which closes the panel
        ("scanner", signal.SIGKILL),
        ("scanner", signal.SIGTERM),
        ("scanner", signal.SIGSTOP),
    ],
)
def test_the_real_process_ends_with_the_dark_frame(save, tmp_path, whom, number):
    save(scanned_digits(tmp_path, "GPIO25"))
    spi = tmp_path / "spi"
    with subprocess.Popen(
        [sys.executable, "-c", HOST],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as parent:
        assert parent.stdout.readline() == b"scanning\n"
        scanner = int(Path(f"/proc/{parent.pid}/task/{parent.pid}/children").read_text())
        os.kill(parent.pid if whom == "parent" else scanner, number)
        try:
            # A scan has single dark frames. Only an ending can put one after another.
            eventually(lambda: has_ended(scanner) or spi.read_bytes().endswith(3 * DARK))
            eventually(lambda: spi.read_bytes().endswith(DARK))
        finally:
            if number == signal.SIGSTOP:
                os.kill(scanner, signal.SIGCONT)
    eventually(lambda: has_ended(scanner))
    sent = spi.read_bytes()
    frames = [sent[start : start + 2] for start in range(0, len(sent), 2)]
    # The far chip comes first, with one common on. The near one has all but the dot.
    assert set(frames) == {b"\xfe\x80", b"\xfd\x80", DARK}
    assert frames[-1] == DARK


def has_ended(pid):
    with suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    return True

"""Measuring a chain by sending a marker through it, and back into MISO."""

from typing import Any

import numpy as np

from ledchain.core.driver.packing import bits_per_chip, chain_bits
from ledchain.core.driver.wire import protocol_for
from ledchain.core.hardware.board import Board
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.util.messages import join_words, pluralize

_MARKER = bytes.fromhex("ff a5 3c 81 5a c3 09 01")
_SLOW_HZ = 100_000


def measure_length(board: Board, chain: ChainSpec) -> dict[str, Any]:
    """Compare a chain's length in bits with what its file says. Blank the chain first."""
    expected = chain_bits(chain)
    measured, heard = _measure(board, chain, chain.clock_hz)
    if measured == expected:
        fault = None
    elif set(heard) in ({0}, {255}):
        fault = (
            f"nothing comes back: MISO is stuck {'high' if heard[0] else 'low'}. Check the power, "
            "the clock, CLR, each link from a serial output to the next input, and the one to MISO"
        )
    elif chain.clock_hz > _SLOW_HZ and _measure(board, chain, _SLOW_HZ)[0] == expected:
        fault = f"it works at {_SLOW_HZ} Hz, but not at {chain.clock_hz}. Lower clock_hz"
    elif measured is None:
        fault = "what comes back is garbled. Check the grounds, the logic levels and the clock"
    else:
        fault = f"it is {measured:,} bits long, and should be {expected:,}: "
        fault += _explain(chain, measured, expected)
    return {"expected_bits": expected, "measured_bits": measured, "fault": fault}


def _measure(board: Board, chain: ChainSpec, clock_hz: int) -> tuple[int | None, bytes]:
    """By how many bits what comes back lags, or None if it is garbled; and what came back."""
    # Enough to push the marker out of a chain that is a good deal longer than it should be.
    zeros = bytes(min(chain_bits(chain) // 4 + 128, chain_bits(chain) // 8 + 1024))
    # Each transfer ends with the dark picture, since a chip select may latch it.
    unused = np.zeros(chain.span.stop, np.bool_)
    flush = zeros + b"".join(protocol_for(chain, unused).dark())
    board.exchange(chain.spi, clock_hz, flush)
    heard = board.exchange(chain.spi, clock_hz, _MARKER + flush)
    lag = _bits_of(heard).find(_bits_of(_MARKER))
    sent = _bits_of(flush + _MARKER + flush)
    is_whole = lag >= 0 and sent.startswith(_bits_of(heard), 8 * len(flush) - lag)
    return lag if is_whole else None, heard


def _bits_of(data: bytes) -> str:
    return "".join(f"{byte:08b}" for byte in data)


def _explain(chain: ChainSpec, measured: int, expected: int) -> str:
    if measured == 0:
        return "MOSI comes straight back to MISO, through no chip"
    if chain.has_setup_frame and measured == chain_bits(chain, setup=True):
        pins = [name.upper() for name, need in chain.controls.items() if need.setup is not None]
        return f"that is its length at set-up, so check the wire to {join_words(pins)}"
    difference = abs(expected - measured)
    lengths = {chip.type: bits_per_chip(chip.output, setup=False) for chip in chain.chips}
    guesses = []
    for kind, length in sorted(lengths.items(), key=lambda item: -item[1]):
        chips = [chip for chip in chain.chips if chip.type == kind]
        count, rest = divmod(difference, length)
        if not rest and (measured > expected or count <= sum(chip.count for chip in chips)):
            names = join_words((chip.name for chip in chips), "or")
            guesses.append(f"{pluralize(count, kind.upper())} ({names})")
    gap = f"{pluralize(difference, 'bit')} {'short' if measured < expected else 'too many'}"
    if not guesses:
        return f"{gap}. Check the chips' types, and the clock for ringing or a hold-time race"
    if measured < expected:
        return f"{gap}, so {join_words(guesses, 'or')} is missing or bypassed. Check count too"
    return f"{gap}, so the file lacks {join_words(guesses, 'or')}"

"""Help for the tests of a plugin. Every check raises AssertionError, and needs no test runner."""

from ledchain.testing.bench import Bench
from ledchain.testing.effect_contract import check_effect
from ledchain.testing.output_contract import check_output, wire_bits
from ledchain.testing.pictures import assert_picture

__all__ = ["Bench", "assert_picture", "check_effect", "check_output", "wire_bits"]

"""What can be wrong with a simulated board."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Faults:
    """A simulated board's faults. Chips go by name, so that the faults outlive a reload."""

    open: frozenset[tuple[str, int]] = frozenset()
    """The chip and the channel of each LED that is open."""
    missing: tuple[str, ...] = ()
    """For each chip that is bypassed, the entry whose last chip it is."""
    thermal: frozenset[str] = frozenset()
    """The entries that have shut down."""
    stuck: bool | None = None
    """The level at which MISO is stuck."""


SOUND = Faults()

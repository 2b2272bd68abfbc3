"""What a scanned chain is sent, over and over. The scan process imports this, so it is light."""

from typing import NamedTuple

DEAD_SECONDS = 50e-6
"""No row is selected for this long between two, so that the last one's switch can turn off."""

SELECT_SECONDS = 10e-6
"""Linux holds a chip select high for this long between two transfers."""


class Schedule(NamedTuple):
    """One whole scan. It has a slot for each row, and each slot has the same steps."""

    frames: list[bytes]
    """What to latch at each step of each slot. A slot's last frame selects no row."""
    steps: list[float]
    """The seconds for which each frame of a slot stays latched."""
    setup: bytes
    """The set-up frame, if the chain has one."""
    setup_id: int
    """It changes when a set-up register does, which needs a dark moment."""
    refreshes: int
    """It goes up when the set-up frame is to be sent again."""

    @property
    def period(self) -> float:
        return sum(self.steps) * len(self.frames) / len(self.steps)

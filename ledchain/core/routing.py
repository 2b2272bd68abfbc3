"""For each channel: where its level comes from, and what scales it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ledchain.core.display import NOT_FITTED, Display
from ledchain.core.hardware import ChainSpec


class Routing:
    """Index maps from the displays' frames, laid end to end in one array, to the channels."""

    def __init__(self, chains: Sequence[ChainSpec], displays: Sequence[Display]) -> None:
        count = max((chip.span.stop for chain in chains for chip in chain.chips), default=0)
        ends = np.cumsum([0, *(display.channels.size for display in displays)]).tolist()
        self.frames = [slice(start, stop) for start, stop in pairwise(ends)]
        """Each display's part of the array of levels."""
        self.level_count: int = ends[-1] + 1
        """The last level stays 0, for the channels that no display uses."""
        self.source = np.full(count, ends[-1], np.intp)
        """The place of each channel's level."""
        self.display = np.zeros(count, np.intp)
        """The number of each channel's display."""
        self.gain = np.zeros(count)
        self.used = np.zeros(count, np.bool_)
        self.led = np.ones(count, np.bool_)
        for number, (display, frame) in enumerate(zip(displays, self.frames, strict=True)):
            wired = np.flatnonzero(display.channels != NOT_FITTED)
            channels = display.channels.ravel()[wired]
            self.source[channels] = frame.start + wired
            self.display[channels] = number
            self.gain[channels] = display.gain.ravel()[wired]
            self.used[channels] = True
            self.led[channels] = display.led

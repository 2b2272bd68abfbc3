"""For each channel: where its level comes from, and what scales it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ledchain.core.graphics.display import NOT_FITTED, Display
from ledchain.core.hardware.chain_spec import ChainSpec


class Routing:
    """Index maps from the displays' frames, laid end to end in one array, to the channels."""

    def __init__(self, chains: Sequence[ChainSpec], displays: Sequence[Display]) -> None:
        count = max((chip.span.stop for chain in chains for chip in chain.chips), default=0)
        ends = np.cumsum([0, *(display.channels.size for display in displays)]).tolist()
        self.displays = displays
        self.frames = [slice(start, stop) for start, stop in pairwise(ends)]
        """Each display's part of the array of levels."""
        self.level_count: int = ends[-1] + 1
        """The last level stays 0, for the channels that no display uses."""
        self.source = np.full(count, ends[-1], np.intp)
        """The place of each channel's level. Those of a scanned display are in `SlotRouting`."""
        self.display = np.zeros(count, np.intp)
        """The number of each channel's display."""
        self.gain = np.zeros(count)
        self.used = np.zeros(count, np.bool_)
        self.led = np.ones(count, np.bool_)

        for number, (display, frame) in enumerate(zip(displays, self.frames, strict=True)):
            channels = display.wired_channels
            self.display[channels] = number
            self.used[channels] = True
            self.led[channels] = display.led
            if not display.commons:
                wired = np.flatnonzero(display.channels != NOT_FITTED)
                self.source[channels] = frame.start + wired
                self.gain[channels] = display.gain.ravel()[wired]


class SlotRouting:
    """The same for the channels of one scanned chain, with a row for each slot."""

    def __init__(self, routing: Routing, span: slice, slots: int) -> None:
        self.first: int = span.start
        self.source = np.tile(routing.source[span], (slots, 1))
        self.gain = np.tile(routing.gain[span], (slots, 1))
        self.led = routing.led[span]
        self.scanned = np.zeros(self.led.size, np.bool_)
        """True for the channels that rows take turns on."""
        self.resting = np.zeros(self.led.size, np.bool_)
        """True for the commons that are on while they aren't selected."""
        self.selecting = np.zeros(self.source.shape, np.bool_)
        """True for the commons that are on in a slot."""
        for display, frame in zip(routing.displays, routing.frames, strict=True):
            wired = display.wired_channels
            if display.commons and wired.size and span.start <= wired[0] < span.stop:
                self._add(display, frame.start, slots)

    def _add(self, display: Display, first_level: int, slots: int) -> None:
        """A display with fewer rows than slots is scanned as many whole times as fit."""
        assert display.commons
        commons, rows, inverted = display.commons
        leds = np.flatnonzero(display.channels != NOT_FITTED)
        channels = display.channels.ravel()[leds] - self.first
        fitted = np.flatnonzero(commons != NOT_FITTED)
        own = commons[fitted] - self.first
        self.scanned[channels] = True
        self.resting[own] = self.selecting[:, own] = inverted
        for start in range(0, slots - commons.size + 1, commons.size):
            self.source[start + rows.ravel()[leds], channels] = first_level + leds
            self.gain[start + rows.ravel()[leds], channels] = display.gain.ravel()[leds]
            self.selecting[start + fitted, own] = not inverted

"""Working out currents and heat, with every LED lit at full brightness. NaN is unknown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ledchain.core.driver.quantize import Floats
from ledchain.core.graphics.display import NOT_FITTED, Display
from ledchain.core.hardware.chain_spec import ChainSpec, ChipSpec
from ledchain.core.hardware.ratings import Ratings

_LED_KEYS = ("supply_volts", "forward_volts", "series_ohms")
_ROOM_CELSIUS = 25.0


@dataclass(frozen=True, eq=False)
class ChipLoad:
    """The load on one entry of a chain's chips. The arrays have a number for each channel."""

    chip: ChipSpec
    ratings: Ratings
    conditions: Mapping[str, float]
    supply_volts: Floats
    set_amps: Floats
    """The current while a channel is fully on."""
    duty: Floats
    """The largest share of time that a channel is on. 0 for a common."""
    peak_amps: Floats
    """The most that a channel carries, given its gain."""
    output_volts: Floats
    """The voltage across an output that is on."""

    @property
    def ambient(self) -> float:
        return self.conditions.get("ambient_celsius", _ROOM_CELSIUS)

    @property
    def mean_amps(self) -> Floats:
        return np.where(self.duty > 0, self.peak_amps * self.duty, 0.0)

    @property
    def watts(self) -> Floats:
        """The heat in each of the entry's chips."""
        outputs = np.where(self.duty > 0, self.mean_amps * np.maximum(self.output_volts, 0), 0.0)
        vcc = self.conditions.get("vcc_volts", 5.0)
        return np.asarray(outputs.reshape(self.chip.count, -1).sum(1) + vcc * self.ratings.vcc_amps)

    @property
    def max_watts(self) -> float:
        ratings = self.ratings
        if ratings.max_watts is None:
            return np.nan
        return max(ratings.max_watts - ratings.watts_per_degree * max(self.ambient - 25, 0), 0)


def work_out_loads(
    chains: Sequence[ChainSpec], displays: Sequence[Display], panel: Mapping[str, float]
) -> list[ChipLoad]:
    chips = [chip for chain in chains for chip in chain.chips]
    count = chips[-1].span.stop if chips else 0
    values = {key: np.full(count, np.nan) for key in _LED_KEYS}
    slots = np.ones(count)
    for chain in chains:
        for chip in chain.chips:
            slots[chip.span] = max(chain.scan.rows, 1) if chain.scan else 1
            for key in _LED_KEYS:
                values[key][chip.span] = {**panel, **chip.electrical}.get(key, np.nan)
    duty = np.zeros(count)
    gain = np.zeros(count)
    for display in displays:
        wired = display.channels != NOT_FITTED
        channels = display.channels[wired]
        np.maximum.at(gain, channels, display.gain[wired])
        turns = slots[channels] // (display.commons.channels.size if display.commons else 1)
        np.add.at(duty, channels, turns / slots[channels])
        for key, own in display.electrical.items():
            given = ~np.isnan(own[wired])
            values[key][channels[given]] = own[wired][given]
    graded = {c for chain in chains for c in chain.chips if chain.scan and chain.scan.grey_bits > 1}
    return [
        _load(
            chip,
            {**panel, **chip.electrical},
            [values[key][chip.span] for key in _LED_KEYS],
            duty[chip.span] * (gain[chip.span] if chip in graded and not chip.has_levels else 1),
            gain[chip.span],
        )
        for chip in chips
    ]


def _load(
    chip: ChipSpec, conditions: Mapping[str, float], leds: list[Floats], duty: Floats, gain: Floats
) -> ChipLoad:
    ratings = chip.output.ratings()
    supply, forward, ohms = leds
    if ratings.constant_current:
        amps = np.full(chip.size, ratings.set_amps or np.nan)
        peak = amps * gain if chip.has_levels else amps
        volts = supply - forward - np.where(ohms > 0, ohms * peak, 0.0)
    else:
        at_5_volts, at_3_volts = ratings.on_ohms
        on_ohms = at_3_volts if conditions.get("vcc_volts", 0) < 4.5 else at_5_volts
        # The datasheets' sum leaves the output's own resistance out, which errs on the safe side.
        amps = np.maximum(supply - forward, 0) / np.maximum(ohms, 1.0)
        peak = amps
        volts = amps * on_ohms
    return ChipLoad(chip, ratings, conditions, supply, amps, duty * (gain > 0), peak, volts)

"""Warnings about a brightness or a gain that the wiring can't give."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ledchain.config.channels import ChannelBook
from ledchain.config.displays import place_of
from ledchain.config.report import Report
from ledchain.config.trial import starting_values
from ledchain.core.canvas import canvas_for
from ledchain.core.display import Display
from ledchain.core.effect import BaseEffect, DimmingEffect
from ledchain.core.errors import Location
from ledchain.core.expressions.compiler import Declared
from ledchain.core.expressions.terms import Term
from ledchain.core.hardware import ChipSpec
from ledchain.core.layer import LayerSpec
from ledchain.core.messages import listed
from ledchain.core.options import create
from ledchain.core.spec import PanelSpec
from ledchain.core.timing import NEVER

_USE_PWM = 'Wire blank to a PWM channel, as in blank = "pwmchip0:0"'
_VISIBLE_SHIFT = 1.1  # one colour a tenth too strong against another


@dataclass(frozen=True)
class _Demand:
    """Something in the file that asks for a brightness between 0 and 1."""

    where: Location
    displays: tuple[str, ...]
    """Empty for the whole panel."""
    steady: float | None
    """The brightness that results, where that is known."""


def check_brightness(
    spec: PanelSpec,
    declared: Declared,
    layers: Mapping[Location, LayerSpec],
    book: ChannelBook,
    report: Report,
) -> None:
    chips = {display: book.chips_with(display.wired_channels) for display in spec.displays}
    for display, own in chips.items():
        for chip in own:
            gain = display.gain[_on_chip(display, chip)]
            if not chip.has_levels and ((gain > 0) & (gain < 1)).any():
                report.warn(
                    (*place_of(display), "gain"),
                    f"{chip.name} is a {chip.type.upper()}, whose channels are on or off, so gain "
                    "does nothing there. Set the LEDs' current with resistors",
                )
    for demand in _demands(spec.brightness, declared, layers):
        for message in _shortfalls(demand, spec, chips):
            report.warn(demand.where, message)


def _demands(
    brightness: Term, declared: Declared, layers: Mapping[Location, LayerSpec]
) -> Iterator[_Demand]:
    value = brightness.evaluate(starting_values(declared))
    base = float(min(max(value, 0), 1)) if isinstance(value, int | float) else 1.0
    if 0 < base < 1 or (not brightness.constant and float in brightness.types):
        yield _Demand(("panel", "brightness"), (), base)
    for where, layer in layers.items():
        if issubclass(layer.effect, DimmingEffect):
            factor = _steady_factor(layer, layer.effect)
            if factor is None or 0 < factor < 1:
                yield _Demand(where, layer.displays, factor and factor * base)


def _steady_factor(layer: LayerSpec, cls: type[DimmingEffect]) -> float | None:
    if layer.live or cls.next_change is BaseEffect.next_change:
        return None
    try:
        effect = create(cls, copy.deepcopy(layer.fixed))
        effect.start(canvas_for(None))
        factor = float(effect.brightness(0.0))
        return factor if effect.next_change(0.0) == NEVER else None
    except Exception:  # the running panel reports this
        return None


def _shortfalls(
    demand: _Demand, spec: PanelSpec, chips: Mapping[Display, list[ChipSpec]]
) -> Iterator[str]:
    named = [each for each in spec.displays if not demand.displays or each.name in demand.displays]
    dimmed = [display for display in named if display.led]
    if demand.displays and (relays := [each.name for each in named if not each.led]):
        yield f"{listed(relays)} has led = false, so it is never dimmed"
    used = list(dict.fromkeys(chip for display in dimmed for chip in chips[display]))
    if stuck := [chip.name for chip in used if not chip.dimming]:
        yield (
            f"{listed(stuck)} can't be dimmed, having no PWM and no dot correction: "
            f"the LEDs stay at full brightness until it is 0. {_USE_PWM}"
        )
    switched = {c.blank.key for c in used if c.blank and c.dimming == "pwm" and not c.has_levels}
    others = set(spec.displays) - set(named)
    if sharers := [
        display.name
        for display in spec.displays
        if display in others and any(c.blank and c.blank.key in switched for c in chips[display])
    ]:
        yield (
            f"{listed(demand.displays)} can't be dimmed apart from {listed(sharers)}: on/off "
            "channels follow the brightest display on their PWM channel. Dim them together, "
            "or give the chips a PWM channel of their own"
        )
    if demand.steady:
        light = demand.steady**spec.gamma
        yield from _too_dim_for_pwm(demand.steady, light, spec, set(used))
        for display in dimmed:
            if any(_loses_balance(display, chip, light) for chip in chips[display]):
                yield (
                    f"at a brightness of {demand.steady:.3g}, dot correction has too few steps "
                    f"left for {display.name}'s gain, so its colour shifts. {_USE_PWM}"
                )


def _too_dim_for_pwm(
    brightness: float, light: float, spec: PanelSpec, used: set[ChipSpec]
) -> Iterator[str]:
    for chain in spec.chains:
        times = [c.output.switching_ns for c in chain.chips if c in used and c.dimming == "pwm"]
        least = min(max(times, default=0) / chain.pwm_period_ns, 1)
        if light < least:
            yield (
                f"at {chain.pwm_hz:g} Hz, a brightness of {brightness:.3g} needs shorter pulses "
                f"than chain {chain.name} can switch, so it gets {least ** (1 / spec.gamma):.3g}. "
                "Lower pwm_hz, or lower the LEDs' current"
            )


def _on_chip(display: Display, chip: ChipSpec) -> NDArray[np.bool_]:
    return np.asarray((display.channels >= chip.first) & (display.channels < chip.span.stop))


def _loses_balance(display: Display, chip: ChipSpec, light: float) -> bool:
    gains = display.gain[_on_chip(display, chip)]
    gains = gains[gains > 0]
    if chip.dimming != "dc" or not gains.size or light == 1:
        return False
    steps = (1 << chip.output.bits_per_channel) - 1
    strength = np.maximum(np.floor(steps * light * gains + 0.5), 1) / gains
    return bool(strength.max() > _VISIBLE_SHIFT * strength.min())

"""A layer at work on one display: its condition, its options, its clock and its faults."""

import copy
import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from ledchain.core.canvas import Canvas
from ledchain.core.display import Area
from ledchain.core.effect import BaseEffect, DimmingEffect, Effect
from ledchain.core.errors import Invalid
from ledchain.core.expressions.terms import Pace, Term
from ledchain.core.frames import Frame, conform
from ledchain.core.messages import describe, shown
from ledchain.core.options import create, options_of
from ledchain.core.timing import NEVER, SLACK, next_tick, ticks
from ledchain.core.variables import Variables

log = logging.getLogger("ledchain")

_RETRY_SECONDS = 1.0
_LOG_SECONDS = 60.0

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class LayerSpec:
    label: str
    """How messages name the layer."""
    effect: type[BaseEffect]
    displays: tuple[str, ...]
    fixed: dict[str, Any]
    """Checked options, by attribute."""
    live: Mapping[str, Term]
    """Options that follow variables or the time, by key."""
    when: Term | None
    area: Area | None
    blink: float

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(name for term in self._terms for name in term.names)

    @cached_property
    def pace(self) -> Pace:
        return max((term.pace for term in self._terms), default=Pace.STILL)

    @property
    def _terms(self) -> list[Term]:
        return [*self.live.values(), *([self.when] if self.when else [])]

    def convert(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Check the values of live options, and return them by attribute."""
        options, values = options_of(self.effect), {}
        for key, value in given.items():
            try:
                values[options[key].attribute] = options[key].convert(value)
            except Invalid as error:
                raise Invalid(f"{key}: {error}") from None
        return values


class FaultLog:
    """Logs the faults of one layer, on whichever displays, at most once a minute."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._logged_at = -math.inf

    def report(self, error: Exception, t: float) -> None:
        if abs(t - self._logged_at) >= _LOG_SECONDS:
            self._logged_at = t
            reason = str(error) if isinstance(error, Invalid) else describe(error)
            log.error("%s is hidden: %s", self._label, reason)


class Layer(Generic[Result]):
    """Whatever goes wrong in the effect costs this layer alone."""

    def __init__(self, spec: LayerSpec, canvas: Canvas, dark: Result, faults: FaultLog) -> None:
        self.spec = spec
        self.on = False
        self.due = NEVER
        """When `result` must next be called, if nothing else changes."""
        self._canvas = canvas
        self._dark = dark
        self._faults = faults
        self._effect: Any = None
        self._given: dict[str, object] | None = None
        self._values: dict[str, Any] = {}
        self._since = 0.0
        self._started = False
        self._failed_at = -math.inf

    def update(self, variables: Variables, t: float, first: bool) -> bool:
        """Work out the condition and the options. Return whether anything has changed."""
        spec = self.spec
        given = None
        if not spec.when or spec.when.evaluate(variables):
            given = {key: term.evaluate(variables) for key, term in spec.live.items()}
            if None in given.values():
                given = None
        if given == self._given:
            return False
        self._given, was_on, self.on = given, self.on, False
        if given is None:
            return was_on
        try:
            self._values = spec.convert(given)
            self.on = True
            if not was_on:
                self._since, self._started = 0.0 if first else t, False
            if self._effect is not None:
                for attribute, value in self._values.items():
                    setattr(self._effect, attribute, value)
            self._failed_at = -math.inf
            self._start()
        except Exception as error:
            self._fail(error, t)
        return True

    def result(self, t: float) -> Result | None:
        """What the effect gives at panel time `t`, or None while it is failing."""
        if self._failed_at <= t < self._failed_at + _RETRY_SECONDS - SLACK:
            return None
        own_t = t - self._since if t > self._since else 0.0
        try:
            if not self._started:
                self._start()
            result = self._call(own_t)
            change = self._effect.next_change(own_t)
            self.due = self._since + change if change > own_t else t
        except Exception as error:
            self._fail(error, t)
            return None
        if halves := 2 * self.spec.blink:
            self.due = min(self.due, next_tick(t, halves))
            if ticks(t, halves) % 2:
                return self._dark
        return result

    def _call(self, t: float) -> Result:
        raise NotImplementedError

    def _start(self) -> None:
        if self._effect is None:
            self._effect = create(self.spec.effect, copy.deepcopy(self.spec.fixed) | self._values)
        if not self._started:
            self._effect.start(self._canvas)
            self._started = True

    def _fail(self, error: Exception, t: float) -> None:
        self._failed_at, self.due = t, t + _RETRY_SECONDS
        self._faults.report(error, t)


class DrawingLayer(Layer[Frame]):
    _effect: Effect

    def _call(self, t: float) -> Frame:
        return conform(self._effect.draw(self._canvas, t), self._dark.shape)


class DimmingLayer(Layer[float]):
    _effect: DimmingEffect

    def _call(self, t: float) -> float:
        factor = float(self._effect.brightness(t))
        if math.isnan(factor):
            raise Invalid(f"brightness() gave {shown(factor)}, but should give 0 to 1")
        return min(max(factor, 0.0), 1.0)

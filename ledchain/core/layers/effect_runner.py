"""An effect at work on one display. Whatever goes wrong in it costs this layer alone."""

import copy
import math
from typing import Any, Generic, TypeVar

import numpy as np

from ledchain.core.graphics.canvas import Canvas
from ledchain.core.graphics.effect import DimmingEffect, Effect
from ledchain.core.graphics.frames import Frame, conform
from ledchain.core.layers.state import LayerState
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.options import create
from ledchain.core.util.plugin_faults import is_plugin_fault
from ledchain.core.util.timing import NEVER, SLACK

_RETRY_SECONDS = 1.0
_UINT8 = np.dtype(np.uint8)

Result = TypeVar("Result")


class EffectRunner(Generic[Result]):
    def __init__(self, cue: LayerState, canvas: Canvas) -> None:
        self.cue = cue
        self.canvas = canvas
        self.due = NEVER
        """When `result` must next be called, if nothing else changes."""
        self._effect: Any = None
        self._values: dict[str, Any] | None = None
        self._started = False
        self._failed_at = -math.inf
        self._reason = ""
        self._since = 0.0

    def error(self, t: float) -> str | None:
        """Why it is failing at the time of the last frame."""
        return self._reason if self.cue.on and t < self._failed_at + _RETRY_SECONDS else None

    def follow(self, t: float, came_on: bool) -> None:
        """Take up the cue's options, and start afresh if it has just come on."""
        values = self.cue.values
        if self.cue.on and (came_on or values is not self._values):
            self._failed_at = -math.inf
            try:
                if self._started and not came_on:
                    effect = self._effect
                    self._values = values
                    for attribute in values:
                        setattr(effect, attribute, values[attribute])
                    effect.options_changed(self.canvas, t - self._since if t > self._since else 0.0)
                else:
                    self._started = False
                    self._start()
            except BaseException as error:
                self._fail(error, t)

    def follow_clock(self) -> None:
        """The wall clock has stepped."""
        if self._started and self._since != self.cue.since:
            self._started = False

    def result(self, t: float) -> Result | None:
        """What the effect gives at panel time `t`, or None while it is failing."""
        if self._failed_at <= t < self._failed_at + _RETRY_SECONDS - SLACK:
            return None
        try:
            if not self._started:
                self._start()
            since = self._since
            own_t = t - since if t > since else 0.0
            result = self._call(own_t)
            change = self._effect.next_change(own_t)
            self.due = since + change if change > own_t else t
        except BaseException as error:
            self._fail(error, t)
            return None
        return result

    def _call(self, t: float) -> Result:
        raise NotImplementedError

    def _start(self) -> None:
        settings = self.cue.spec.effect
        self._values = self.cue.values
        if self._effect is None:
            self._effect = create(settings.cls, copy.deepcopy(settings.fixed) | self._values)
        else:
            for attribute, value in self._values.items():
                setattr(self._effect, attribute, value)
        cue = self.cue
        by_clock = cue.runs_by_clock and not self._effect.plays_once()
        self._since = cue.origin if by_clock else cue.since
        self._effect.start(self.canvas)
        self._started = True

    def _fail(self, error: BaseException, t: float) -> None:
        if not is_plugin_fault(error):
            raise error
        self._failed_at = t
        self.due = t + _RETRY_SECONDS
        self._reason = self.cue.report(error, t)


class DrawingRunner(EffectRunner[Frame]):
    _effect: Effect

    def __init__(self, cue: LayerState, canvas: Canvas) -> None:
        super().__init__(cue, canvas)
        self._shape = (canvas.height, canvas.width, *[3] * canvas.color)

    def _call(self, t: float) -> Frame:
        drawn = self._effect.draw(self.canvas, t)
        if type(drawn) is np.ndarray and drawn.shape == self._shape and drawn.dtype is _UINT8:
            return drawn
        return conform(drawn, self._shape)


class DimmingRunner(EffectRunner[float]):
    _effect: DimmingEffect

    def _call(self, t: float) -> float:
        factor = float(self._effect.brightness(t))
        if math.isnan(factor):
            raise InvalidValue("brightness() gave nan, but should give 0 to 1")
        return min(max(factor, 0.0), 1.0)

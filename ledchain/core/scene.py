"""From variables and time to a frame and a brightness for each display."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledchain.core.canvas import canvas_for
from ledchain.core.display import Display
from ledchain.core.effect import DimmingEffect
from ledchain.core.expressions.terms import Pace
from ledchain.core.layer import DimmingLayer, DrawingLayer, FaultLog, Layer, LayerSpec
from ledchain.core.routing import Routing
from ledchain.core.spec import PanelSpec
from ledchain.core.stack import Stack
from ledchain.core.timing import AT_ONCE, NEVER, SLACK
from ledchain.core.variables import Variables

_WHOLE_PANEL = slice(None)


class _Dimmers:
    """The panel's brightness and the layers that scale it."""

    def __init__(self, display_count: int) -> None:
        self.base = 1.0
        self.layers: list[tuple[DimmingLayer, int | slice]] = []
        self.brightness = np.full(display_count, np.nan)
        self.due = AT_ONCE

    def work_out(self, t: float) -> bool:
        """Return whether any display's brightness has changed."""
        brightness = np.full(self.brightness.size, self.base)
        self.due = NEVER
        for layer, displays in self.layers:
            if layer.on:
                if (factor := layer.result(t)) is not None:
                    brightness[displays] *= factor
                self.due = min(layer.due, self.due)
        before, self.brightness = self.brightness, brightness
        return not np.array_equal(before, brightness)


_Member = tuple[Layer[Any], Stack | _Dimmers]


class Scene:
    """Redoes only what a variable, the clock or an effect's `next_change` calls for."""

    def __init__(self, spec: PanelSpec, routing: Routing, variables: Variables) -> None:
        self.levels = np.zeros(routing.level_count, np.uint8)
        """Every display's frame, end to end."""
        self._brightness = spec.brightness
        self._variables = variables
        self._stacks = [
            Stack(self.levels[part].reshape(display.channels.shape))
            for display, part in zip(spec.displays, routing.frames, strict=True)
        ]
        self._dimmers = _Dimmers(len(spec.displays))
        self._members: list[_Member] = []
        numbers = {display.name: number for number, display in enumerate(spec.displays)}
        for index, layer in enumerate(spec.layers):
            self._add(layer, str(index), [numbers[name] for name in layer.displays], spec.displays)
        self._readers: dict[str, list[_Member]] = defaultdict(list)
        for member in self._members:
            for name in member[0].spec.names:
                self._readers[name].append(member)
        self._timed = [member for member in self._members if member[0].spec.pace]
        self._pace = max([spec.brightness.pace, *(layer.pace for layer in spec.layers)])
        self._t: float | None = None

    def _add(
        self, spec: LayerSpec, seed: str, numbers: list[int], displays: Sequence[Display]
    ) -> None:
        faults = FaultLog(spec.label)
        if issubclass(spec.effect, DimmingEffect):
            targets: list[tuple[Display | None, int | slice]] = [(displays[n], n) for n in numbers]
            for display, target in targets or [(None, _WHOLE_PANEL)]:
                dimmer = DimmingLayer(spec, canvas_for(display, None, seed), 0.0, faults)
                self._dimmers.layers.append((dimmer, target))
                self._members.append((dimmer, self._dimmers))
            return
        for number in numbers:
            stack, display = self._stacks[number], displays[number]
            part = stack.frame[display.window(spec.area)]
            canvas = canvas_for(display, spec.area, seed)
            layer = DrawingLayer(spec, canvas, np.broadcast_to(np.uint8(0), part.shape), faults)
            stack.put_on_top(layer, part)
            self._members.append((layer, stack))

    @property
    def brightness(self) -> NDArray[np.float64]:
        """One number for each display."""
        return self._dimmers.brightness

    def advance(self, t: float) -> tuple[bool, bool]:
        """Move to time `t`. Return whether the levels, and the brightness, may have changed."""
        changed = self._variables.advance(t)
        before, self._t = self._t, t
        if before is None or t < before:
            self._update(self._members, t, first=before is None)
            self._update_base()
            for stack in self._stacks:
                stack.due = AT_ONCE
            self._dimmers.due = AT_ONCE
        elif changed or self._pace:
            for name in changed:
                self._update(self._readers[name], t)
            self._update(self._timed, t)
            if self._brightness.pace or not self._brightness.names.isdisjoint(changed):
                self._update_base()
        soon = t + SLACK
        drawn = False
        for stack in self._stacks:
            if stack.due <= soon:
                stack.draw(t)
                drawn = True
        return drawn, self._dimmers.due <= soon and self._dimmers.work_out(t)

    def next_change(self, t: float) -> float:
        """After `advance(t)`: the earliest time at which anything changes by itself."""
        if self._pace is Pace.EACH_FRAME:
            return t
        times = [self._variables.next_expiry, self._dimmers.due]
        times += (stack.due for stack in self._stacks)
        if self._pace is Pace.EACH_SECOND:
            times.append(t + 1 - self._variables.now().microsecond / 1e6)
        return min(times)

    def _update(self, members: Sequence[_Member], t: float, first: bool = False) -> None:
        for layer, owner in members:
            if layer.update(self._variables, t, first):
                owner.due = AT_ONCE

    def _update_base(self) -> None:
        value = self._brightness.evaluate(self._variables)
        if isinstance(value, int | float):  # while it is unknown, the last value stands
            base = float(min(max(value, 0), 1))
            if base != self._dimmers.base:
                self._dimmers.base, self._dimmers.due = base, AT_ONCE

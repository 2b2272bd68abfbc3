"""From variables and time to a frame and a brightness for each display."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledchain.core.driver.routing import Routing
from ledchain.core.graphics.canvas import canvas_for
from ledchain.core.graphics.display import Display
from ledchain.core.graphics.effect import DimmingEffect
from ledchain.core.layers.brightness import Brightness
from ledchain.core.layers.compositor import Compositor
from ledchain.core.layers.effect_runner import DimmingRunner, DrawingRunner, EffectRunner
from ledchain.core.layers.playlist import Playlist
from ledchain.core.layers.spec import LayerSpec
from ledchain.core.layers.state import LayerState
from ledchain.core.layers.view import LayerView
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.timing import AT_ONCE, NEVER, SLACK
from ledchain.core.variables.expressions.terms import TimeDependence
from ledchain.core.variables.store import Variables

_CLOCK_STEP = 0.02  # seconds: any less is only the delay between reading two clocks
# The Unix time is too large for a float to count steps in, so a shared phase starts anew each year.
_PHASE_SECONDS = 365 * 86_400


class Scene:
    """Redoes only what a variable, the clock or an effect's `next_change` calls for."""

    def __init__(self, spec: PanelSpec, routing: Routing, variables: Variables) -> None:
        self.levels = np.zeros(routing.level_count, np.uint8)
        """Every display's frame, end to end."""
        self._variables = variables
        self._stacks = [
            Compositor(self.levels[part].reshape(display.channels.shape))
            for display, part in zip(spec.displays, routing.frames, strict=True)
        ]
        self.dimmers = Brightness(spec.brightness, len(spec.displays))
        self._cues = [LayerState(layer, variables) for layer in spec.layers]
        self._sheets: dict[LayerState, list[tuple[LayerView, Compositor]]] = defaultdict(list)
        self._layers: dict[LayerState, list[tuple[EffectRunner[Any], Compositor | Brightness]]] = (
            defaultdict(list)
        )
        self._readers: dict[str, list[LayerState]] = defaultdict(list)
        in_playlist: dict[str, list[LayerState]] = defaultdict(list)
        numbered = {display.name: (number, display) for number, display in enumerate(spec.displays)}
        for index, cue in enumerate(self._cues):
            self._place(cue, str(index), numbered)
            for name in cue.spec.names:
                self._readers[name].append(cue)
            if cue.spec.playlist is not None:
                in_playlist[cue.spec.playlist].append(cue)
        self._playlists = [Playlist(cues) for cues in in_playlist.values()]
        self._timed = [cue for cue in self._cues if cue.spec.time_dependence]
        self._triggered = [cue for cue in self._cues if cue.spec.trigger]
        self._pace = max(
            [spec.brightness.time_dependence, *(layer.time_dependence for layer in spec.layers)]
        )
        terms = [spec.brightness, *(term for layer in spec.layers for term in layer.terms)]
        self._alarms = {alarm for term in terms for alarm in term.age_thresholds}
        self._cues_due = NEVER  # the next end of a turn or of a triggered pattern
        self._t: float | None = None
        self._unix_start: float | None = None
        self._origin = 0.0

    def take_over(self, old: "Scene") -> None:
        """At a reload: each layer that is still there carries on where it was."""
        self.dimmers.base = old.dimmers.base
        self.dimmers.master = old.dimmers.master
        if old._t is not None:
            before: dict[object, list[LayerState]] = defaultdict(list)
            for cue in reversed(old._cues):
                before[cue.spec.keys.role].append(cue)
            for cue in self._cues:
                alike = before[cue.spec.keys.role]
                cue.take_over(alike.pop() if alike else None)
            for playlist in self._playlists:
                playlist.resume()
        if old._unix_start is not None:
            self.set_clock(old._unix_start)

    def set_clock(self, unix_start: float) -> None:
        """Give the wall clock's time at the panel's 0, for the layers that share their phase."""
        origin = (unix_start + (self._t or 0.0)) // _PHASE_SECONDS * _PHASE_SECONDS - unix_start
        if self._unix_start is not None and abs(origin - self._origin) < _CLOCK_STEP:
            return
        self._unix_start = unix_start
        self._origin = origin
        self._cues_due = AT_ONCE
        for cue in self._cues:
            if cue.spec.shares_phase:
                cue.origin = origin
                for layer, _ in self._layers[cue]:
                    layer.follow_clock()
        self.dimmers.due = AT_ONCE
        for stack in self._stacks:
            stack.due = AT_ONCE

    def survey(self) -> Iterator[tuple[LayerSpec, list[str] | None, str | None]]:
        """Each layer, the displays that show it or None if it is out of sight, and its error."""
        for cue in self._cues:
            errors = [cue.error, *(each.error(self._t or 0.0) for each, _ in self._layers[cue])]
            error = next(filter(None, errors), None)
            pairs = zip(cue.spec.displays, self._sheets[cue], strict=False)
            names = [name for name, (sheet, stack) in pairs if sheet in stack.shown]
            dims = not self._sheets[cue] and cue.on and not error
            yield cue.spec, [*cue.spec.displays] if dims else names or None, error

    def _place(
        self, cue: LayerState, seed: str, numbered: Mapping[str, tuple[int, Display]]
    ) -> None:
        spec = cue.spec
        displays = [numbered[name] for name in spec.displays]
        if issubclass(spec.effect.cls, DimmingEffect):
            targets: list[tuple[int | slice, Display | None]] = [*displays] or [(slice(None), None)]
            for target, dimmed in targets:
                dimming = DimmingRunner(cue, canvas_for(dimmed, None, seed))
                self._layers[cue].append((dimming, self.dimmers))
                self.dimmers.layers.append((dimming, target))
            return
        for number, display in displays:
            stack = self._stacks[number]
            layer = DrawingRunner(cue, canvas_for(display, spec.area, seed, spec.files))
            self._layers[cue].append((layer, stack))
            self._sheets[cue].append((stack.put_on_top(layer, display.window(spec.area)), stack))

    @property
    def brightness(self) -> NDArray[np.float64]:
        """One number for each display."""
        return self.dimmers.brightness

    def advance(self, t: float) -> tuple[bool, bool]:
        """Move to time `t`. Return whether the levels, and the brightness, may have changed."""
        touched = self._variables.advance(t)
        dimmers = self.dimmers
        soon = t + SLACK
        before = self._t
        self._t = t
        if before is None or t < before:
            for cue in self._cues:
                cue.evaluate(t)
            self._settle(self._cues, t, first=before is None)
            dimmers.evaluate(self._variables)
        elif touched or self._pace or self._cues_due <= soon:
            self._follow(touched, t)
        drawn = False
        for stack in self._stacks:
            if stack.due <= soon:
                stack.draw(t)
                drawn = True
        return drawn, dimmers.due <= soon and dimmers.work_out(t)

    def _follow(self, touched: Collection[str], t: float) -> None:
        """Evaluate what reads these variables or the time."""
        readers = self._timed
        for name in touched:
            readers = readers + self._readers[name] if readers else self._readers[name]
        changed = []
        for cue in dict.fromkeys(readers) if len(readers) > 1 else readers:
            was_ready = cue.ready
            if not cue.evaluate(t):
                continue
            if was_ready and cue.ready and not cue.spec.trigger:  # only its options are new
                for layer, owner in self._layers[cue]:
                    layer.follow(t, False)
                    owner.due = AT_ONCE
            else:
                changed.append(cue)
        if changed or self._cues_due <= t + SLACK:
            self._settle(changed, t)
        term = self.dimmers.term
        if term.time_dependence or (term.names and not term.names.isdisjoint(touched)):
            self.dimmers.evaluate(self._variables)

    def next_change(self, t: float) -> float:
        """After `advance(t)`: the earliest time at which anything changes by itself."""
        if self._pace is TimeDependence.EACH_FRAME:
            return t
        times = [self._variables.next_expiry, self.dimmers.due, self._cues_due]
        times += (stack.due for stack in self._stacks)
        for name, age in self._alarms:
            if (left := age - self._variables.age(name)) >= 0:
                times.append(t + left)
        if self._pace is TimeDependence.EACH_SECOND:
            times.append(t + 1 - self._variables.now().microsecond / 1e6)
        return min(times)

    def _settle(self, changed: Iterable[LayerState], t: float, first: bool = False) -> None:
        cues = list(changed)
        for playlist in self._playlists:
            cues += playlist.advance(t, first)
        cues += [cue for cue in self._triggered if cue.ends <= t + SLACK]
        for cue in cues:
            came_on = cue.settle(t, first)
            for sheet, stack in self._sheets[cue]:
                sheet.came_on |= came_on and not first
                stack.alone = None
            for layer, owner in self._layers[cue]:
                layer.follow(t, came_on)
                owner.due = AT_ONCE
        self._cues_due = NEVER
        if self._playlists or self._triggered:
            ends = [cue.ends for cue in self._triggered]
            self._cues_due = min(ends + [playlist.due for playlist in self._playlists])

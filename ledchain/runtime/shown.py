"""Telling watchers when the visible layers or the displays' texts change."""

import json
from collections.abc import Callable

from ledchain.core.engine import Engine
from ledchain.core.layers.scene import Scene
from ledchain.core.variables.subscription import Change, Subscription
from ledchain.runtime.status import visible_layers

SHOWN = "what is shown"
"""The key of a change that holds a line of JSON. No variable can have this name."""


class ShownSubscription(Subscription):
    """A subscription that also gets what is shown, in order with the variables' changes."""

    def __init__(self, on_change: Callable[[], None], with_present_values: bool) -> None:
        super().__init__(on_change, with_present_values)
        self.last_line: str | None = None
        self._awaits_values = with_present_values

    def add(self, change: Change) -> None:
        self._awaits_values = False
        super().add(change)

    def show(self, line: str) -> None:
        if line != self.last_line and not self._awaits_values:
            self.last_line = line
            self.add({SHOWN: line})


def describe_shown(scene: Scene) -> str:
    shown = {"layers": visible_layers(scene.status), "text": scene.shown_texts()}
    return json.dumps({"shown": shown})


class ShownWatchers:
    """All such subscriptions of a panel. Any thread may append to `all`."""

    def __init__(self) -> None:
        self.all: list[ShownSubscription] = []

    def step(self, engine: Engine, t: float, epoch: float | None) -> None:
        """Step the engine, and tell of any difference that the frame makes."""
        subscriptions = self.all.copy()
        for each in subscriptions:
            if not each.is_open:
                self.all.remove(each)
            elif each.last_line is None and not each.with_present_values and engine.t is not None:
                each.last_line = describe_shown(engine.scene)
        engine.step(t, epoch)
        line = describe_shown(engine.scene)
        for each in subscriptions:
            each.show(line)

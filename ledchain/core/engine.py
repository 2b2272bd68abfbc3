"""The render step: from an instant in time to bytes on the board."""

from ledchain.core.driver.driver import Driver
from ledchain.core.driver.routing import Routing
from ledchain.core.layers.scene import Scene
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.timing import SLACK, ticks
from ledchain.core.variables.store import Variables


class Engine:
    def __init__(self, spec: PanelSpec, variables: Variables, old: "Engine | None" = None) -> None:
        """After a reload, it carries on from the `old` one."""
        self.routing = routing = Routing(spec.chains, spec.displays)
        self.variables = variables
        self.driver = Driver(spec.chains, routing, spec.gamma, spec.budget)
        self.scene = Scene(spec, routing, self.variables)
        if old:
            self.scene.take_over(old.scene)
        self.t: float | None = old.t if old else None
        """The time of the last step."""
        # Rounded down to whole frames, so that a resend is never later than `refresh`.
        self._refresh = max(ticks(spec.refresh, spec.fps), 1) / spec.fps
        self._refreshed_at = 0.0
        self._drawn_once = False
        self.changed_at = 0.0
        """The time of the last step that drew or dimmed anything."""

    def step(self, t: float) -> None:
        """Draw the instant `t`, and send what has changed."""
        driver = self.driver
        scene = self.scene
        self.t = t
        drawn, dimmed = scene.advance(t)
        self._drawn_once = True
        if dimmed:
            driver.dim(scene.brightness)
        refresh = not 0 <= t - self._refreshed_at < self._refresh - SLACK
        if refresh:
            self._refreshed_at = t
        if drawn or dimmed:
            self.changed_at = t
        elif not (refresh or driver.needs_resend):
            return
        driver.show(scene.levels, refresh)

    def finish(self, hold: bool) -> None:
        """Leave the chips dark, or holding the last frame if there is one and it can be sent."""
        held = False
        try:
            if hold and self._drawn_once:
                self.driver.dim(self.scene.brightness)
                self.driver.hold(self.scene.levels)
                held = True
        finally:
            if not held:
                self.driver.darken()

    def next_change(self) -> float:
        """The earliest time at which a step has anything to do."""
        if (
            self.t is None
            or not self._drawn_once
            or self.driver.needs_resend
            or self.variables.written
        ):
            return self.t or 0.0
        return min(self.scene.next_change(self.t), self._refreshed_at + self._refresh)

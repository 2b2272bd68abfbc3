"""A layer's picture on one display."""

from collections.abc import Sequence

import numpy as np

from ledchain.core.graphics.blending import blended
from ledchain.core.graphics.display import Display
from ledchain.core.graphics.frames import Frame
from ledchain.core.graphics.transitions import Transition
from ledchain.core.layers.effect_runner import DrawingRunner, frame_shape
from ledchain.core.layers.running_transition import OutgoingPicture, Placement, RunningTransition
from ledchain.core.util.timing import NEVER


class LayerView:
    """Puts an effect's picture into a display's frame, with the layer's transition and blend.

    For each frame, call `draw`, and if that succeeds `paint`.
    """

    def __init__(self, runner: DrawingRunner, display: Display) -> None:
        self.runner = runner
        self.layer = layer = runner.layer
        self.due = NEVER
        self.hides_all = False
        """After `draw`: whether nothing beneath can show."""
        spec = layer.spec
        self.window = display.window(spec.area)
        self._shape = frame_shape(runner.canvas)
        self._covers_all = self._shape == display.channels.shape and spec.blend == "cover"
        is_opaque = layer.opacity == 1 and not spec.look.live
        self.is_plain = self._covers_all and is_opaque and not layer.flashes
        """Whether the effect's picture is the display's frame, whenever the layer is on top."""
        self._dark = np.broadcast_to(np.uint8(0), self._shape)
        self.picture = self._dark
        """What the effect gave at the last `draw`."""
        self._lit = True
        self._was_shown = False
        self._arrivals = layer.arrivals
        self._revision = layer.options.revision
        self._transition: RunningTransition | None = None

    @property
    def painted_picture(self) -> Frame:
        """The effect's picture, or a dark one in the dark part of a blink."""
        return self.picture if self._lit else self._dark

    def forget(self) -> None:
        """The layer isn't shown, so there is nothing to make a transition from."""
        self._arrivals = self.layer.arrivals
        self._was_shown = False
        self._transition = None

    def outgoing(self, z_index: int) -> OutgoingPicture:
        picture = self._copy_of(self.painted_picture)
        return OutgoingPicture(picture, self._placement(), z_index, bool(self.layer.transition))

    def draw(self, t: float, outgoing: Sequence[OutgoingPicture], z_index: int) -> bool:
        """Ask the effect for its picture. `outgoing` are of the layers that have just gone off."""
        layer = self.layer
        picture = self.runner.run(t)
        self.due = self.runner.due
        if picture is None:
            return False
        self.hides_all = self._covers_all and layer.opacity == 1
        if layer.flashes:
            self._lit, until = layer.blink_state(t)
            self.due = min(self.due, until)
        if layer.transition:
            picture = self._copy_of(picture)  # the effect may draw into the same array again
            new = self._new_transition(layer.transition, picture, t, outgoing, z_index)
            running = new or self._transition
            self._transition = None if running is None or running.is_over(t) else running
            self._was_shown = True
            self._arrivals = layer.arrivals
            self._revision = layer.options.revision
            if self._transition:
                self.due = t
                self.hides_all &= self._transition.old is not None
        self.picture = picture
        return True

    def _new_transition(
        self,
        transition: Transition,
        picture: Frame,
        t: float,
        outgoing: Sequence[OutgoingPicture],
        z_index: int,
    ) -> RunningTransition | None:
        layer = self.layer
        if layer.arrivals != self._arrivals and not layer.arrived_at_load:
            old = self.picture if self._was_shown else None
            return RunningTransition(transition, layer.since, old, outgoing)
        above = [each for each in outgoing if each.z_index > z_index]
        if any(each.had_transition and each.covers(self.window) for each in above):
            return RunningTransition(transition, t, picture, above)
        has_new_options = self._was_shown and layer.options.revision != self._revision
        if has_new_options and not np.array_equal(picture, self.picture):
            turned = self._transition and self._transition.turned_back(t, self.picture, picture)
            return turned or RunningTransition(transition, t, self.picture)
        return None

    def paint(self, frame: Frame, t: float) -> None:
        part = frame[self.window]
        picture = self.picture
        if not self._lit:
            picture = self._dark
        elif self._transition:
            canvas = self.runner.canvas
            picture = self._transition.picture(t, picture, part, self._placement(), canvas)
        blend = self.layer.spec.blend
        if blend != "cover" or self.layer.opacity != 1:
            picture = blended(part, picture, blend, self.layer.opacity)
        part[...] = picture

    def _placement(self) -> Placement:
        return Placement(self.window, self.layer.spec.blend, self.layer.opacity)

    def _copy_of(self, picture: Frame) -> Frame:
        """In the display's own shape: a mono picture may be bound for a colour display."""
        return np.broadcast_to(picture, self._shape).copy()

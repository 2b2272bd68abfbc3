"""Layers that take turns."""

from collections.abc import Sequence

from ledchain.core.layers.state import LayerState
from ledchain.core.util.timing import NEVER, SLACK

_SAME_TURN = 1e-4


class Playlist:
    """Gives each layer its `dwell` in file order, and passes over those that aren't ready."""

    def __init__(self, cues: Sequence[LayerState]) -> None:
        self.due = NEVER
        """When the present turn ends. A layer that is alone keeps its turn."""
        self._cues = cues
        self._place = len(cues) - 1

    def resume(self) -> None:
        """After a reload: find whose turn it is."""
        turns = [place for place, cue in enumerate(self._cues) if cue.turn is not None]
        self._place = turns[0] if turns else self._place
        for place in turns[1:]:
            self._cues[place].turn = None

    def advance(self, t: float, first: bool) -> list[LayerState]:
        """Return the layers whose turn has begun or ended."""
        before = self._cues[self._place]
        began = before.turn
        dwells = [cue.spec.dwell for cue in self._cues if cue.ready]
        by_clock = before.spec.shares_phase
        if not dwells:
            before.turn = None
        elif by_clock:
            self._follow_clock(t, sum(dwells))
        elif began is None or not before.ready or t < began - SLACK:
            self._hand_over(0.0 if first else t)
        elif self.due == NEVER:
            self.due = max(began + before.spec.dwell, t)
        if len(dwells) < 2:
            self.due = NEVER
        elif t > self.due:  # whole rounds may have gone by since the last step
            self.due += (t - self.due) // sum(dwells) * sum(dwells)
        while t >= self.due - SLACK:
            self._hand_over(self.due)
        if by_clock and began is not None and abs((before.turn or NEVER) - began) < _SAME_TURN:
            before.turn = began
        return (
            [] if before.turn == began and began is not None else [before, self._cues[self._place]]
        )

    def _follow_clock(self, t: float, cycle: float) -> None:
        """Go back to the start of this round, which is the same on every panel."""
        origin = self._cues[0].origin
        alone = sum(cue.ready for cue in self._cues) == 1
        self._cues[self._place].turn = None
        self._place = len(self._cues) - 1
        self._hand_over(origin if alone else origin + (t + SLACK - origin) // cycle * cycle)

    def _hand_over(self, at: float) -> None:
        cues = self._cues
        cues[self._place].turn = None
        self._place = (self._place + 1) % len(cues)
        while not cues[self._place].ready:
            self._place = (self._place + 1) % len(cues)
        cues[self._place].turn = at
        self.due = at + cues[self._place].spec.dwell

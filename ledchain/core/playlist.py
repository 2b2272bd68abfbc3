"""Layers that take turns."""

from collections.abc import Sequence

from ledchain.core.cue import Cue
from ledchain.core.timing import NEVER, SLACK


class Playlist:
    """Gives each layer its `dwell` in file order, and passes over those that aren't ready."""

    def __init__(self, cues: Sequence[Cue]) -> None:
        self.due = NEVER
        """When the present turn ends. A layer that is alone keeps its turn."""
        self._cues = cues
        self._place = len(cues) - 1

    def advance(self, t: float, first: bool) -> list[Cue]:
        """Return the layers whose turn has begun or ended."""
        before = self._cues[self._place]
        began = before.turn
        dwells = [cue.spec.dwell for cue in self._cues if cue.ready]
        if not dwells:
            before.turn = None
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
        return (
            [] if before.turn == began and began is not None else [before, self._cues[self._place]]
        )

    def _hand_over(self, at: float) -> None:
        cues = self._cues
        cues[self._place].turn = None
        self._place = (self._place + 1) % len(cues)
        while not cues[self._place].ready:
            self._place = (self._place + 1) % len(cues)
        cues[self._place].turn, self.due = at, at + cues[self._place].spec.dwell

"""When each variable becomes unknown, unless it is written before."""

from collections.abc import Collection, Iterable

from ledchain.core.util.deadlines import Deadlines
from ledchain.core.util.timing import NEVER
from ledchain.core.variables.spec import Specs

_OWN = "its own timeout"
_LAPSE = "the lifetime that its input gave"


class Timeouts:
    """The variables' deadlines. Each may have two, and the earlier counts."""

    def __init__(self) -> None:
        self.deadlines: Deadlines[tuple[str, str]] = Deadlines()
        self.seconds: dict[str, float] = {}
        """The timeouts that the file declares."""
        self.not_started: set[str] = set()
        """The variables whose timeouts are new, and so have no deadline yet."""

    def redeclare(self, specs: Specs, kept: Collection[str]) -> None:
        seconds = {name: spec.timeout for name, spec in specs.items() if spec.timeout}
        unchanged = {name for name in kept if self.seconds.get(name) == seconds.get(name)}
        for name, cause in list(self.deadlines.times):
            if name not in (unchanged if cause == _OWN else kept):
                self.deadlines.set((name, cause), NEVER)
        self.not_started = seconds.keys() - (unchanged - self.not_started)
        self.seconds = seconds

    def start_new(self, t: float) -> None:
        for name in self.not_started:
            self.deadlines.set((name, _OWN), t + self.seconds[name])
        self.not_started = set()

    def renew(self, names: Iterable[str], written: float, lifetime: float | None = None) -> None:
        for name in names:
            self.deadlines.set((name, _OWN), written + self.seconds.get(name, NEVER))
            self.deadlines.set((name, _LAPSE), written + (lifetime or NEVER))

    def lapse(self, names: Iterable[str], t: float) -> None:
        for name in names:
            earlier = self.deadlines.times.get((name, _LAPSE), NEVER)
            self.deadlines.set((name, _LAPSE), min(earlier, t))

    def take_due(self, t: float) -> dict[str, None]:
        """The variables that are unknown as of `t`."""
        return {name: None for name, _ in self.deadlines.take_due(t)}

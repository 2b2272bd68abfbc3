"""The three ways in which a layer comes on."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from ledchain.core.layers.playlist import Member, Playlist
from ledchain.core.util.timing import NEVER, SLACK
from ledchain.core.variables.triggers import Trigger


class Activation(ABC):
    """Decides when a layer that is ready is on."""

    due = NEVER
    """When `on_since` must be asked again, if nothing else changes."""

    @abstractmethod
    def on_since(self, ready: bool, t: float) -> float | None:
        """When the layer came on, or None if it is off at time `t`."""


class ByCondition(Activation):
    """The layer is on for as long as it is ready."""

    def __init__(self) -> None:
        self._since: float | None = None

    def on_since(self, ready: bool, t: float) -> float | None:
        if not ready:
            self._since = None
        elif self._since is None:
            self._since = t
        return self._since


class ByTrigger(Activation):
    """The layer plays its pattern once for each rise. A pattern that is playing may finish."""

    def __init__(self, trigger: Trigger, seconds: Callable[[], float]) -> None:
        """`seconds` gives the pattern's present length."""
        self.trigger = trigger
        self._seconds = seconds
        self._since = 0.0

    def on_since(self, ready: bool, t: float) -> float | None:
        if not self._since <= t < self.due - SLACK:
            self.due = NEVER
        if self.trigger.take() and ready and self.due == NEVER:
            self._since = t
            self.due = t + self._seconds()
        return self._since if ready and self.due != NEVER else None


class ByTurn(Activation):
    """The layer is on during its turns in a playlist."""

    def __init__(self, playlist: Playlist, member: Member) -> None:
        self._playlist = playlist
        self._member = member

    def on_since(self, ready: bool, t: float) -> float | None:
        return self._playlist.turn_started_at(self._member)

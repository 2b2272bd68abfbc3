"""The changes that an input has still to send."""

from collections import deque

from ledchain.core.feeds.feed import Feed
from ledchain.core.variables.subscription import Change


class Backlog:
    """A feed's changes, one at a time. The first holds every variable.

    More are taken only once these are used up, so the feed's own limit bounds the memory.
    """

    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._changes = deque(feed.changes())

    def __bool__(self) -> bool:
        if not self._changes:
            self._changes.extend(self._feed.changes())
        return bool(self._changes)

    def pop(self) -> Change:
        """The oldest change. Ask first whether there is one."""
        return self._changes.popleft()

    def pop_all(self) -> Change:
        """All the waiting changes as one, in which the latest value wins."""
        merged: Change = {}
        for change in [*self._changes, *self._feed.changes()]:
            merged |= change
        self._changes.clear()
        return merged

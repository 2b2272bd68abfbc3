"""The fonts and pictures that a layer has loaded."""

from collections.abc import Iterable
from pathlib import Path


class LoadedFiles:
    """The files of one layer."""

    def __init__(self, fixed: Iterable[Path] = ()) -> None:
        self.fixed = frozenset(fixed)
        """The files that the layer's fixed options name."""

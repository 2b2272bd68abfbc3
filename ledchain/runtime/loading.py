"""Loading a panel with its warnings sent to the log."""

from pathlib import Path

from ledchain.config.load import Loaded, load
from ledchain.config.source.source_map import PanelSource
from ledchain.core.util.logs import log
from ledchain.core.util.paths import FileVersion


def load_and_warn(
    source: PanelSource,
    previous: Loaded | None = None,
    files: dict[Path, FileVersion] | None = None,
) -> Loaded:
    loaded = load(source, previous, files)
    for warning in loaded.warnings:
        log.warning("%s", warning)
    log.flush()
    return loaded

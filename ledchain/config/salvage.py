"""Reading just enough of a panel file, however broken, to make the panel dark."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import tomli

from ledchain.config.load import read_panel, read_plugins
from ledchain.config.sections.chains import ChainReader
from ledchain.config.sections.channel_map import ChannelMap
from ledchain.config.source.report import Report
from ledchain.config.source.text import parse, read_toml
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.hardware.pins import Pin
from ledchain.core.util.errors import PanelError

_MOST_LINES_DROPPED = 20
_SAFE_CLOCK_HZ = 2_000_000


@dataclass(frozen=True)
class Salvage:
    chains: list[ChainSpec]
    """Those that can be filled with zeros."""
    blanks: list[Pin]
    """The blank pins of the others."""
    doubt: PanelError | None
    """Why something may still be lit."""

    @property
    def hardware_key(self) -> object:
        return [chain.hardware_key for chain in self.chains]


def salvage(path: Path, text: str | None = None) -> Salvage:
    """With `text`, that stands for the file's."""
    text = text or read_toml(path)
    doubt = None
    try:
        data = parse(path, text)
    except PanelError as error:
        text, whole = _valid_part(text)
        data = parse(path, text)
        doubt = None if whole else error
    elsewhere = Report(path, text)
    report = Report(path, text)
    outputs = read_plugins(read_panel(data.get("panel", {}), elsewhere), elsewhere).outputs
    read = ChainReader(outputs, ChannelMap(), report).read_all(data.get("chains", {}))
    chains = [_slowed(chain.spec) for chain in read if chain.usable]
    taken = {pin.key for chain in chains for pin in chain.blanks}
    uses = (use for chain in read for use in chain.pin_uses)
    blanks = {pin.key: pin for where, pin in uses if where[-1] == "blank" and pin.key not in taken}
    if not chains or len(chains) < len(data["chains"]):
        try:
            report.raise_errors()
        except PanelError as error:
            doubt = doubt or error
    if doubt:
        doubt = PanelError(f"{doubt}\nWhat couldn't be read may still be lit")
    return Salvage(chains, list(blanks.values()), doubt)


def _slowed(chain: ChainSpec) -> ChainSpec:
    """The file's clock may be what is wrong with it."""
    return replace(chain, clock_hz=int(min(chain.clock_hz, chain.clock_limit[0], _SAFE_CLOCK_HZ)))


def _valid_part(text: str) -> tuple[str, bool]:
    """What parses of the [panel] and [chains] tables, and whether that is all of the chains.

    Everything else is emptied, so that the lines keep their numbers.
    """
    kept = ""
    found = False
    lost = False
    for block in re.split(r"(?m)^(?=[ \t]*\[+[ \t]*[A-Za-z])", text):
        header = re.match(r"\s*\[+\s*(panel|chains)\b", block)
        mended = _without_bad_lines(kept, block) if header else None
        kept += "\n" * block.count("\n") if mended is None else mended
        if header and header[1] == "chains":
            found = True
            lost = lost or mended != block
    return kept, found and not lost


def _without_bad_lines(before: str, block: str) -> str | None:
    lines = block.split("\n")
    for _ in range(_MOST_LINES_DROPPED):
        try:
            tomli.loads(before + "\n".join(lines))
        except tomli.TOMLDecodeError as error:
            number = min(error.lineno - 1 - before.count("\n"), len(lines) - 1)
            while number > 0 and not lines[number]:  # something was left open
                number -= 1
            if number <= 0:
                return None
            lines[number] = ""
        except (ValueError, RecursionError):
            return None
        else:
            return "\n".join(lines)
    return None

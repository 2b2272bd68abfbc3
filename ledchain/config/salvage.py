"""Reading just enough of a panel file, however broken, to make the panel dark."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import tomli

from ledchain.config.sections.chains import ChainReader, ParsedChain
from ledchain.config.sections.channel_map import ChannelMap
from ledchain.config.sections.panel import read_panel, read_plugins
from ledchain.config.source.report import Report
from ledchain.config.source.source_map import parse_source
from ledchain.config.source.text import read_toml
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.hardware.pins import Pin
from ledchain.core.util.errors import PanelError

_MOST_LINES_DROPPED = 20
_SAFE_CLOCK_HZ = 2_000_000


@dataclass(frozen=True)
class Salvage:
    """What could be read of a panel file's chains."""

    chains: list[ChainSpec]
    """The chains that are known well enough to be sent a dark frame."""
    blanks: list[Pin]
    """The blank pins of the other chains."""
    doubt: PanelError | None
    """Why something may still be lit."""

    @property
    def hardware_key(self) -> object:
        return [chain.hardware_key for chain in self.chains]


def salvage(path: Path, text: str | None = None) -> Salvage:
    """Read the chains of a file, or of a `text` that stands for the file's."""
    text = text or read_toml(path)
    doubt = None
    try:
        source = parse_source(path, text)
    except PanelError as error:
        text, has_all_chains = _valid_part(text)
        source = parse_source(path, text)
        doubt = None if has_all_chains else error

    ignored = Report(source.map)  # a fault in [panel] is no reason for doubt
    plugins = read_plugins(read_panel(source.data.get("panel", {}), ignored), ignored)
    report = Report(source.map)
    tables = source.data.get("chains", {})
    parsed = ChainReader(plugins.outputs, ChannelMap(), report).read_all(tables)
    chains = [_slowed(chain.spec) for chain in parsed if chain.usable]
    if not chains or len(chains) < len(tables):
        try:
            report.raise_errors()
        except PanelError as error:
            doubt = doubt or error
    if doubt:
        doubt = PanelError(f"{doubt}\nWhat couldn't be read may still be lit")
    return Salvage(chains, _other_blanks(parsed, chains), doubt)


def _other_blanks(parsed: list[ParsedChain], usable: list[ChainSpec]) -> list[Pin]:
    """The blank pins that the file names, and that no usable chain has."""
    taken = {pin.key for chain in usable for pin in chain.blanks}
    blanks = {}
    for chain in parsed:
        for where, pin in chain.pin_uses:
            if where[-1] == "blank" and pin.key not in taken:
                blanks[pin.key] = pin
    return list(blanks.values())


def _slowed(chain: ChainSpec) -> ChainSpec:
    """The chain with a safe clock, since the file's clock may be what is wrong."""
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
        emptied = re.sub(r"[^\n]", "", block)
        kept += emptied if mended is None else mended
        if header and header[1] == "chains":
            found = True
            lost = lost or mended != block
    return kept, found and not lost


def _without_bad_lines(before: str, block: str) -> str | None:
    """One table's text with the lines emptied that don't parse, or None if that fails."""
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

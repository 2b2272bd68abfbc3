"""The faults that --fault gives the simulator."""

from collections.abc import Iterable
from dataclasses import replace

from ledchain.boards.simulator.faults import SOUND, Faults
from ledchain.config.sections.channel_map import ChannelMap
from ledchain.core.util.errors import InvalidValue, UsageError
from ledchain.core.util.messages import format_value, no_such

_FORMS = "open=CHANNELS, missing=CHIP, thermal=CHIP, or stuck=low or high"


def read_faults(texts: Iterable[str], channel_map: ChannelMap) -> Faults:
    faults = SOUND
    for text in texts:
        kind, _, subject = text.partition("=")
        try:
            faults = _with_fault(faults, kind.strip().lower(), subject.strip(), channel_map)
        except InvalidValue as error:
            raise UsageError(f"--fault {format_value(text)}: {error}") from None
    return faults


def _with_fault(faults: Faults, kind: str, subject: str, channel_map: ChannelMap) -> Faults:
    if kind == "open" and subject:
        words = subject.replace(",", " ").split()
        return replace(faults, open=faults.open.union(*map(channel_map.find, words)))
    if kind == "stuck" and subject.lower() in ("low", "high"):
        return replace(faults, stuck=subject.lower() == "high")
    if kind not in ("missing", "thermal") or not subject:
        raise InvalidValue(f"write {_FORMS}")
    if subject not in channel_map.chips:
        raise InvalidValue(no_such("chip", subject, channel_map.chips))
    if kind == "thermal":
        return replace(faults, thermal=faults.thermal | {subject})
    return replace(faults, missing=(*faults.missing, subject))

"""Every test that the wiring allows, and then all the lamps."""

import time
from typing import Any

from ledchain.boards.simulator.faults import Faults
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.panel_spec import PanelSpec
from ledchain.runtime.bringup.direct_drive import Channels, Leds
from ledchain.runtime.bringup.length import measure_length
from ledchain.runtime.bringup.open_leds import find_open_leds

_THERMAL = (
    "XDOWN is low with every output off: a thermal shutdown, or a short on that wire. Let the "
    "chips cool, cycle their power, and see what ledchain check says of their heat"
)


def find_faults(spec: PanelSpec, faults: Faults | None) -> dict[str, Any]:
    with Channels(spec).on(faults) as bench:
        chains = [_test_chain(bench, spec, chain) for chain in spec.chains]
    return {"ok": not any(chain["faults"] for chain in chains), "chains": chains}


def _test_chain(bench: Channels, spec: PanelSpec, chain: ChainSpec) -> dict[str, Any]:
    length = None
    leds = None
    faults: list[str] = []
    if chain.loopback:
        length = measure_length(bench.board, chain)
        if fault := length.pop("fault"):
            faults.append(fault)
    if "fault" in chain.pins:
        leds = find_open_leds(bench, spec, chain)
        if leds["thermal"]:
            faults.append(_THERMAL)
        if len(leds["open"]) == leds["leds"] > 2:
            faults.append(
                "every LED reads as open. Check their supply, and which way round they are"
            )
        else:
            faults += [f"open LED: {each['led']}: {each['channel']}" for each in leds["open"]]
    return {"name": chain.name, "faults": faults, "length": length, "leds": leds}


def lamp_test(spec: PanelSpec, faults: Faults | None, seconds: float) -> None:
    with Leds(spec).on(faults) as leds:
        leds.light(dict.fromkeys(spec.displays, True))
        time.sleep(seconds)

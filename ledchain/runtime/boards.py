"""The boards by name, and what is done with a board without a running panel."""

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from ledchain.boards.linux.board import LinuxBoard
from ledchain.boards.virtual.input_pins import VirtualPinLevels
from ledchain.boards.virtual.null import NullBoard
from ledchain.core.driver.chain_pins import BlankPin
from ledchain.core.driver.driver import Driver
from ledchain.core.driver.routing import Routing
from ledchain.core.hardware.board import Board
from ledchain.core.hardware.chain_spec import ChainSpec
from ledchain.core.hardware.pins import Pin
from ledchain.core.panel_spec import PanelSpec
from ledchain.core.util.errors import Error, HardwareError, UsageError

if TYPE_CHECKING:
    from ledchain.boards.simulator.board import Simulator


def _new_simulator(chains: Sequence[ChainSpec]) -> Board:
    from ledchain.boards.simulator.board import Simulator  # which a real panel never loads

    return Simulator(chains)


NewBoard = Callable[[Sequence[ChainSpec]], Board]
BOARDS: dict[str, NewBoard] = {
    "linux": LinuxBoard,
    "sim": _new_simulator,
    "null": NullBoard,
}

_ANY_PERIOD_NS = 250_000


def simulator_of(board: Board) -> "Simulator":
    from ledchain.boards.simulator.board import Simulator

    if not isinstance(board, Simulator):
        raise UsageError('only the simulator can tell its light. Open the panel with board="sim"')
    return board


def virtual_pins_of(board: Board) -> VirtualPinLevels | None:
    """The levels that a board's input pins are given, or None if its pins are real."""
    return getattr(board, "pin_levels", None)


def hardware_of(spec: PanelSpec) -> list[object]:
    """What a reload compares, to see whether the board must be opened anew."""
    return [chain.hardware_key for chain in spec.chains]


def start_driver(driver: Driver, board: Board, wake: Callable[[], None]) -> None:
    """Give a driver its pins, and leave the chips dark if that fails."""
    try:
        driver.start(board, wake)
    except BaseException:
        with suppress(Error):  # which mustn't hide the first
            driver.darken()
        raise


def light_report(spec: PanelSpec, board: Board) -> dict[str, dict[str, Any]]:
    exposure = simulator_of(board).expose()
    chips = [chip for chain in spec.chains for chip in chain.chips]
    return {
        "chips": {chip.name: exposure.channels[chip.span].tolist() for chip in chips},
        "displays": {name: own.tolist() for name, own in exposure.on(spec.displays).items()},
    }


def switch_off(chains: Sequence[ChainSpec], other_blanks: Sequence[Pin]) -> None:
    """Make real chains dark, bus by bus, so that one that can't be had spares the others."""
    buses = dict.fromkeys(chain.bus for chain in chains)
    jobs = [partial(_blank, pin) for pin in other_blanks]
    jobs += [partial(_wipe, [chain for chain in chains if chain.bus == bus]) for bus in buses]
    failures = []
    for job in jobs:
        try:
            job()
        except HardwareError as error:
            failures.append(str(error))
    if failures:
        raise HardwareError("\n".join(dict.fromkeys(failures)))


def _blank(pin: Pin) -> None:
    with closing(LinuxBoard([], [pin])) as board:
        BlankPin(board, pin, _ANY_PERIOD_NS)


def _wipe(chains: Sequence[ChainSpec]) -> None:
    with closing(LinuxBoard(chains)) as board:
        Driver(chains, Routing(chains, []), gamma=1).start(board)

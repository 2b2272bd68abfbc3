"""`ledchain selftest`: finding missing chips and open LEDs."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from ledchain.cli import options
from ledchain.cli.faults import read_faults
from ledchain.cli.signals import interrupt_on_termination
from ledchain.core.util.messages import pluralize, printable
from ledchain.runtime.bringup.selftest import find_faults, lamp_test
from ledchain.runtime.loading import load_and_warn


@click.command()
@options.panel_argument
@click.option("--json", "as_json", is_flag=True, help="Print the results as JSON.")
@click.option(
    "--duration",
    type=options.seconds,
    default="2",
    show_default=True,
    help="Seconds of the lamp test.",
)
@options.sim_option
@options.fault_option
def selftest(
    panel: Path, as_json: bool, duration: float, sim: bool, faults: tuple[str, ...]
) -> None:
    """Measure the chains, find open LEDs, and light every LED.

    It exits 1 if it finds a fault. Nothing with led = false is switched on.
    """
    loaded = load_and_warn(panel)
    simulated = read_faults(faults, loaded.channels) if sim or faults else None
    with interrupt_on_termination():
        results = find_faults(loaded.spec, simulated)
        if as_json:
            click.echo(json.dumps(results))
        else:
            for chain in results["chains"]:
                click.echo("\n".join(map(printable, _lines(chain))))
            click.echo(f"lamp test: every LED should be lit for {duration:g} s")
        lamp_test(loaded.spec, simulated, duration)
    count = sum(len(chain["faults"]) for chain in results["chains"])
    if not as_json:
        measured = any(chain["length"] or chain["leds"] for chain in results["chains"])
        sound = "passed" if measured else "nothing could be measured: judge it by the lamp test"
        click.echo(f"failed, with {pluralize(count, 'fault')}" if count else sound)
    if count:
        raise click.exceptions.Exit(1)


def _lines(chain: dict[str, Any]) -> Iterator[str]:
    length = chain["length"]
    leds = chain["leds"]
    yield f"chain {chain['name']}"
    if not length:
        yield "  its length isn't measured, since it has no loopback"
    elif length["measured_bits"] == length["expected_bits"]:
        yield f"  it is {length['measured_bits']:,} bits long, as it should be"
    if not leds:
        yield "  its LEDs aren't tested, since it has no fault pin"
    elif not leds["thermal"]:
        yield f"  {pluralize(leds['leds'], 'LED')} tested in {pluralize(leds['steps'], 'step')}"
        if leds["untested"]:
            yield f"  {leds['untested']:,} more are on chips that can't tell of an open LED"
    yield from (f"  FAULT: {fault}" for fault in chain["faults"])

"""`ledchain status`: the state of a running panel."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from ledchain.cli.options import socket_option
from ledchain.core.util.errors import HardwareError
from ledchain.core.util.messages import format_value, pluralize, printable
from ledchain.runtime.control.sockets import ask


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print it all as JSON.")
@socket_option
def status(as_json: bool, socket: Path | None) -> None:
    """Show a running panel's variables, layers, inputs and errors."""
    reply = ask(socket, {"command": "status"})
    if not reply["ok"]:
        raise HardwareError(printable(str(reply.get("error"))))
    if as_json:
        click.echo(json.dumps(reply["status"]))
        return
    for line in _lines(reply["status"]):
        click.echo(printable(line))


def _span(seconds: float) -> str:
    for unit, size in ("days", 86_400), ("h", 3600), ("min", 60):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{seconds:.1f} s"


def _lines(report: dict[str, Any]) -> Iterator[str]:
    yield f"{report['panel']}, up for {_span(report['uptime'])}"
    yield f"{report['fps']:g} frames a second, {report['late_frames']:,} late since the start"
    if report["failed_frames"]:
        failed = pluralize(report["failed_frames"], "frame")
        yield f"{failed} failed, last: {report['last_failure']}"
    if merged := report.get("merged_writes"):  # a panel that an older release runs has none
        yield f"{pluralize(merged, 'write')} merged in a flood"
    for title, lines in (
        ("variables", _variables(report)),
        ("rules that fired last", _rules(report)),
        ("visible layers", _layers(report)),
        ("scans", _scans(report)),
        ("fault pins", (f"{name}: {pin['state']}" for name, pin in report["faults"].items())),
        ("inputs", _inputs(report)),
        ("errors", (line for error in report["errors"] for line in error.split("\n"))),
    ):
        if rows := [f"  {line}" for line in lines]:
            yield from ["", title, *rows]


def _variables(report: dict[str, Any]) -> Iterator[str]:
    values = {
        name: "unknown" if value is None else format_value(value)
        for name, value in report["variables"].items()
    }
    name_width = max(map(len, values), default=0)
    value_width = max(map(len, values.values()), default=0)
    for name, value in values.items():
        age = report["ages"][name]
        written = "(its default)" if age is None else f"written {_span(age)} ago"
        note = "" if value == "unknown" else written
        if formula := report.get("formulas", {}).get(name):
            note = f"= {formula}"
        yield f"{name:{name_width}}  {value:{value_width}}  {note}".rstrip()


def _rules(report: dict[str, Any]) -> Iterator[str]:
    for firing in reversed(report.get("fired_rules", [])):
        name = f" {format_value(firing['name'])}" if firing["name"] else ""
        age = max(report["uptime"] - firing["at"], 0)
        yield f"rules[{firing['index']}]{name}: {_span(age)} ago"


def _layers(report: dict[str, Any]) -> Iterator[str]:
    for layer in report["layers"]:
        name = f" {format_value(layer['name'])}" if layer["name"] else ""
        place = ", ".join(layer["displays"]) or "the whole panel"
        yield f"layers[{layer['index']}]{name}: {layer['effect']} on {place}"


def _scans(report: dict[str, Any]) -> Iterator[str]:
    for name, scan in report["scans"].items():
        gap = f"worst gap {scan['worst_gap_seconds'] * 1e3:.1f} ms"
        priority = "real-time" if scan["real_time"] else "ordinary"
        yield f"{name}: {scan['scan_hz']:g} scans a second, {gap}, {priority} priority"


def _inputs(report: dict[str, Any]) -> Iterator[str]:
    for name, link in report["inputs"].items():
        counts = [
            pluralize(link["updates"], "update"),
            pluralize(link["bad_values"], "bad value"),
            pluralize(link["outages"], "outage"),
        ]
        state = f"{link['state']} for {_span(link['seconds_in_state'])}"
        yield f"{name} ({link['type']}): {state}, {', '.join(counts)}"
        if link["last_outage_seconds"] is not None:
            yield f"  the last outage took {_span(link['last_outage_seconds'])}"
        if link["last_bad_value"]:
            yield f"  last bad value: {link['last_bad_value']}"
        if link["last_error"]:
            yield f"  last error: {link['last_error']}"

"""What a running panel says about itself."""

import time
from typing import Any

from ledchain.core.util.timing import NEVER
from ledchain.runtime.assembly import Assembly
from ledchain.runtime.input_threads import Inputs
from ledchain.runtime.loop import Loop


def status_of(
    parts: Assembly, inputs: Inputs, loop: Loop, reload_error: str | None
) -> dict[str, Any]:
    """It takes no lock of the loop's, so that it can be had from a panel that hangs."""
    spec = parts.spec
    engine = parts.engine
    now = time.monotonic()
    values = parts.variables.snapshot()
    written_at = dict(parts.variables.written_at)
    layers = []
    errors = []
    for index, (layer, visible_on, error) in enumerate(engine.scene.survey()):
        if visible_on is not None:
            layers.append(
                {
                    "index": index,
                    "name": layer.name,
                    "effect": layer.effect_name,
                    "displays": visible_on,
                }
            )
        if error:
            errors.append(f"{layer.label} is hidden: {error}")
    links = inputs.report()
    errors += [
        f"input {name} is {link['state']}: {link['last_error']}"
        for name, link in links.items()
        if link["state"] in ("down", "silent")
    ]
    errors += parts.fault_pins.errors()
    if reload_error:
        errors.append(f"the reload failed, so the old panel goes on: {reload_error}")
    return {
        "panel": str(spec.path),
        "uptime": round(loop.time(), 3),
        "variables": values,
        "ages": {
            name: None if value is None or age == NEVER else round(age, 3)
            for name, value in values.items()
            for age in [now - written_at.get(name, -NEVER)]
        },
        "layers": layers,
        "brightness": {
            display.name: round(float(level), 6) if level == level else None
            for display, level in zip(spec.displays, engine.scene.brightness, strict=False)
        },
        "fps": round(loop.rate(), 1),
        "frames": loop.frames,
        "late_frames": loop.late_frames,
        "failed_frames": loop.failed_frames,
        "last_failure": loop.last_failure,
        "scans": {name: each.report() for name, each in engine.driver.scanners.items()},
        "faults": parts.fault_pins.report(),
        "inputs": links,
        "errors": errors,
    }

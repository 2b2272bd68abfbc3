"""Refusing a reload whose effects don't work, and saying that one was refused."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ledchain.config.load import Loaded
from ledchain.config.source.report import Report
from ledchain.core.layers.loading import LayerPlan
from ledchain.core.util.errors import Error
from ledchain.core.util.logs import log
from ledchain.core.util.messages import describe_exception, format_value
from ledchain.core.variables.events import WriteQueue
from ledchain.core.variables.spec import refitted
from ledchain.runtime.dry_run import failing_layers


def refuse_failing_layers(loaded: Loaded, plans: Sequence[LayerPlan], queue: WriteQueue) -> None:
    """Raise PanelError if an effect that is new or changed fails.

    One that fails in the running panel too is let through, or it would bar every other edit.
    """
    spec = loaded.spec
    newest = queue.newest()
    written = {name: newest.values[name] for name in newest.written_at}
    defaults = {name: variable.default for name, variable in spec.variables.items()}
    values = spec.logic.with_formulas(defaults | refitted(written, spec.variables))
    changed = [
        index
        for index, plan in enumerate(plans)
        if len(plan.kept) < len(plan.displays) and not plan.was_failing
    ]
    report = Report(loaded.sources)
    for index, reason in failing_layers(spec, values, changed):
        layer = spec.layers[index]
        title = f"{format_value(layer.name)}, " if layer.name else ""
        report.error(("layers", index), f"the effect fails ({title}{layer.effect_name}): {reason}")
    report.raise_errors()


@contextmanager
def log_refusal() -> Iterator[None]:
    """For a reload that has no caller to raise its error to."""
    try:
        yield
    except Exception as error:
        reason = error if isinstance(error, Error) else describe_exception(error)
        log.error("%s\nThe reload failed, so the old panel goes on", reason)

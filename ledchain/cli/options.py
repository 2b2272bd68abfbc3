"""The arguments that several commands share."""

from pathlib import Path

import click

from ledchain.core.util.arguments import USUAL_START, read_seconds


class _Seconds(click.ParamType):  # type: ignore[type-arg]  # it is generic only in newer clicks
    """A time in seconds. click's own range would let NaN through."""

    name = "seconds"

    def convert(
        self, value: str, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        try:
            return read_seconds(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


seconds = _Seconds()
PATH = click.Path(path_type=Path, readable=False)

panel_argument = click.argument("panel", type=PATH)
set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Give a variable, or a simulated pin, a starting value.",
)
then_option = click.option(
    "--then",
    "later",
    type=(seconds, str),
    multiple=True,
    metavar="T NAME=VALUE",
    help="Set a variable or a pin at T seconds.",
)
script_option = click.option(
    "--script", type=PATH, metavar="FILE", help="Play a file of lines such as: 1.5 floor=3 up=true"
)
now_option = click.option(
    "--now", default=USUAL_START, show_default=True, metavar="TIME", help="The time of day at 0 s."
)
sim_option = click.option("--sim", is_flag=True, help="Use the simulator in place of the pins.")
fault_option = click.option(
    "--fault",
    "faults",
    multiple=True,
    metavar="KIND=WHAT",
    help="Simulate open=CHANNELS, missing=CHIP, thermal=CHIP, stuck=low or stuck=high.",
)
duration_option = click.option("--duration", type=seconds, help="Stop after this many seconds.")
state_option = click.option(
    "--state", type=PATH, metavar="FILE", help="The file of the variables that have persist."
)
socket_option = click.option(
    "--socket", type=PATH, metavar="PATH", help="The control socket.  [env: LEDCHAIN_SOCKET]"
)

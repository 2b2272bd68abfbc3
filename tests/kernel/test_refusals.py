"""What can't be had is refused with the fix, before any pin is touched."""

import re

import pytest

from tests.kernel.guest import run_in_guest
from tests.support import PWM, chain, layer, matrix

OTHER = {"spi": "/dev/spidev1.0", "latch": "GPIO5", "blank": "GPIO6"}
CASES = {
    "no_device": (
        {"spi": "/dev/spidev3.0"},
        r"spidev3\.0 doesn't exist.*spidev1\.0.*dtparam=spi=on",
    ),
    "same_device": ({"spi": "/dev/spidev0.0"}, r"another ledchain \(process \d+\)\. Stop"),
    "same_bus": ({"spi": "/dev/spidev0.1"}, r"SPI bus .* in use by another ledchain"),
    "busy_pin": ({"latch": "GPIO25"}, r'GPIO25 is busy: it is in use by "ledchain"\. Stop'),
    "busy_pwm": ({"blank": PWM}, r"pwmchip0:0 is in use by another ledchain"),
    "no_line": ({"latch": "GPOI5"}, r'no GPIO line called "GPOI5"\. Did you mean "GPIO5"'),
    "no_chip": ({"latch": "gpiochip4:5"}, r"no GPIO chip called.*gpiochip0 \(ledrig\)"),
    "no_offset": ({"latch": "ledrig:32"}, r"has lines 0 to 31"),
    "one_line": ({"latch": "ledrig:6"}, r"GPIO6 and ledrig:6 are the same line"),
    "no_pwm": ({"blank": "pwmchip2:0"}, r"pwmchip0 \(ledrig\).*dtoverlay=pwm"),
    "no_channel": ({"blank": "pwmchip0:2"}, r"has channels 0 to 1"),
    "bufsiz": ({"latch": "cs", "bufsiz": 9000}, r"bufsiz allows 16\. Add spidev\.bufsiz=128"),
}
FORBIDDEN = {
    "spi": ("/dev/spidev1.0", r"spidev1\.0: permission denied\. Join its group \(sudo usermod"),
    "gpio": ("/dev/gpiochip0", r"gpiochip0: permission denied\. Join its group"),
    "pwm": ("/sys/class/pwm/pwmchip0/export", r"export pwmchip0:1: permission denied\. Join"),
}

# One process tries them all, because starting Python under emulation takes seconds.
ATTEMPTS = f"""
import os, pathlib, gpiod, spidev, ledchain.cli.run
from ledchain.cli.group import group
from ledchain.config.load import load

chains = load(pathlib.Path("other.toml")).spec.chains

def attempt(name):
    pathlib.Path("/proc/ledrig/mark").write_text(name + "\\n")
    print(name, end=": ", flush=True)
    if pid := os.fork():
        print("exit", os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]), flush=True)
        pathlib.Path("/proc/ledrig/mark").write_text(name + " done\\n")
    return not pid

for name in {list(CASES)}:
    if attempt(name):
        group(["run", name + ".toml", "--duration", "0"])

from ledchain.boards.linux.board import LinuxBoard
from ledchain import HardwareError

paths = {{name: path for name, (path, _) in {FORBIDDEN}.items()}}
for name, denied in paths.items():
    for path in paths.values():
        os.chown(path, 0, 20)
        os.chmod(path, 0o660 if path == denied else 0o666)
    if attempt(name):
        os.setgroups([]); os.setgid(65534); os.setuid(65534)
        try:
            LinuxBoard(chains)
        except HardwareError as error:
            print(error, flush=True)
            os._exit(1)
        os._exit(0)
"""


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    folder = tmp_path_factory.mktemp("refusals")
    first = "[panel]\nrefresh = 1000\n" + chain("tlc5921", blank=PWM) + matrix(16) + layer("fill")
    (folder / "first.toml").write_text(first)
    (folder / "other.toml").write_text(chain("tlc5921", **OTHER | {"blank": "pwmchip0:1"}))
    for name, (keys, _) in CASES.items():
        (folder / f"{name}.toml").write_text(chain("tlc5921*10", **OTHER | keys))
    (folder / "attempts.py").write_text(ATTEMPTS)
    script = """
        launch ledchain run first.toml; await 'pwm 0 1 250000 0 ' 1
        python attempts.py; finish TERM
    """
    return run_in_guest(folder, script, "--bufsiz", "16")


@pytest.mark.parametrize("name", [*CASES, *FORBIDDEN])
def test_refusal(outcome, name):
    message = (CASES | FORBIDDEN)[name][1]
    assert re.search(rf"^{name}: .*{message}.*\nexit 1$", outcome.output, re.MULTILINE)
    assert outcome.between(name, f"{name} done") == []


def test_the_first_instance_is_undisturbed(outcome):
    assert outcome.output.endswith("exit 0\n")
    light = outcome.light("--chips tlc5921 --latch 25 --blank pwm0")
    assert light.states == [[level] * 16 for level in (0, 1, 0)]

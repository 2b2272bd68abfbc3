"""The lift's wires on the real kernel's GPIO, and a reload on real pins."""

import json

from tests.scenarios.test_jobs import label
from tests.support import PANELS, chain, layer, lit, matrix, variables

# The guest can stall for longer than 50 ms, which would pass for wires at rest. No broker runs
# on its loopback.
LIFT = (PANELS / "lift.toml").read_text().replace("debounce = 0.05", "debounce = 0.5")
WIRING = "--chips tlc5921*7,tlc6c598@24 --latch 25 --blank pwm0"
UP_LANTERN = 112
GONG = 114

CONTROLLER = """
import json, os, random, socket, time

def wires(**levels):
    for name, level in levels.items():
        with open("/proc/ledrig/input", "w") as file:
            file.write(f"{name[4:]} {level}")

def status():
    with socket.socket(socket.AF_UNIX) as panel:
        panel.connect("/run/ledchain/p.sock")
        panel.sendall(b'{"command": "status"}\\n')
        return json.loads(panel.makefile().readline())["status"]

def settle(mark, **wanted):
    deadline = time.monotonic() + 60
    while not wanted.items() <= status()["variables"].items():
        assert time.monotonic() < deadline, status()
        time.sleep(0.1)
    time.sleep(1.5)
    with open("/proc/ledrig/mark", "w") as file:
        file.write(mark)

settle("start", floor=None, up=True, arrived=True)
wires(GPIO16=0, GPIO21=0, GPIO5=1, GPIO6=1)
settle("G", floor=2, up=False)
before = status()["inputs"]["wires"]["updates"]
random.seed(1)
for _ in range(60):
    wires(**{random.choice(["GPIO5", "GPIO6", "GPIO13"]): random.randint(0, 1)})
wires(GPIO5=0, GPIO6=1, GPIO13=0, GPIO17=1)
wires(GPIO17=0)
settle("1", floor=3)
print("changes", status()["inputs"]["wires"]["updates"] - before)
wires(GPIO6=0, GPIO13=1)
settle("7", floor=None)
wires(GPIO16=1)
settle("up", up=True)
wires(GPIO21=1)
"""


def shown(light):
    """The label's columns. The rows snake, and two channels of the fourth are crossed."""
    rows = [light[16 * row : 16 * row + 16][:: -1 if row % 2 else 1] for row in range(7)]
    rows[3][7:9] = rows[3][8], rows[3][7]
    return ["".join("#" if level else "." for level in row[5:]) for row in rows]


def test_the_lift(guest, tmp_path):
    (tmp_path / "controller.py").write_text(CONTROLLER)
    outcome = guest(
        """
        echo 16 1 >/proc/ledrig/input; echo 21 1 >/proc/ledrig/input
        launch ledchain run p.toml 2>log; await 'gpio 24 0' 1
        python controller.py
        await 'spi 0 [0-9]+ 0 05' 1; finish TERM
        """,
        p=LIFT.replace("pattern = [0.2]", "pattern = [60]"),
    )
    assert outcome.output == "changes 1\nexit 0\n"
    light = outcome.light(WIRING)
    assert [shown(light.at(mark)) for mark in ("start", "G", "1", "7")] == [
        label(text) for text in ("--", "G", "1", "--")
    ]
    assert light.at("start")[UP_LANTERN] == 1
    gong = "".join("#" if state[GONG] else "." for state in light.states)
    assert gong.strip(".") and "." not in gong.strip(".")
    assert not any(state[GONG] for state in light.states[: light.states.index(light.at("7"))])
    assert lit(light.final) == []


BAR = chain("tlc5921") + matrix(16) + variables(n=0, idle=False) + layer("bar", value="{n}", max=16)
PULLED_UP = '[inputs.wires]\ntype = "gpio"\npull = "up"\nmap.idle = "GPIO5"\n'


def test_reloads_and_off_when_the_file_has_gone(guest):
    outcome = guest(
        """
        reload() { cp $1.toml p.toml; kill -HUP $panel
                   until ledchain status --json | grep -q "$2"; do sleep 0.1; done; }
        launch ledchain run p.toml 2>log; await 'gpio 24 0' 1
        ledchain set n=3; await 'spi 0 [0-9]+ 0 0007' 1; mark before
        reload broken 'old panel goes on'
        reload wired '"idle": true'; mark after
        reload moved '"reloads": 2'; await 'gpio 23 0' 1
        ledchain status --json
        finish KILL 2>/dev/null; rm p.toml; try ledchain off p.toml
        """,
        p=BAR,
        broken=BAR + "[[layers",
        wired=BAR + PULLED_UP,
        moved=BAR.replace("GPIO24", "GPIO23") + PULLED_UP,
    )
    report, *rest = outcome.output.splitlines()
    assert json.loads(report)["variables"] == {"n": 3, "idle": True}
    assert rest[-2:] == ["exit 137", "exit 0"]
    during = {each.split()[-1] for each in outcome.between("before", "after") if "spi" in each}
    assert during == {"0007"}
    assert "gpio 24 1" not in outcome.between("before", "after")
    light = outcome.light("--chips tlc5921 --latch 25 --blank 23")
    assert [lit(state) for state in light.states] == [[], [0, 1, 2], []]

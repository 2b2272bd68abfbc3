"""Live data: the delay to the pins, a flood, and a building's panels on one Mosquitto.

    python -m benchmarks.live [PANELS]

Each panel is a process of its own, on a board that tells when it latches a frame.
"""

import json
import os
import random
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from paho.mqtt import client as paho

from ledchain.runtime.control.sockets import ask
from tests.live.broker import Broker
from tests.running import eventually

# The sign's 16 x 7 LEDs scroll or are still. The nearest chip shows the floor as a bar.
PANEL = """
[chains.main]
spi = "/dev/spidev0.0"
latch = "GPIO25"
blank = "GPIO24"
chips = [{ name = "bar", type = "tlc5921" }, { name = "rows", type = "tlc5921", count = 7 }]
[displays]
sign = { type = "matrix", width = 16, height = 7, channels = "rows" }
bar = { type = "matrix", width = 16, height = 1, channels = "bar" }
[variables]
floor = { type = "int" }
moving = false
[inputs.broker]
type = "mqtt"
host = "127.0.0.1"
port = PORT
map.floor = "floor"
[[layers]]
display = "sign"
when = "moving"
effect = "scroll"
text = "GOING UP"
speed = 60
[[layers]]
display = "bar"
when = "known(floor)"
effect = "bar"
value = "{floor}"
max = 16
"""

ON_A_TELLING_BOARD = """
import sys, time
from ledchain.boards.virtual.null import NullBoard
from ledchain.cli import main
from ledchain.runtime.boards import BOARDS

class Telling(NullBoard):
    floor = 0

    def spi(self, device, clock_hz):
        def write(frame):
            before, self.floor = self.floor, int.from_bytes(frame[-2:], "big").bit_count()
            if self.floor not in (before, 0):
                print(self.floor, time.monotonic(), flush=True)
        return write

BOARDS["linux"] = Telling
main()
"""


class Panel:
    def __init__(self, path, number):
        self.socket = path.with_name(f"{number}.sock")
        self.process = subprocess.Popen(
            [sys.executable, "-c", ON_A_TELLING_BOARD, "run", path, "--socket", self.socket],
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        eventually(self.socket.exists)
        eventually(self.is_up)

    def status(self):
        return ask(self.socket, {"command": "status"})["status"]

    def is_up(self):
        return self.status()["inputs"].get("broker", {}).get("state") == "up"

    def shown_at(self, floor):
        while True:
            shown, at = self.process.stdout.readline().split()
            if int(shown) == floor:
                return float(at)

    def megabytes(self):
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    def close(self):
        self.process.terminate()
        self.process.communicate()


@contextmanager
def by_mqtt(broker):
    client = paho.Client(paho.CallbackAPIVersion.VERSION2)
    client.connect("127.0.0.1", broker.port, keepalive=0)
    client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    client.loop(1)
    yield lambda floor: client.publish("floor", floor)
    client.disconnect()


@contextmanager
def by_socket(panel):
    with socket.socket(socket.AF_UNIX) as connection, connection.makefile("rb") as replies:
        connection.connect(str(panel.socket))

        def send(floor):
            request = {"command": "set", "values": {"floor": floor}}
            connection.sendall(json.dumps(request).encode() + b"\n")
            replies.readline()

        yield send


def delays(panel, send, pause, count=300):
    """The median and the 99th percentile, in ms."""
    times = []
    for number in range(count):
        time.sleep(random.uniform(pause, 2 * pause))
        floor = 1 + number % 2
        sent_at = time.monotonic()
        send(floor)
        times.append(1000 * (panel.shown_at(floor) - sent_at))
    return statistics.median(times), statistics.quantiles(times, n=100)[98]


def flood(panel, send, seconds=10, rate=5000):
    before = panel.status()
    memory = panel.megabytes()
    start = time.monotonic()
    for number in range(seconds * rate):
        time.sleep(max(start + number / rate - time.monotonic(), 0))
        send(3 + number % 5)
    send(16)
    ended = time.monotonic()
    after = panel.status()
    return (
        f"{seconds * rate / (ended - start):,.0f} updates a second: "
        f"{(after['frames'] - before['frames']) / (after['uptime'] - before['uptime']):.1f} fps, "
        f"{after['late_frames'] - before['late_frames']} late, "
        f"{memory:.1f} to {panel.megabytes():.1f} MB, "
        f"the last value after {1000 * (panel.shown_at(16) - ended):.0f} ms"
    )


def building(panels, broker, floors):
    """The longest time in which all panels showed a new floor, in ms."""
    worst = 0
    with by_mqtt(broker) as send:
        for floor in floors:
            time.sleep(0.2)
            sent_at = time.monotonic()
            send(floor)
            time.sleep(0.3)
            worst = max(worst, *(panel.shown_at(floor) - sent_at for panel in panels))
    return 1000 * worst


def main():
    count = int(sys.argv[1]) if sys.argv[1:] else 100
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        broker = Broker(Path(folder)).start()
        stack.callback(broker.stop)
        path = Path(folder, "panel.toml")
        path.write_text(PANEL.replace("PORT", str(broker.port)))
        panels = []

        def add_panel():
            panels.append(Panel(path, len(panels)))
            stack.callback(panels[-1].close)

        add_panel()
        (first,) = panels
        for name, route in ("socket", by_socket(first)), ("MQTT", by_mqtt(broker)):
            with route as send:
                for moving in False, True:
                    ask(first.socket, {"command": "set", "values": {"moving": moving}})
                    median, worst = delays(first, send, 0.01 if moving else 0.04)
                    state = "moving" if moving else "idle"
                    print(f"{name}, {state}: median {median:.1f} ms, 99% within {worst:.1f} ms")
                print(f"{name}, {flood(first, send)}")
        while len(panels) < count:
            add_panel()
        print(f"{count} panels: all within {building(panels, broker, range(1, 16)):.0f} ms")
        broker.stop()
        eventually(lambda: not any(panel.is_up() for panel in panels))
        time.sleep(5)
        broker.start()
        restarted = time.monotonic()
        eventually(lambda: all(panel.is_up() for panel in panels))
        print(
            f"after a restart of the broker, all are back in {time.monotonic() - restarted:.1f} s"
        )
        print(f"and then all within {building(panels, broker, range(1, 6)):.0f} ms")


if __name__ == "__main__":
    main()

"""CPU time to make and send one frame of scrolling text: ledchain beside luma, in one run.

Both write to a bus that does nothing, and the text moves one column in every frame. luma drives
MAX7219s, so the jobs match but the bytes don't. CPU time drifts on a busy computer, so the sides
take turns and each keeps its best.
"""

import tempfile
import time
from contextlib import ExitStack
from itertools import count, islice
from pathlib import Path

from luma.core.legacy import text, textsize
from luma.core.legacy.font import CP437_FONT, proportional
from luma.core.render import canvas
from luma.core.virtual import viewport
from luma.led_matrix.device import max7219

import ledchain

TEXT = "The quick brown fox jumps over the lazy dog. " * 4
SIZES = [(32, 8), (256, 8), (256, 64)]
FPS = 60

PANEL = """
[chains.main]
spi = "/dev/spidev0.0"
latch = "GPIO25"
blank = "pwmchip0:0"
chips = [{{ name = "u", type = "tlc5921", count = {chips} }}]

[displays.sign]
type = "matrix"
width = {width}
height = {height}
channels = "u"
serpentine = true

[[layers]]
display = "sign"
effect = "scroll"
text = "{text}"
speed = {fps}
"""


class NullBus:
    def data(self, data): ...
    def cleanup(self): ...


def luma_frames(width, height):
    font = proportional(CP437_FONT)
    length, _ = textsize(TEXT, font)
    view = viewport(max7219(NullBus(), width=width, height=height), length + width, height)
    with canvas(view) as draw:
        text(draw, (0, 0), TEXT, fill="white", font=font)
    return lambda i: view.set_position((i % length, 0))


def ledchain_frames(width, height, held):
    path = Path(held.enter_context(tempfile.TemporaryDirectory()), "panel.toml")
    chips = width * height // 16
    path.write_text(PANEL.format(chips=chips, width=width, height=height, text=TEXT, fps=FPS))
    panel = held.enter_context(ledchain.open(path, board="null"))
    return lambda i: panel.step(i / FPS)


def cpu_us(frame, numbers, seconds=0.2):
    """CPU microseconds a frame: the best of five batches, which take about `seconds` in all."""

    def batch(size):
        start = time.process_time()
        for i in islice(numbers, size):
            frame(i)
        return time.process_time() - start

    size = 1
    while (spent := batch(size)) <= seconds / 20:
        size *= 2
    size = max(1, round(size * seconds / 5 / spent))
    return min(batch(size) for _ in range(5)) / size * 1e6


def main():
    print(f"{'matrix':<10}{'luma µs':>10}{'ledchain µs':>14}{'ratio':>8}")
    for width, height in SIZES:
        with ExitStack() as held:
            sides = luma_frames(width, height), ledchain_frames(width, height, held)
            numbers = count(), count()
            turns = [[*map(cpu_us, sides, numbers)] for _ in range(5)]
        luma, ours = map(min, zip(*turns, strict=True))
        print(f"{f'{width} x {height}':<10}{luma:>10.1f}{ours:>14.1f}{luma / ours:>8.1f}")


if __name__ == "__main__":
    main()

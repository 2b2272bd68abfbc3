import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from ledchain.effects.image import Image as ImageEffect
from ledchain.testing import Bench
from tests.support import layer, picture, sign, variables


def gif(width, height, *frames):
    """A GIF in black, white and red, byte by byte. A frame is (x, one row, hundredths, disposal).

    Colour 3 is transparent.
    """
    data = b"GIF89a" + struct.pack("<HHBBB", width, height, 0x81, 0, 0)
    data += bytes.fromhex("000000 ffffff ff0000 00ff00")
    for x, row, delay, disposal in frames:
        data += struct.pack("<3BBHBB", 0x21, 0xF9, 4, disposal << 2 | 1, delay, 3, 0)
        codes = [*(code for pixel in row for code in (4, pixel)), 5]  # a clear before each pixel
        packed = sum(code << 3 * n for n, code in enumerate(codes)).to_bytes(
            -(-3 * len(codes) // 8), "little"
        )
        data += struct.pack("<B4HBBB", 0x2C, x, 0, len(row), 1, 0, 2, len(packed)) + packed + b"\0"
    return data + b";"


@pytest.fixture
def bench(tmp_path):
    def bench(content, width, height=1, name="a.png", options=None, **saving):
        if isinstance(content, bytes):
            (tmp_path / name).write_bytes(content)
        else:
            content.save(tmp_path / name, **saving)
        options = {"file": tmp_path / name, **(options or {})}
        return Bench(ImageEffect, options, width=width, height=height, color=True)

    return bench


@pytest.mark.parametrize(("disposal", "second", "third"), [(2, ".W.", "..R"), (1, "WW.", "WWR")])
def test_disposal_and_transparency(bench, disposal, second, third):
    frames = (0, [1], 10, disposal), (0, [3, 1], 10, disposal), (2, [2], 10, disposal)
    show = bench(gif(3, 1, *frames), 3)
    for t, row in enumerate(["W..", second, third, "W.."]):
        show.expect(t / 10, row)


def test_disposal_3_restores_what_was_there(bench):
    show = bench(gif(2, 1, (0, [1], 10, 1), (0, [2], 10, 3), (1, [1], 10, 1)), 2)
    show.expect(0.1, "R.")
    show.expect(0.2, "WW")


TIMED = gif(3, 1, (0, [1], 5, 2), (1, [1], 50, 2), (2, [1], 0, 2))


def test_each_frame_keeps_its_time_and_0_is_100_ms(bench):
    show = bench(TIMED, 3)
    for t, row in [(0.049, "#.."), (0.05, ".#."), (0.549, ".#."), (0.55, "..#"), (0.649, "..#")]:
        show.expect(t, row)
    show.expect(0.65, "#..")


def test_speed_and_repeat(bench):
    show = bench(TIMED, 3, options={"speed": 0.5, "repeat": 2})
    for t, row in (0.09, "#.."), (1.3, "#.."), (2.6, "..#"), (99, "..#"):
        show.expect(t, row)


def test_a_palette_png_with_transparency(bench):
    image = Image.frombytes("P", (3, 1), bytes([0, 1, 2]))
    image.putpalette([255, 0, 0, 0, 255, 0, 0, 0, 255])
    frame = bench(image, 3, transparency=bytes([255, 0, 128])).frame(0)
    assert frame.tolist() == [[[255, 0, 0], [0, 0, 0], [0, 0, 128]]]


def test_a_16_bit_grey_png(bench):
    image = Image.fromarray(np.array([[0, 255, 0x8080, 0xFFFF]], np.uint16))
    assert bench(image, 4).frame(0)[0, :, 0].tolist() == [0, 1, 128, 255]


def test_a_jpeg_is_turned_as_its_exif_says(bench):
    image = Image.new("L", (16, 8))
    exif = Image.Exif()
    image.paste(255, (0, 0, 8, 8))
    exif[0x0112] = 6  # turn it a quarter clockwise, which brings the left to the top
    frame = bench(image, 1, 2, name="a.jpg", exif=exif).frame(0)
    assert (frame[:, 0, 0] > 128).tolist() == [True, False]


@pytest.mark.parametrize(
    ("fit", "expected"),
    [
        ("contain", ".... RRBB RRBB ...."),
        ("cover", "RRBB RRBB RRBB RRBB"),
        ("stretch", "RRBB RRBB RRBB RRBB"),
        ("none", ".... .RB. .... ...."),
    ],
)
def test_fits(bench, fit, expected):
    image = Image.frombytes("RGB", (2, 1), bytes.fromhex("ff0000 0000ff"))
    bench(image, 4, 4, options={"fit": fit}).expect(0, expected)


def test_a_variable_chooses_the_file_beside_the_panel(show, tmp_path, caplog):
    for name, row in ("up", [255, 0]), ("down", [0, 255]):
        Image.frombytes("L", (2, 1), bytes(row)).save(tmp_path / f"{name}.png")
    panel = show(sign(2, 1), variables(way="up"), layer("image", file="{way}.png"))
    for t, (way, row) in enumerate([("up", "#."), ("down", ".#"), ("sideways", "..")]):
        panel.set(way=way)
        panel.step(t)
        assert picture(panel) == [row]
    assert 'no file "sideways.png"' in caplog.text


def png_claiming(width, height):
    def chunk(kind, body):
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
    rows = zlib.compress(bytes(range(256)) * 4)
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", rows) + chunk(b"IEND", b"")


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "isn't a picture"),
        (b"hello", "isn't a picture"),
        (TIMED[:-8], "cut off"),
        (png_claiming(31, 32)[:-150], "cut off"),
        (png_claiming(60_000, 60_000), "25 megapixels"),
        (png_claiming(6_000, 6_000), "25 megapixels"),
        (gif(60_000, 60_000, (0, [1], 1, 2)), "25 megapixels"),
        (gif(1, 9_000, (0, [1], 1, 2), (9_000, [1], 1, 2)), "25 megapixels"),
        (gif(1, 1, *[(0, [1], 1, 2)] * 5_001), "5,000 frames"),
        (gif(1, 1, *[(0, [1], 1, 2)] * 2_000), "64 MiB"),
    ],
    ids=range(10),
)
def test_a_bad_file_is_an_error_at_load(error, tmp_path, content, reason):
    (tmp_path / "bad.img").write_bytes(content)
    message = error(sign(128, 128), layer("image", file="bad.img"))
    assert "layers[0].file: " in message
    assert "bad.img" in message
    assert reason in message

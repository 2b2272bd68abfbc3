"""Reading picture files, as an image viewer would show them, within bounds."""

import mmap
import struct
import warnings
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Literal

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from ledchain.core.graphics.canvas import Canvas, files_of
from ledchain.core.graphics.frames import Frame, placed
from ledchain.core.util import limits
from ledchain.core.util.errors import IncompatibleOptions, InvalidValue
from ledchain.core.util.messages import printable

Fit = Literal["contain", "cover", "stretch", "none"]

_UNTIMED_MS = 100  # as browsers show a frame that has no time
_ANIMATED = ("GIF", "PNG", "WEBP", "AVIF", "FLI")  # in other formats, further frames are pages
_TOO_LARGE = f"it is over the limit of {limits.IMAGE_PIXELS // 10**6} megapixels. Scale it down"


@dataclass(frozen=True, eq=False)
class Animation:
    """The frames of a picture file. A still picture has one."""

    frames: list[Frame]
    ends: list[float]
    """When each frame ends, in seconds."""


def read_animation(path: Path, canvas: Canvas, fit: Fit) -> Animation:
    """Every frame in RGB, at the display's size. Raises InvalidValue."""
    try:
        return files_of(canvas).read(_decode, path, canvas.width, canvas.height, fit)
    except InvalidValue as error:
        reason = str(error)
    except Image.DecompressionBombError:
        reason = _TOO_LARGE
    except UnidentifiedImageError:
        reason = "it isn't a picture, or its start is damaged. Give a PNG, GIF or JPEG"
    except PermissionError:
        reason = "permission denied"
    except Exception as error:  # each of Pillow's decoders has errors of its own
        reason = f"it is cut off or damaged ({error}). Save it again"
    raise IncompatibleOptions(printable(f"can't read {path}: {reason}"), "file")


def _decode(path: Path, width: int, height: int, fit: Fit) -> Animation:
    gif_frames = _count_gif_frames(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # ledchain's own limit is lower than Pillow's
        with Image.open(path) as image:
            if image.format == "EPS":  # which Pillow would hand to Ghostscript to run
                raise UnidentifiedImageError
            animated = image.format in _ANIMATED
            count = gif_frames or (getattr(image, "n_frames", 1) if animated else 1)
            _check_size(image.width * image.height, count, width * height * 3)
            # An animated PNG may start with a picture for viewers that can't animate it.
            first = int(count > 1 and bool(image.info.get("default_image")))
            frames = []
            times_ms = []
            for number in range(first, count):
                image.seek(number)
                frames.append(_fitted(_upright_rgb(image), width, height, fit))
                times_ms.append(image.info.get("duration") or _UNTIMED_MS)
    return Animation(frames, [end / 1000 for end in accumulate(times_ms)])


def _check_size(pixels: int, count: int, scaled_bytes: int) -> None:
    if pixels > limits.IMAGE_PIXELS:
        raise InvalidValue(_TOO_LARGE)
    if count > limits.IMAGE_FRAMES:
        raise InvalidValue(f"it is over the limit of {limits.IMAGE_FRAMES:,} frames. Shorten it")
    if count * scaled_bytes > limits.IMAGE_BYTES:
        raise InvalidValue("its frames would take over 64 MiB at the display's size. Shorten it")
    if count * pixels > limits.IMAGE_PIXELS_IN_ALL:
        raise InvalidValue("its frames have over 1,000 megapixels in all. Scale it down")


def _count_gif_frames(path: Path) -> int:
    """The number of a GIF's frames, or 0 for another kind of file.

    This also checks each frame's size, for which Pillow would make room before anyone could look.
    """
    with path.open("rb") as file:
        if file.read(4) != b"GIF8":
            return 0
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            try:
                return _walk_gif(data)
            except (IndexError, struct.error):
                raise InvalidValue("it is cut off. Save it again") from None


def _walk_gif(data: mmap.mmap) -> int:
    def palette_bytes(flags: int) -> int:
        return 3 << ((flags & 7) + 1) if flags & 0x80 else 0

    width, height, flags = struct.unpack_from("<HHB", data, 6)
    position = 13 + palette_bytes(flags)
    count = 0
    while position < len(data) and data[position] != ord(";"):
        kind = data[position : position + 1]
        position += 1
        if kind == b",":  # a frame
            x, y, frame_width, frame_height, flags = struct.unpack_from("<4HB", data, position)
            width = max(width, x + frame_width)
            height = max(height, y + frame_height)
            count += 1
            _check_size(width * height, count, 0)
            position += 9 + palette_bytes(flags)
        if kind in b",!":  # one byte, then blocks that each start with their length
            position += 1
            while length := data[position]:
                position += 1 + length
            position += 1
    return count


def _upright_rgb(frame: Image.Image) -> Image.Image:
    image = ImageOps.exif_transpose(frame) or frame
    if image.mode.startswith("I"):  # 16 bits, which Pillow would clip and not scale
        deep = np.asarray(image).clip(0, 65535)
        seen = deep != frame.info.get("transparency", -1)
        image = Image.fromarray((deep / 257 * seen + 0.5).astype(np.uint8))
    black = Image.new("RGBA", image.size, "black")
    return Image.alpha_composite(black, image.convert("RGBA")).convert("RGB")


def _fitted(image: Image.Image, width: int, height: int, fit: Fit) -> Frame:
    scales = width / image.width, height / image.height
    if fit == "contain":
        size = max(round(image.width * min(scales)), 1), max(round(image.height * min(scales)), 1)
    else:
        size = image.size if fit == "none" else (width, height)
    # Enlarged pixels stay sharp, and in a reduction each LED is the mean of what it covers.
    shrinks = (max(scales) if fit == "cover" else min(scales)) < 1
    method = Image.Resampling.BOX if shrinks else Image.Resampling.NEAREST
    image = ImageOps.fit(image, size, method) if fit == "cover" else image.resize(size, method)
    x = (width - image.width) // 2
    y = (height - image.height) // 2
    return placed(np.asarray(image), width, height, x, y)

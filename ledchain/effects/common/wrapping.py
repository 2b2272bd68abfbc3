"""Breaking text into lines."""

import weakref
from collections.abc import Callable, Sequence
from functools import lru_cache

from ledchain.core.graphics.fonts.face import Face


def wrapped(text: str, face: Face, width: int) -> Sequence[str]:
    """Lines that fit, broken at spaces, and inside a word only if it is too long alone."""
    return _wrapped(text, weakref.ref(face), width)


@lru_cache(maxsize=4)
def _wrapped(text: str, face_ref: "weakref.ref[Face]", width: int) -> Sequence[str]:
    """Layers that show one long text share the work. The cache keeps no font alive."""
    face = face_ref()
    assert face
    return _break_lines(text, lambda line: face.line(line).width <= width)


def _break_lines(text: str, fits: Callable[[str], bool]) -> list[str]:
    lines: list[str] = []
    for paragraph in text.splitlines() or [""]:
        lines.append("")
        for word in paragraph.split():
            if lines[-1] and fits(f"{lines[-1]} {word}"):
                lines[-1] += f" {word}"
                continue
            if lines[-1]:
                lines.append("")
            for char in word:
                if lines[-1] and not fits(lines[-1] + char):
                    lines.append("")
                lines[-1] += char
    return lines

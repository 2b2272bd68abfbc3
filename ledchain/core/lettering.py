"""What the effects that show text have in common."""

from collections.abc import Iterator

from ledchain.core import segments
from ledchain.core.canvas import Canvas
from ledchain.core.fonts import load_font, spell
from ledchain.core.frames import Frame, aligned
from ledchain.core.messages import counted, listed, shown


def dashes(canvas: Canvas, font: str) -> Frame:
    """What stands for something that doesn't fit, so that a part never passes for the whole."""
    step = canvas.text("--", font).shape[1] - canvas.text("-", font).shape[1]
    return aligned(canvas.text("-" * max(canvas.width // step, 1), font), canvas.width, "right")


def check_text(canvas: Canvas, text: str, font: str) -> Iterator[str]:
    """Warn of what the canvas can't show of a text. Raise ValueError if it can show none."""
    if canvas.kind == "lamp":
        raise ValueError('a lamp can\'t show text. To light it, use effect = "fill"')
    if canvas.kind == "digits":
        known = segments.CHARACTERS
    else:
        face = load_font(font)
        known = face.characters
        if face.height > canvas.height:
            rows = counted(canvas.height, "row")
            yield f"the font is {face.height} rows high, so {rows} will cut it off"
    if missing := sorted(set(spell(text, known)) - known):
        yield f"there is no glyph for {listed(map(shown, missing))}, so a stand-in will show"


def check_marks(canvas: Canvas, frame: Frame) -> Iterator[str]:
    """Warn of a dot or colon with no LED: 1.5 without its dot reads as 15."""
    if canvas.kind != "digits":
        return
    for row, mark in (segments.DP, "decimal point"), (segments.COLON, "colon"):
        for digit in (frame[row].astype(bool) & ~canvas.fitted[row]).nonzero()[0][:1]:
            yield f"no {mark} is wired after digit {digit + 1}, so it won't show"

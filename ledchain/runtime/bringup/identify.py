"""Working out a display's wiring from a person's answers to "which LED is lit?"."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ledchain.core.graphics.display import NOT_FITTED, Display, Indexes
from ledchain.core.graphics.segments import COLON
from ledchain.core.util.errors import InvalidValue, UsageError
from ledchain.core.util.messages import join_words

Place = tuple[int, ...]
Ask = Callable[[NDArray[np.bool_], str, str | None, Callable[[str], Place | None]], Place | None]
"""Lights the LEDs, asks the question with its default, and repeats until the answer can be read."""

_COLORS = "rgb"
_WIRING_KEYS = "color, order, serpentine, rotate, flip and tile"


def learn_wiring(display: Display, names: Sequence[str], ask: Ask) -> Iterator[str]:
    """The lines for the display's table. `names` are those of all the channels."""
    learner = _Learner(display, names, ask)
    if display.commons:
        yield from learner.scanned()
    else:
        yield from learner.digits() if display.alphabet else learner.matrix()
    if any(np.ptp(np.nan_to_num(each)) for each in [display.gain, *display.electrical.values()]):
        yield "# A gain, forward_volts or series_ohms that is a list follows channels: reorder it."


def spelt_in_order(channels: Sequence[int], names: Sequence[str]) -> str:
    """Channels as a panel file lists them, as in `u1.7-0 - u2.3`."""
    runs: list[tuple[str, list[int]]] = []
    for channel in channels:
        chip, _, number = ("-.0" if channel == NOT_FITTED else names[channel]).rpartition(".")
        if runs and runs[-1][0] == chip != "-" and _continues(runs[-1][1], int(number)):
            runs[-1][1].append(int(number))
        else:
            runs.append((chip, [int(number)]))
    return " ".join(_format_run(chip, run) for chip, run in runs)


def _continues(run: list[int], number: int) -> bool:
    """Whether a number is the next in a run that counts up or down."""
    step = number - run[-1]
    return abs(step) == 1 and (len(run) == 1 or run[-1] - run[-2] == step)


def _format_run(chip: str, run: list[int]) -> str:
    if chip == "-":
        return chip
    return f"{chip}.{run[0]}-{run[-1]}" if len(run) > 1 else f"{chip}.{run[0]}"


class _Learner:
    """The questions for one display, with a method for each kind that yields the table's lines."""

    def __init__(self, display: Display, names: Sequence[str], ask: Ask) -> None:
        self._display = display
        self._names = names
        self._ask = ask
        self._segments = display.alphabet.segments if display.alphabet else ()
        self._height, self._width = display.fitted.shape
        self._colors = [_COLORS] if display.color else []

    def matrix(self) -> Iterator[str]:
        axes = [self._height, self._width, *self._colors]
        found = self._ask_for_each(self._display.channels, self._with_color("row and column"), axes)
        grid = np.full(self._display.channels.shape, NOT_FITTED)
        for place, channel in found.items():
            grid[place] = channel
        yield f"# In place of channels, {_WIRING_KEYS}:"
        if self._display.color:
            used = np.flatnonzero((grid != NOT_FITTED).any(axis=(0, 1)))
            grid = grid[:, :, used]
            yield f'color = "{"".join(_COLORS[each] for each in used)}"'
        yield 'channels = """'
        yield from (spelt_in_order(row.ravel().tolist(), self._names) for row in grid)
        yield '"""'

    def digits(self) -> Iterator[str]:
        several = [self._width] if self._width > 1 else []
        question = "digit and segment" if several else "segment"
        found = self._ask_for_each(self._display.channels, question, [*several, self._segments])
        digits = [
            {place[-1]: channel for place, channel in found.items() if place[:-1] in ((), (digit,))}
            or {0: NOT_FITTED}
            for digit in range(self._width)
        ]
        yield "# In place of channels, segments and colon:"
        yield self._line("channels", [channel for digit in digits for channel in digit.values()])
        yield self._segments_line([list(digit) for digit in digits])

    def scanned(self) -> Iterator[str]:
        """A channel lights a line across all the commons, and a common one along the channels."""
        assert self._display.commons
        commons, rows, _ = self._display.commons
        by_columns = bool(self._segments) or bool(np.ptp(np.atleast_3d(rows).max(axis=2)[0]))
        common = "column" if by_columns else "row"
        count = self._width if by_columns else self._height
        yield from self._digit_channels() if self._segments else self._line_channels(by_columns)
        found = self._ask_for_each(commons[rows], "digit" if self._segments else common, [count])
        yield self._line("commons", [found.get((n,), NOT_FITTED) for n in range(count)])

    def _digit_channels(self) -> Iterator[str]:
        wiring = self._display.channels.copy()
        for digit, channel in enumerate(wiring[COLON]):
            if self._width > 1 and (wiring == channel).sum() == 1:  # it has the key colon
                wiring[COLON, digit] = NOT_FITTED
        found = self._ask_for_each(wiring, "segment", [self._segments])
        yield "# In place of channels, commons and segments:"
        yield self._line("channels", list(found.values()))
        yield self._segments_line([[place[0] for place in found]])

    def _line_channels(self, by_columns: bool) -> Iterator[str]:
        length = self._height if by_columns else self._width
        question = self._with_color("row" if by_columns else "column")
        found = self._ask_for_each(self._display.channels, question, [length, *self._colors])
        colors = sorted({place[1:] for place in found})
        yield f"# In place of channels, commons, {_WIRING_KEYS}:"
        if self._display.color:
            yield f'color = "{"".join(_COLORS[color] for (color,) in colors)}"'
        yield f'order = "{"columns" if by_columns else "rows"}"'
        places = [(number, *color) for number in range(length) for color in colors]
        yield self._line("channels", [found.get(place, NOT_FITTED) for place in places])

    def _with_color(self, question: str) -> str:
        return f"{question}, and r, g or b" if self._display.color else question

    def _line(self, key: str, channels: Sequence[int]) -> str:
        return f'{key} = "{spelt_in_order(channels, self._names)}"'

    def _segments_line(self, digits: list[list[int]]) -> str:
        orders = [f'"{" ".join(self._segments[row] for row in digit)}"' for digit in digits]
        return "segments = " + (orders[0] if len(set(orders)) == 1 else f"[{', '.join(orders)}]")

    def _ask_for_each(
        self, wiring: Indexes, question: str, axes: Sequence[int | Sequence[str]]
    ) -> dict[Place, int]:
        """Light each channel in turn. An axis is a count, or the names along it."""
        found: dict[Place, int] = {}

        def read(answer: str) -> Place | None:
            place = _read_place(answer, axes, question)
            if place in found:
                raise InvalidValue(f"that one is {self._names[found[place]]} already")
            return place

        example = " ".join("0" if isinstance(axis, int) else axis[0] for axis in axes)
        for channel in sorted(set(wiring.ravel().tolist()) - {NOT_FITTED}):
            prompt = f"{self._names[channel]} is on. Which {question}" + (
                "?" if found else f', as "{example}"?'
            )
            place = self._ask(wiring == channel, prompt, _guess(list(found), axes), read)
            if place is not None:
                found[place] = channel
        if not found:
            raise UsageError("nothing was lit. Try ledchain selftest first")
        return found


def _read_place(answer: str, axes: Sequence[int | Sequence[str]], question: str) -> Place | None:
    if answer.strip().lower() in ("-", "none"):
        return None
    words = re.findall(r"[0-9]{1,6}|[a-z]+[0-9]?", answer.lower())
    if len(words) != len(axes):
        raise InvalidValue(f'give the {question}, or "-" if nothing is lit')
    place = []
    for word, axis in zip(words, axes, strict=True):
        choices = [*map(str, range(axis))] if isinstance(axis, int) else list(axis)
        if word not in choices:
            wanted = f"0 to {axis - 1}" if isinstance(axis, int) else join_words(choices, "or")
            raise InvalidValue(f"{word} should be {wanted}")
        place.append(choices.index(word))
    return tuple(place)


def _guess(before: list[Place], axes: Sequence[int | Sequence[str]]) -> str | None:
    """Wiring is mostly regular, so the next place is likely to be one step further on."""
    for back in 1, 3:  # with colour, the step is from the LED before
        if len(before) >= 2 * back:
            place = [2 * a - b for a, b in zip(before[-back], before[-2 * back], strict=True)]
            sizes = [axis if isinstance(axis, int) else len(axis) for axis in axes]
            inside = all(0 <= n < size for n, size in zip(place, sizes, strict=True))
            if inside and tuple(place) not in before:
                pairs = zip(place, axes, strict=True)
                return " ".join(str(n) if isinstance(axis, int) else axis[n] for n, axis in pairs)
    return None

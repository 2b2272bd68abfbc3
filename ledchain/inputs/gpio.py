"""Wires from a controller: single lines, and words in a code."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from ledchain.core.feeds.feed import Feed
from ledchain.core.feeds.input import Input
from ledchain.core.hardware.board import InputPins, Pull
from ledchain.core.hardware.pins import Gpio, Pin
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.hookimpl import hookimpl
from ledchain.core.util.messages import pluralize
from ledchain.core.util.options import as_list
from ledchain.core.util.timing import NEVER
from ledchain.core.variables.spec import VariableSpec

Code = Literal["binary", "gray", "bcd", "one-hot"]

_LOOK_SECONDS = 1.0  # between readings that would find an edge which the kernel has dropped
_RESTLESS_SECONDS = 2.0


def _spelling(value: object) -> object:
    word = str(value).strip().lower()
    return {"grey": "gray", "onehot": "one-hot", "one_hot": "one-hot"}.get(word, value)


def decode(bits: Sequence[bool], code: Code) -> int | None:
    """A word's number, from its least significant bit up. None if no wire of one-hot is on."""
    word = sum(bit << place for place, bit in enumerate(bits))
    if code == "gray":
        for shift in (1 << step for step in range(len(bits).bit_length())):
            word ^= word >> shift
    elif code == "bcd":
        if not f"{word:x}".isdecimal():
            raise InvalidValue(f"has the wires {word:0{len(bits)}b}, which isn't BCD")
        word = int(f"{word:x}")
    elif code == "one-hot":
        if word & (word - 1):
            raise InvalidValue(
                f"has the wires {word:0{len(bits)}b}, but one-hot allows only one on"
            )
        return word.bit_length() or None
    return word


class Word:
    """An entry of `map`: one pin, or several that make a number."""

    pins: Annotated[list[Gpio], BeforeValidator(as_list), Field(min_length=1, max_length=64)]
    """The least significant first. A leading ! makes low count as 1."""
    code: Annotated[Code, BeforeValidator(_spelling)] = "binary"
    offset: int = 0
    """Added to the number."""
    pull: Pull | None = None
    """By default the input's."""
    debounce: Annotated[float, Field(ge=0, le=3600)] | None = None
    """By default the input's."""


class GpioInput(Input):
    """The host's own pins, as single lines or as words."""

    Source = Word

    debounce: Annotated[float, Field(ge=0, le=3600)] = 0.02
    """Seconds for which all the wires of a word must hold still."""
    pull: Pull = "as-is"
    """The host's own resistor on each pin."""

    def pins_of(self, source: Word) -> list[Pin]:
        return source.pins

    def check(self, variables: Mapping[str, VariableSpec]) -> Iterator[str]:
        pulls: dict[object, Pull] = {}
        for name, word in self.map.items():
            for pin in word.pins:
                if pulls.setdefault(pin.key, word.pull or self.pull) != (word.pull or self.pull):
                    raise InvalidValue(f"{pin} has another pull in an earlier entry", ("map", name))
            if len(word.pins) > 1 and word.code != "gray" and self._debounce(word) == 0:
                yield f"with debounce = 0, {name} can pass through wrong values as its wires change"

    def check_source(self, source: Word, variable: VariableSpec) -> Iterator[str]:
        count = len(source.pins)
        if len({pin.key for pin in source.pins}) < count:
            raise InvalidValue("a pin is listed twice. Give each bit a pin of its own")
        if variable.type is bool and (count > 1 or source.offset or source.code == "one-hot"):
            raise InvalidValue("a bool takes one pin. For a word, make the variable an int")
        whole_digits, spare_bits = divmod(count, 4)
        most = {"one-hot": count, "bcd": 10**whole_digits * (1 << spare_bits) - 1}
        top = most.get(source.code, (1 << count) - 1) + source.offset
        if variable.range and variable.range[1] > top:
            yield (
                f"the range goes up to {variable.range[1]:g}, but {pluralize(count, 'pin')} in "
                f"{source.code} can give at most {top}. Is a pin missing?"
            )

    def _debounce(self, word: Word) -> float:
        return self.debounce if word.debounce is None else word.debounce

    def run(self, feed: Feed) -> None:
        pulls = {
            pin.plain: word.pull or self.pull for word in self.map.values() for pin in word.pins
        }
        words = [_Settling(name, word, self._debounce(word)) for name, word in self.map.items()]
        with closing(feed.watch(pulls)) as pins:
            _Reader(feed, pins, words).run()


class _Settling:
    """One word on its way to holding still."""

    def __init__(self, name: str, word: Word, debounce: float) -> None:
        self.name = name
        self.word = word
        self.debounce = debounce
        self.pins = {pin.plain for pin in word.pins}
        self.restless_since = time.monotonic()
        self.due = self.restless_since + debounce
        self.bits: list[bool] | None = None
        """As last passed on."""

    def disturb(self, at: float) -> None:
        if self.due == NEVER:
            self.restless_since = at
        self.due = at + self.debounce


class _Reader:
    """Debounces words by the times of their edges, so a busy host misses no pulse and adds none."""

    def __init__(self, feed: Feed, pins: InputPins, words: list[_Settling]) -> None:
        self._feed = feed
        self._pins = pins
        self._words = words
        self._levels = pins.read()

    def run(self) -> None:
        feed = self._feed
        while feed.running:
            variables = feed.variables  # which a reload may have changed
            timeouts = {
                each.name: timeout
                for each in self._words
                if (timeout := variables[each.name].timeout)
            }
            pause = min(_LOOK_SECONDS, self._pins.interval, *(t / 3 for t in timeouts.values()))
            now = self._catch_up()
            self._settle(now)
            for each in self._words:
                if each.name in timeouts and each.bits is not None:  # steady wires aren't stale
                    self._pass_on([each], {each.name: each.bits})
                limit = each.restless_since + max(_RESTLESS_SECONDS, 10 * each.debounce)
                if each.due != NEVER and now > limit:
                    each.restless_since = now
                    each.bits = None
                    feed.reject(each.name, "has pins that won't hold still")
            if all(each.bits is not None for each in self._words):
                feed.set({})
            due = min((each.due for each in self._words), default=NEVER)
            feed.wait(min(due - time.monotonic(), pause), self._pins.files)

    def _catch_up(self) -> float:
        """Follow the edges that have come, and return the time up to which there are no more."""
        now = time.monotonic()
        found = self._pins.read()
        edges = self._pins.edges()
        for edge in edges:
            self._settle(edge.t)
            self._move(edge.pin, edge.high, edge.t)
        if not edges:
            for pin, high in found.items():
                if high != self._levels[pin]:
                    self._move(pin, high, now)
        return now

    def _move(self, pin: Pin, high: bool, at: float) -> None:
        self._levels[pin] = high
        for each in self._words:
            if pin in each.pins:
                each.disturb(at)

    def _settle(self, now: float) -> None:
        still = [each for each in self._words if each.due < now]
        found = {}
        for each in still:
            each.due = NEVER
            bits = [self._levels[pin.plain] != pin.inverted for pin in each.word.pins]
            if bits != each.bits:
                found[each.name] = bits
        self._pass_on([each for each in still if each.name in found], found)

    def _pass_on(self, words: list[_Settling], found: dict[str, list[bool]]) -> None:
        by_starting: dict[bool, dict[str, int | None]] = {}
        for each in words:
            starting = each.bits is None
            each.bits = found[each.name]
            try:
                number = decode(found[each.name], each.word.code)
            except InvalidValue as error:
                self._feed.reject(each.name, str(error))
                continue
            value = None if number is None else number + each.word.offset
            by_starting.setdefault(starting, {})[each.name] = value
        for starting, values in by_starting.items():
            self._feed.set(values, starting=starting)


@hookimpl
def ledchain_inputs() -> dict[str, type[Input]]:
    return {"gpio": GpioInput}

"""The keys of a row of digits: its segments, colons and glyphs."""

import re
from collections import Counter

import numpy as np

from ledchain.config.schema import DigitsTable
from ledchain.config.sections.layouts import Layout
from ledchain.config.source.report import Report
from ledchain.config.source.tables import Table
from ledchain.core.graphics.display import NOT_FITTED, Indexes
from ledchain.core.graphics.led_order import digit_indices
from ledchain.core.graphics.segments import COLON, STYLES, parts_of
from ledchain.core.graphics.segments.alphabet import Alphabet
from ledchain.core.util.errors import InvalidValue
from ledchain.core.util.messages import format_value, pluralize
from ledchain.core.util.unicode import to_nfc

Orders = list[list[str]]
"""For each digit, the names of its segments in wiring order."""

_USUAL_ORDERS = {str(style): list(names[:COLON]) for style, names in STYLES.items()}


def _names_in(text: str) -> list[str]:
    return re.findall(r"[^\s,]+", text.lower())


def _style(orders: Orders) -> int:
    """The smallest kind of digit that has the most of these segments."""
    names = {name for order in orders for name in order}
    return max(STYLES, key=lambda style: (len(names.intersection(STYLES[style])), -style))


def _no_segment(name: str, style: int) -> str:
    names = " ".join(STYLES[style])
    return f"no segment called {format_value(name)}. {style} segments are called {names}"


def segment_orders(table: Table[DigitsTable], report: Report) -> Orders | None:
    """One order of segments for every digit, or one for each."""
    orders = [
        _USUAL_ORDERS.get(each.strip().removesuffix(".0")) or _names_in(each)
        for each in table.value.segments
    ]
    if all(len(order) == 1 for order in orders):  # ["a", "b", ...] is one digit's order
        orders = [[name for (name,) in orders]]
    errors_before = report.error_count
    style = _style(orders)
    for index, order in enumerate(orders):
        where = table.at("segments", index) if len(orders) > 1 else table.at("segments")
        if not order:
            report.error(where, 'is empty. Give an order such as "a b c d e f g dp"')
        for name, times in Counter(order).items():
            if name not in (*STYLES[style], "-"):
                report.error(where, _no_segment(name, style))
            elif name != "-" and times > 1:
                report.error(where, f"{format_value(name)} is listed twice. Name each segment once")
    return orders if table.ok("segments") and report.error_count == errors_before else None


def alphabet(table: Table[DigitsTable], orders: Orders, report: Report) -> Alphabet:
    style = _style(orders)
    own = {}
    for key, shape in table.value.glyphs.items():
        with report.at(table.at("glyphs", key)):
            char = to_nfc(key)
            if len(char) != 1:
                raise InvalidValue('a glyph is for one character, as in "7" = "a b c f"')
            for name in _names_in(shape):
                if not parts_of(name, STYLES[style]):
                    raise InvalidValue(f"{_no_segment(name, style)}, with spaces between them")
            own[char] = _names_in(shape)
    return Alphabet(style, own)


def layout(
    table: Table[DigitsTable], orders: Orders, listed: int, colons: int, report: Report
) -> Layout | None:
    """The layout of `listed` channels, with those of the colons after them."""
    per_digit = len(orders[0])
    if len(orders) == 1:
        orders = orders * max(round(listed / per_digit), 1)
    count = sum(map(len, orders))
    if count != listed:
        sizes = f" of {per_digit} segments" if count == per_digit * len(orders) else ""
        report.error(
            table.at("channels"),
            f"lists {pluralize(listed, 'channel')}, but {pluralize(len(orders), 'digit')}{sizes} "
            f'would need {count}. Make channels and segments agree; "-" skips a place in either',
        )
        return None
    places = digit_indices(orders, STYLES[_style(orders)])
    with report.at(table.where):
        _place_colons(table, places, count, colons)
        return Layout(places, count + colons, "its segments need")
    return None


def scanned_layout(
    table: Table[DigitsTable],
    orders: Orders,
    listed: int,
    colons: int,
    commons: int,
    report: Report,
) -> Layout | None:
    """Like `layout`, where the channels are those of one digit, and each common has a digit."""
    if len(orders) not in (1, commons):
        report.error(
            table.at("commons"),
            f"lists {pluralize(commons, 'channel')}, but segments has "
            f"{pluralize(len(orders), 'digit')}. Give one for each digit",
        )
        return None
    if wrong := [len(order) for order in orders if len(order) != listed]:
        report.error(
            table.at("channels"),
            f"lists {pluralize(listed, 'channel')}, but a digit has "
            f"{pluralize(wrong[0], 'segment')}. "
            'With commons, list the channels of one digit; "-" skips a place',
        )
        return None
    places = digit_indices(orders * (commons // len(orders)), STYLES[_style(orders)])
    places = np.where(places == NOT_FITTED, NOT_FITTED, places % listed)
    with report.at(table.where):
        # A colon with a channel of its own is lit in its digit's slot, and so is no brighter.
        _place_colons(table, places, listed, colons)
        return Layout(places, listed + colons, "its segments need", np.indices(places.shape)[1])
    return None


def _place_colons(table: Table[DigitsTable], places: Indexes, first: int, colons: int) -> None:
    """Enter the colons in `places`. Their channels are listed from number `first` on."""
    width = places.shape[1]
    after = table.value.colon_after
    if after is None:  # as on a clock: before each pair of digits from the right
        if colons > max((width - 1) // 2, 1):
            raise InvalidValue(
                f"lists {colons} channels, each a colon of its own. Place them with colon_after, "
                "or if they are one colon's dots, make the second a lamp",
                ("colon",),
            )
        after = [max(width - 2 * pairs, 1) for pairs in range(colons, 0, -1)]
    key = ("colon_after" if "colon_after" in table.given else "colon",)
    if len(after) != colons:
        raise InvalidValue(
            f"gives {pluralize(len(after), 'place')} for {pluralize(colons, 'colon')}", key
        )
    for place, digit in enumerate(after, first):
        if digit > width:
            raise InvalidValue(f"there is no digit {digit}: the display has {width}", key)
        if places[COLON, digit - 1] != NOT_FITTED:
            raise InvalidValue(
                f"digit {digit} has a colon already. Choose one with colon_after", key
            )
        places[COLON, digit - 1] = place

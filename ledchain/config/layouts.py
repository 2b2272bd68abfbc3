"""From a display's keys to the place of each LED in its list of channels."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ledchain.config.report import Report
from ledchain.config.schema import DigitsTable, GridTable, LampTable, MatrixTable
from ledchain.config.tables import Table, read_table
from ledchain.core import limits, segments
from ledchain.core.display import NOT_FITTED, Indexes
from ledchain.core.errors import Invalid
from ledchain.core.messages import counted, shown, suggestion
from ledchain.core.wiring import Grid, color_places, digit_places


@dataclass(frozen=True)
class Layout:
    places: Indexes
    count: int
    """How long the list of channels must be."""
    needs: str
    """The reason for that count, as in "16 x 7 LEDs need"."""


def _per_led(color: str) -> int:
    return 1 if color == "mono" else len(color)


def lamp(table: Table[LampTable]) -> Layout | None:
    if not table.ok("color"):
        return None
    color = table.value.color
    places = color_places(np.zeros((1, 1), np.intp), color)
    return Layout(places, _per_led(color), f'one LED with color = "{color}" needs')


def matrix(table: Table[MatrixTable], report: Report) -> Layout | None:
    keys, tile = table.value, None
    if keys.tile is not None:
        tile_table = read_table(GridTable, keys.tile, table.at("tile"), report)
        if not tile_table.ok("width", "height"):
            return None
        tile = _grid(tile_table.value)
    if not table.ok("width", "height", "color"):
        return None
    size = f"{keys.width} x {keys.height}"
    if keys.width * keys.height > limits.CHANNELS:
        report.error(table.at("width"), f"{size} is over the limit of {limits.CHANNELS:,} LEDs")
        return None
    grid = _grid(keys, tile)
    width, height = grid.unturned_size
    if tile and (width % tile.width or height % tile.height):
        turned = " before it is turned" if width != keys.width else ""
        report.error(
            table.at("tile"),
            f"tiles of {tile.width} x {tile.height} don't fill a board that is "
            f"{width} x {height}{turned}. Give a size that divides it",
        )
        return None
    kind = "" if keys.color == "mono" else f" {keys.color}"
    count = width * height * _per_led(keys.color)
    return Layout(color_places(grid.places(), keys.color), count, f"{size}{kind} LEDs need")


def _grid(keys: GridTable, tile: Grid | None = None) -> Grid:
    return Grid(keys.width, keys.height, keys.order, keys.serpentine, keys.rotate, keys.flip, tile)


def segment_orders(table: Table[DigitsTable], report: Report) -> list[list[str]] | None:
    """One order of segments for every digit, or one for each."""
    orders = [re.findall(r"[^\s,]+", order.lower()) for order in table.value.segments] or [[]]
    if all(len(order) == 1 for order in orders):  # ["a", "b", ...] is one digit's order
        orders = [[name for (name,) in orders]]
    errors_before = report.error_count
    for index, order in enumerate(orders):
        where = table.at("segments", index) if len(orders) > 1 else table.at("segments")
        if not order:
            report.error(where, 'is empty. Give an order such as "a b c d e f g dp"')
        for name, times in Counter(order).items():
            if name not in (*segments.NAMES, "-"):
                hint = suggestion(name, [*segments.NAMES, "-"])
                report.error(where, f"no segment called {shown(name)}. {hint}")
            elif name != "-" and times > 1:
                report.error(where, f"{shown(name)} is listed twice. Name each segment once")
    return orders if table.ok("segments") and report.error_count == errors_before else None


def digits(
    table: Table[DigitsTable], orders: list[list[str]], listed: int, colons: int, report: Report
) -> Layout | None:
    """The layout of `listed` channels, with those of the colons after them."""
    each = len(orders[0])
    if len(orders) == 1:
        orders = orders * max(round(listed / each), 1)
    count = sum(map(len, orders))
    if count != listed:
        sizes = f" of {each} segments" if count == each * len(orders) else ""
        report.error(
            table.at("channels"),
            f"lists {counted(listed, 'channel')}, but {counted(len(orders), 'digit')}{sizes} would "
            f'need {count}. Make channels and segments agree; "-" skips a place in either',
        )
        return None
    places = digit_places(orders)
    with report.at(table.where):
        _place_colons(table, places, count, colons)
        return Layout(places, count + colons, "its segments need")
    return None


def _place_colons(table: Table[DigitsTable], places: Indexes, first: int, colons: int) -> None:
    width = places.shape[1]
    after = table.value.colon_after
    if after is None:  # as on a clock: before each pair of digits from the right
        after = [max(width - 2 * pairs, 1) for pairs in range(colons, 0, -1)]
    key = ("colon_after" if "colon_after" in table.given else "colon",)
    if len(after) != colons:
        raise Invalid(f"gives {counted(len(after), 'place')} for {counted(colons, 'colon')}", key)
    for place, digit in enumerate(after, first):
        if digit > width:
            raise Invalid(f"there is no digit {digit}: the display has {width}", key)
        if places[segments.COLON, digit - 1] != NOT_FITTED:
            raise Invalid(f"digit {digit} has a colon already. Choose one with colon_after", key)
        places[segments.COLON, digit - 1] = place

"""From a display's keys to the place of each LED in its list of channels."""

from dataclasses import dataclass

import numpy as np

from ledchain.config.schema import GridTable, LampTable, MatrixTable
from ledchain.config.source.report import Report
from ledchain.config.source.tables import Table, read_table
from ledchain.core.graphics.display import NOT_FITTED, Indexes
from ledchain.core.graphics.led_order import GridOrder, color_indices
from ledchain.core.util import limits
from ledchain.core.util.messages import pluralize


@dataclass(frozen=True)
class Layout:
    """Where each LED of a display is in the display's list of channels."""

    places: Indexes
    """In the shape of the display's frame."""
    count: int
    """How long the list of channels must be."""
    needs: str
    """The reason for that count, as in "16 x 7 LEDs need"."""
    rows: Indexes | None = None
    """If it is scanned: the common of each place."""


def _channels_per_led(color: str) -> int:
    return 1 if color == "mono" else len(color)


def lamp(table: Table[LampTable]) -> Layout | None:
    if not table.ok("color"):
        return None
    color = table.value.color
    places = color_indices(np.zeros((1, 1), np.intp), color)
    return Layout(places, _channels_per_led(color), f'one LED with color = "{color}" needs')


def matrix(table: Table[MatrixTable], commons: int | None, report: Report) -> Layout | None:
    keys = table.value
    tile = None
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
    count = width * height * _channels_per_led(keys.color)
    layout = Layout(color_indices(grid.indices(), keys.color), count, f"{size}{kind} LEDs need")
    return layout if commons is None else _scanned(layout, table, grid, commons, report)


def _scanned(
    whole: Layout, table: Table[MatrixTable], grid: GridOrder, commons: int, report: Report
) -> Layout | None:
    """The layout with commons. Each tile's LEDs, in wiring order, are shared out among them."""
    tile = grid.tile or grid
    width, height = tile.unturned_size
    by_rows = tile.order == "rows"
    line = "row" if by_rows else "column"
    lines = height if by_rows else width
    if commons != lines:
        owner = "a tile" if grid.tile else "it"
        turned = " before it is turned" if tile.rotate % 180 else ""
        fix = "Give one for each"
        if commons == (width if by_rows else height):
            other_order = "columns" if by_rows else "rows"
            fix += f', or set order = "{other_order}"'
        report.error(
            table.at("commons"),
            f"lists {pluralize(commons, 'channel')}, but {owner} has "
            f"{pluralize(lines, line)}{turned}. {fix}",
        )
        return None
    per_line = width * height // lines * _channels_per_led(table.value.color)
    tiles, rows = np.divmod(whole.places // per_line, lines)
    places = tiles * per_line + whole.places % per_line
    places = np.where(whole.places == NOT_FITTED, NOT_FITTED, places)
    subject = f"one {line} of each tile" if grid.tile else f"one {line}"
    return Layout(places, whole.count // lines, f"with commons, {subject} needs", rows)


def _grid(keys: GridTable, tile: GridOrder | None = None) -> GridOrder:
    return GridOrder(
        keys.width, keys.height, keys.order, keys.serpentine, keys.rotate, keys.flip, tile
    )

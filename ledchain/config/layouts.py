"""From a display's keys to the place of each LED in its list of channels."""

from dataclasses import dataclass

import numpy as np

from ledchain.config.report import Report
from ledchain.config.schema import GridTable, LampTable, MatrixTable
from ledchain.config.tables import Table, read_table
from ledchain.core import limits
from ledchain.core.display import Indexes
from ledchain.core.wiring import Grid, color_places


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

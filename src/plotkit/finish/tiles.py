"""Cutting a poster into pages."""

import math
from dataclasses import dataclass, replace

import numpy as np

from plotkit.drawing import ROUNDING, Drawing
from plotkit.errors import InputError
from plotkit.finish.pages import SLACK, Size, either_way, with_marks
from plotkit.geometry.cutting import band
from plotkit.geometry.strokes import Points, Strokes, bounds
from plotkit.limits import MAX_TILES
from plotkit.recipe.schema.output import Tile

#: A narrower border has no room for marks.
LEAST_BORDER = 4
# Marks and labels keep to the inner part of the border, clear of the picture.
_NEAREST, _FARTHEST, _WIDEST_BORDER = 0.15, 0.45, 14


@dataclass(frozen=True)
class Tiling:
    """Tiles of one size, centred over a picture."""

    paper: Size
    spec: Tile
    #: Columns and rows.
    shape: tuple[int, int]
    center: Points

    @staticmethod
    def over(low: Points, high: Points, paper: Size, spec: Tile) -> "Tiling":
        pitch = np.array(paper) - 2 * spec.border - spec.overlap
        needed = (high - low - spec.overlap - SLACK) / pitch
        columns, rows = (max(math.ceil(count), 1) for count in needed)
        return Tiling(paper, spec, (columns, rows), (low + high) / 2)

    @property
    def window(self) -> Points:
        """The size of the picture on a tile."""
        window: Points = np.array(self.paper) - 2 * self.spec.border
        return window

    def corner(self, column: int, row: int) -> Points:
        """The top left of that tile's picture, on the whole sheet."""
        pitch = self.window - self.spec.overlap
        whole = pitch * self.shape + self.spec.overlap
        return self.center - whole / 2 + pitch * (column, row)

    def band(self, strokes: Strokes, axis: int, index: int) -> Strokes:
        """What lies in one column, or one row."""
        # Rounded, so that one tile ends exactly where the next starts.
        low = round(float(self.corner(index, index)[axis]), 6)
        high = round(float(self.corner(index + 1, index + 1)[axis] + self.spec.overlap), 6)
        is_last = index == self.shape[axis] - 1
        return band(strokes, axis, low if index else -math.inf, math.inf if is_last else high)


@dataclass(frozen=True)
class Poster:
    grid: Tiling
    #: The tiles with ink, by row and column, in reading order.
    tiles: dict[tuple[int, int], Drawing]


def most_tiles(size: Size, spec: Tile) -> int:
    """For ink all over a sheet of this size."""
    grids = (
        Tiling.over(np.zeros(2), np.array(size), paper, spec) for paper in either_way(spec.size)
    )
    count = min(math.prod(grid.shape) for grid in grids)
    if count > MAX_TILES:
        raise InputError(
            f"the sheet would take {count:,} tiles, over the limit of {MAX_TILES}. "
            "Use larger tiles, or less border and overlap.",
            ("output", "tile", "size"),
        )
    return count


def cut_into_tiles(drawing: Drawing, spec: Tile) -> Poster:
    """Every tile has all the layers, with ink or without, so that their numbers agree."""
    corners = np.reshape([bounds(layer.strokes.points) for layer in drawing.inked], (-1, 2))
    low, high = corners.min(axis=0), corners.max(axis=0)
    posters = (
        _cut(drawing, Tiling.over(low, high, paper, spec)) for paper in either_way(spec.size)
    )
    poster = min(posters, key=lambda poster: (len(poster.tiles), math.prod(poster.grid.shape)))
    if spec.border < LEAST_BORDER:
        return poster
    marked = {}
    for number, ((row, column), tile) in enumerate(poster.tiles.items(), 1):
        words = f"{number}/{len(poster.tiles)}  row {row + 1}, column {column + 1}"
        marks = [_marks(poster.grid, column, row), _label(poster.grid, row, words)]
        marked[row, column] = with_marks(tile, "marks", Strokes.concatenate(marks))
    return replace(poster, tiles=marked)


def border_clearing(edge: float) -> float:
    """A border that keeps the marks and the label this far from the paper's edge."""
    return edge + _FARTHEST * _WIDEST_BORDER


def lettered(words: str, height: float, start: Points, widest: float) -> Strokes:
    """With the middle of its left side at `start`, and smaller if need be."""
    from plotkit.formats.fonts.hershey import HersheyFont  # Slow to load, for most sheets.

    letters = HersheyFont("futural").strokes(words)
    left, _, right, _ = bounds(letters.points)
    scale = min(height, widest / (right - left))
    return letters.moved((letters.points - (left, 0)) * scale + start)


def _cut(drawing: Drawing, grid: Tiling) -> Poster:
    tiles = {}
    for row in range(grid.shape[1]):
        strips = [grid.band(layer.strokes, 1, row) for layer in drawing.layers]
        for column in range(grid.shape[0]):
            shift = grid.spec.border - grid.corner(column, row)
            parts = (_without_slivers(grid.band(strip, 0, column)) for strip in strips)
            layers = (
                replace(layer, strokes=part.moved(part.points + shift), lifts_saved=0)
                for layer, part in zip(drawing.layers, parts, strict=True)
            )
            tile = Drawing(grid.paper, tuple(layers), drawing.paper)
            if tile.inked:
                tiles[row, column] = tile
    return Poster(grid, tiles)


def _without_slivers(strokes: Strokes) -> Strokes:
    """A line that only grazes a tile would be written as a point."""
    return strokes.take((strokes.sizes == 1) | (strokes.lengths > 2 * ROUNDING))


def _marks(grid: Tiling, column: int, row: int) -> Strokes:
    """Ticks in line with the picture's edges, and with those of the tiles that overlap it."""
    border, overlap = grid.spec.border, grid.spec.overlap
    reach = np.array([_NEAREST, _FARTHEST]) * min(border, _WIDEST_BORDER)
    ticks = []
    for axis, index in enumerate((column, row)):
        far = border + grid.window[axis]
        lines = [border, far]
        if overlap and index < grid.shape[axis] - 1:
            lines.append(far - overlap)
        for span in (border - reach, border + grid.window[1 - axis] + reach):
            ticks += [np.roll([(at, span[0]), (at, span[1])], axis, axis=1) for at in lines]
    return Strokes.of(ticks)


def _label(grid: Tiling, row: int, words: str) -> Strokes:
    """On an edge that is cut off or covered, if the tile has one."""
    border = grid.spec.border
    room = min(border, _WIDEST_BORDER)
    away = (_NEAREST + _FARTHEST) / 2 * room
    middle = border - away if row else border + grid.window[1] + away
    widest = (grid.window[0] - grid.spec.overlap) * 0.8
    return lettered(words, 0.2 * room, np.array([border + widest / 16, middle]), widest)

"""Cutting a poster into pages, with a plan for putting them together."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from plotkit.drawing import ROUNDING, Drawing, Layer, Pen, is_dark
from plotkit.errors import InputError
from plotkit.geometry.cutting import band
from plotkit.geometry.strokes import Points, Strokes, bounds
from plotkit.limits import MAX_TILES
from plotkit.recipe.schema.output import Tile
from plotkit.sheet.finish.gangs import SLACK, Size, either_way, with_marks

# WAS finish.tiles:
# Cutting a poster into pages.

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
    from plotkit.draw.text.stroke_fonts import HersheyFont  # Slow to load, for most sheets.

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


# WAS finish.tile_plan:
# The plan by which a poster's tiles are put together.

_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
_HOW = (
    "Cut off each tile's left and top border at the marks, unless it is the poster's edge.",
    "Glue the tiles in the order of their numbers, with each cut edge on its neighbour's marks.",
)


def plan_of(drawing: Drawing, poster: Poster) -> Drawing:
    """The whole picture under the tiles' outlines, with each one's number."""
    grid = poster.grid
    columns, rows = grid.shape
    whole = grid.corner(columns - 1, rows - 1) + grid.window - grid.corner(0, 0)
    unit = float(whole.max()) / 100
    shift = 4 * unit - grid.corner(0, 0)
    numbers = {cell: str(number) for number, cell in enumerate(poster.tiles, 1)}
    side = float(grid.window.min())
    lines, figures = [], []
    for row, column in product(range(rows), range(columns)):
        corner = grid.corner(column, row) + shift
        lines.append(Strokes.of([corner + _SQUARE * grid.window]))
        words = numbers.get((row, column), "blank")
        start = corner + grid.spec.overlap + np.array([0.06, 0.2]) * side
        figures.append(lettered(words, 0.14 * side, start, 0.4 * side))
    for number, words in enumerate(_HOW):
        start = np.array([4 * unit, whole[1] + (8 + 3 * number) * unit])
        lines.append(lettered(words, min(1.3 * unit, whole[0] / 78), start, whole[0]))

    color = "#ffd23c" if is_dark(drawing.paper) else "#e0301e"
    picture = (replace(x, strokes=x.strokes.moved(x.strokes.points + shift)) for x in drawing.inked)
    layers = (
        *(replace(layer, pen=_faded(layer.pen, drawing.paper)) for layer in picture),
        Layer("tiles", Pen("plan", color, 0.14 * unit), Strokes.concatenate(lines)),
        Layer("numbers", Pen("plan", color, 0.018 * side), Strokes.concatenate(figures)),
    )
    size = float(whole[0] + 8 * unit), float(whole[1] + 15 * unit)
    return Drawing(size, layers, drawing.paper)


def _faded(pen: Pen, paper: str) -> Pen:
    """So that the numbers show on the darkest picture."""
    ground = "#000000" if is_dark(paper) else "#ffffff"
    channels = zip(bytes.fromhex(pen.color[1:]), bytes.fromhex(ground[1:]), strict=True)
    return replace(pen, color="#" + bytes((a + b) // 2 for a, b in channels).hex())

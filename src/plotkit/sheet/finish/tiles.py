"""Cutting a poster into pages, with a plan for putting them together."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from plotkit.drawing import ROUNDING, Drawing, Layer, Pen, is_dark
from plotkit.errors import InputError
from plotkit.geometry.cutting import clip_to_band
from plotkit.geometry.strokes import Points, Strokes, find_bounds
from plotkit.limits import MAX_TILES
from plotkit.machines.profiles import Size
from plotkit.recipe.schema.output import Tile
from plotkit.sheet.finish.paper import SLACK, add_guide_marks, list_orientations, shift_layer

#: A border of fewer mm than this has no room for marks.
LEAST_BORDER = 4
# Marks and labels lie between these two shares of the border, counted outwards from the picture.
# A wider border than the third number, in mm, moves them no farther.
_NEAREST, _FARTHEST, _WIDEST_BORDER = 0.15, 0.45, 14

_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
_HOW = (
    "Cut off each tile's left and top border at the marks, unless it is the poster's edge.",
    "Glue the tiles in the order of their numbers, with each cut edge on its neighbour's marks.",
)


@dataclass(frozen=True)
class Tiling:
    """A grid of tiles of one size, centred over a picture."""

    paper: Size
    spec: Tile
    #: The number of columns, and of rows.
    shape: tuple[int, int]
    center: Points

    @staticmethod
    def cover(low: Points, high: Points, paper: Size, spec: Tile) -> "Tiling":
        """Make the smallest grid that covers the box from `low` to `high`."""
        pitch = np.array(paper) - 2 * spec.border - spec.overlap
        needed = (high - low - spec.overlap - SLACK) / pitch
        columns, rows = (max(math.ceil(count), 1) for count in needed)
        return Tiling(paper, spec, (columns, rows), (low + high) / 2)

    @property
    def window(self) -> Points:
        """The size of the picture on a tile."""
        window: Points = np.array(self.paper) - 2 * self.spec.border
        return window

    def find_corner(self, column: int, row: int) -> Points:
        """Find the top left of a tile's picture, on the whole sheet."""
        pitch = self.window - self.spec.overlap
        whole = pitch * self.shape + self.spec.overlap
        return self.center - whole / 2 + pitch * (column, row)

    def cut_band(self, strokes: Strokes, axis: int, index: int) -> Strokes:
        """Cut out the strokes of one column (axis 0) or one row (axis 1)."""
        # The edges are rounded, so that one tile ends exactly where the next starts.
        low = round(float(self.find_corner(index, index)[axis]), 6)
        high = round(float(self.find_corner(index + 1, index + 1)[axis] + self.spec.overlap), 6)
        is_last = index == self.shape[axis] - 1
        return clip_to_band(
            strokes, axis, low if index else -math.inf, math.inf if is_last else high
        )


@dataclass(frozen=True)
class Poster:
    grid: Tiling
    #: The tiles with ink, by row and column, in reading order.
    tiles: dict[tuple[int, int], Drawing]


def cut_into_tiles(drawing: Drawing, spec: Tile) -> Poster:
    """Cut a drawing into as few tiles as will do, each with its marks and label.

    Every tile has all the layers, with ink or without, so that their numbers agree.
    """
    corners = np.reshape([find_bounds(layer.strokes.points) for layer in drawing.inked], (-1, 2))
    low, high = corners.min(axis=0), corners.max(axis=0)
    posters = (
        _cut_along_grid(drawing, Tiling.cover(low, high, paper, spec))
        for paper in list_orientations(spec.size)
    )
    poster = min(posters, key=lambda poster: (len(poster.tiles), math.prod(poster.grid.shape)))
    if spec.border < LEAST_BORDER:
        return poster
    marked = {}
    for number, ((row, column), tile) in enumerate(poster.tiles.items(), 1):
        words = f"{number}/{len(poster.tiles)}  row {row + 1}, column {column + 1}"
        marks = [_draw_ticks(poster.grid, column, row), _draw_label(poster.grid, row, words)]
        marked[row, column] = add_guide_marks(tile, "marks", Strokes.concatenate(marks))
    return replace(poster, tiles=marked)


def draw_plan(drawing: Drawing, poster: Poster) -> Drawing:
    """Draw the plan: the whole picture under the tiles' outlines, with each tile's number."""
    grid = poster.grid
    columns, rows = grid.shape
    whole = grid.find_corner(columns - 1, rows - 1) + grid.window - grid.find_corner(0, 0)
    unit = float(whole.max()) / 100
    shift = 4 * unit - grid.find_corner(0, 0)
    numbers = {cell: str(number) for number, cell in enumerate(poster.tiles, 1)}
    side = float(grid.window.min())
    lines, figures = [], []
    for row, column in product(range(rows), range(columns)):
        corner = grid.find_corner(column, row) + shift
        lines.append(Strokes.of([corner + _SQUARE * grid.window]))
        words = numbers.get((row, column), "blank")
        start = corner + grid.spec.overlap + np.array([0.06, 0.2]) * side
        figures.append(_letter_words(words, 0.14 * side, start, 0.4 * side))
    for number, words in enumerate(_HOW):
        start = np.array([4 * unit, whole[1] + (8 + 3 * number) * unit])
        lines.append(_letter_words(words, min(1.3 * unit, whole[0] / 78), start, whole[0]))

    color = "#ffd23c" if is_dark(drawing.paper) else "#e0301e"
    picture = (shift_layer(layer, shift) for layer in drawing.inked)
    layers = (
        *(replace(layer, pen=_fade_pen(layer.pen, drawing.paper)) for layer in picture),
        Layer("tiles", Pen("plan", color, 0.14 * unit), Strokes.concatenate(lines)),
        Layer("numbers", Pen("plan", color, 0.018 * side), Strokes.concatenate(figures)),
    )
    size = float(whole[0] + 8 * unit), float(whole[1] + 15 * unit)
    return Drawing(size, layers, drawing.paper)


def count_most_tiles(size: Size, spec: Tile) -> int:
    """Count the tiles that a sheet of this size needs if it has ink all over. Refuse too many."""
    grids = (
        Tiling.cover(np.zeros(2), np.array(size), paper, spec)
        for paper in list_orientations(spec.size)
    )
    count = min(math.prod(grid.shape) for grid in grids)
    if count > MAX_TILES:
        raise InputError(
            f"the sheet would take {count:,} tiles, over the limit of {MAX_TILES}. "
            "Use larger tiles, or less border and overlap.",
            ("output", "tile", "size"),
        )
    return count


def find_clear_border(edge: float) -> float:
    """Find a border that keeps the marks and the label `edge` mm from the paper's edge."""
    return edge + _FARTHEST * _WIDEST_BORDER


def _cut_along_grid(drawing: Drawing, grid: Tiling) -> Poster:
    tiles = {}
    for row in range(grid.shape[1]):
        strips = [grid.cut_band(layer.strokes, 1, row) for layer in drawing.layers]
        for column in range(grid.shape[0]):
            shift = grid.spec.border - grid.find_corner(column, row)
            parts = (_drop_slivers(grid.cut_band(strip, 0, column)) for strip in strips)
            layers = (
                shift_layer(replace(layer, strokes=part, lifts_saved=0), shift)
                for layer, part in zip(drawing.layers, parts, strict=True)
            )
            tile = Drawing(grid.paper, tuple(layers), drawing.paper)
            if tile.inked:
                tiles[row, column] = tile
    return Poster(grid, tiles)


def _drop_slivers(strokes: Strokes) -> Strokes:
    """Drop the lines that only graze a tile, since a file would round them to points."""
    return strokes.take((strokes.sizes == 1) | (strokes.lengths > 2 * ROUNDING))


def _draw_ticks(grid: Tiling, column: int, row: int) -> Strokes:
    """Draw ticks in line with the picture's edges, and with those of the tiles that overlap it."""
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


def _draw_label(grid: Tiling, row: int, words: str) -> Strokes:
    """Draw a tile's label, on an edge that is cut off or covered if the tile has one."""
    border = grid.spec.border
    room = min(border, _WIDEST_BORDER)
    away = (_NEAREST + _FARTHEST) / 2 * room
    middle = border - away if row else border + grid.window[1] + away
    widest = (grid.window[0] - grid.spec.overlap) * 0.8
    return _letter_words(words, 0.2 * room, np.array([border + widest / 16, middle]), widest)


def _letter_words(words: str, height: float, start: Points, widest: float) -> Strokes:
    """Letter some words, with the middle of their left side at `start`. Shrink them to fit."""
    from plotkit.draw.text.stroke_fonts import HersheyFont  # Slow to load, for most sheets.

    letters = HersheyFont("futural").draw_strokes(words)
    left, _, right, _ = find_bounds(letters.points)
    scale = min(height, widest / (right - left))
    return letters.moved((letters.points - (left, 0)) * scale + start)


def _fade_pen(pen: Pen, paper: str) -> Pen:
    """Fade a pen halfway to the ground, so that the numbers show on the darkest picture."""
    ground = "#000000" if is_dark(paper) else "#ffffff"
    channels = zip(bytes.fromhex(pen.color[1:]), bytes.fromhex(ground[1:]), strict=True)
    return replace(pen, color="#" + bytes((a + b) // 2 for a, b in channels).hex())

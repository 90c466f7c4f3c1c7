"""The plan by which a poster's tiles are put together."""

from dataclasses import replace
from itertools import product

import numpy as np

from plotkit.drawing import Drawing, Layer, Pen, is_dark
from plotkit.finish.tiles import Poster, lettered
from plotkit.geometry.strokes import Strokes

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

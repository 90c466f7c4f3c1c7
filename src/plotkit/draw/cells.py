"""Laying a layer out as a grid of cells, with a caption under each.

Each cell becomes a recipe of one layer, in a box of its own, so that all of a layer's keys work
within a cell as they do on a sheet. Cells keep the layer's name. A cell with some seed is therefore
the very picture that the layer draws alone with that seed.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from plotkit.draw.automatic import settle_automatic
from plotkit.draw.placing import Box, Placement, find_box
from plotkit.draw.tones.picture import open_picture
from plotkit.drawing import Layer
from plotkit.errors import InputError, blame_key, get_message, say, suggest
from plotkit.files.inputs import Reader
from plotkit.geometry.strokes import Strokes
from plotkit.recipe.fields import Edition, Fields, format_value, list_fields, normalize_heading
from plotkit.recipe.schema.grid import GridSpec
from plotkit.recipe.schema.layers import (
    LayerSpec,
    apply_patch,
    change_swept_value,
    is_seed,
    make_patch,
)
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.values import AUTO

# A cell is at least this many pen widths across.
_SMALLEST_CELL = 10
# A line with more points keeps a layer to itself, where it is not searched for doubled ink.
_LONGEST_MERGED = 50_000
# Unless given, a caption's capitals are this share of a cell's width, within these pen widths.
_CAPTION_SHARE, _CAPTION_PENS = 0.05, (7, 14)
# In heights of a capital: the space above a caption, its first line, and each further line.
_ABOVE_CAPTION, _FIRST_LINE, _FURTHER_LINE = 0.9, 1.6, 1.8


class _Cells(NamedTuple):
    """The size of every cell's picture, and of the capitals under it."""

    columns: int
    width: float
    height: float
    letters: float


def expand_grid(recipe: Recipe, layer: LayerSpec, reader: Reader) -> list[Recipe]:
    """Give a recipe of one layer for each cell, and then for each caption. None has an `auto`."""
    grid = layer.grid
    assert grid
    choices = [dict(zip(grid.axes, x, strict=True)) for x in product(*grid.axes.values())]
    cells = [_make_cell(recipe, layer, values) for values in choices]
    pen = (layer.pen or cells[0].layers[0].pen or tuple(recipe.pens))[0]
    captions = [
        _write_caption(grid, cell, values, Edition(number, len(cells)))
        for number, (cell, values) in enumerate(zip(cells, choices, strict=True), 1)
    ]
    box, lines = find_box(recipe.page, layer.place), max(map(len, captions))
    shape = _find_proportions(cells[0].layers[0], reader)
    sizes = _size_cells(grid, box, len(cells), shape, lines, recipe.pens[pen].width)
    pictures, words = [], []
    places = _place_cells(box, sizes, len(cells), grid.gap, lines)
    for cell, caption, (above, below) in zip(cells, captions, places, strict=True):
        pictures.append(_put_in_box(cell, cell.layers[0], above))
        if caption:
            text = {"lines": caption, "size": sizes.letters, "font": grid.font, "wrap": False}
            keys = {"name": f"{layer.name[:190]} captions", "pen": pen, "text": text}
            words.append(_put_in_box(cell, LayerSpec.model_validate(keys), below))
    return [settle_automatic(each, reader) for each in (*pictures, *words)]


def merge_cells(layers: list[Layer]) -> list[Layer]:
    """Merge the cells' layers that are alike, and order them so that no pen is needed twice."""
    alike: dict[object, list[Layer]] = {}
    for place, layer in enumerate(layers):
        is_large = len(layer.strokes) == 1 and len(layer.strokes.points) > _LONGEST_MERGED
        alike.setdefault(place if is_large else (layer.name, layer.pen, layer.flip), []).append(
            layer
        )
    pens = list(dict.fromkeys(layer.pen.name for layer in layers))
    return [
        replace(
            group[0],
            strokes=Strokes.concatenate(layer.strokes for layer in group),
            barriers=tuple(barrier for layer in group for barrier in layer.barriers),
        )
        for group in sorted(alike.values(), key=lambda group: pens.index(group[0].pen.name))
    ]


def _make_cell(recipe: Recipe, layer: LayerSpec, values: dict[str, Any]) -> Recipe:
    sheet = recipe.model_dump(mode="json", exclude_unset=True, include={"page", "pens", "seed"})
    keys = layer.model_dump(mode="json", exclude_unset=True, exclude={"grid", "place"})
    try:
        for key, value in values.items():
            if is_seed(key):
                sheet["seed"] = value
            else:
                keys = apply_patch(LayerSpec, keys, make_patch(layer.kind, key, value))
        cell = Recipe.model_validate({**sheet, "layers": [keys]})
        if isinstance(cell.seed, str):
            raise InputError("a grid's seeds must be numbers. Give some, such as 1..9.")
    except InputError as error:
        named = ", ".join(f"{key} {format_value(value)}" for key, value in values.items())
        cause = say("with {}: {}", named, get_message(error))
        raise InputError(cause, ("grid", "sweep")) from None
    return cell


def _write_caption(
    grid: GridSpec, cell: Recipe, values: dict[str, Any], place: Edition
) -> list[str]:
    """Fill in a cell's caption, and give its lines."""
    if grid.caption is None:
        return []
    # A file is called by its bare name, which looks better and gives no folder away.
    shown = {
        key: _show_value(
            change_swept_value(cell.layers[0].kind, key, x, lambda name: PurePath(name).stem)
        )
        for key, x in values.items()
    }
    if grid.caption.strip().lower() in (AUTO, "true", "yes"):
        return [", ".join(shown.values())]
    words = {"seed": str(cell.seed)} | {key.split(".")[-1]: x for key, x in shown.items()} | shown
    known = [*map(normalize_heading, words), "index", "count"]
    for name in list_fields(grid.caption):
        if normalize_heading(name) not in known:
            cause = f"{{{name}}} cannot be filled in. {suggest(name, known)}"
            raise InputError(cause, ("grid", "caption"))
    return Fields(cell, "", replace(place, words=words)).fill_template(grid.caption).splitlines()


def _show_value(value: Any) -> str:
    return ", ".join(map(format_value, value)) if isinstance(value, list) else format_value(value)


def _find_proportions(layer: LayerSpec, reader: Reader) -> float | None:
    """Give a picture's height over its width, or None if it takes the proportions of any box."""
    spec = layer.drawn
    if not isinstance(spec, Toned):
        return None if layer.text else 1
    if spec.fill or spec.outline not in ("picture", "rectangle", "oval"):
        return 1
    if not spec.image or spec.outline == "rectangle":
        return None
    with blame_key(layer.kind):
        width, height = open_picture(spec, reader.read).crop.size
    return height / width


def _measure_caption(letters: float, lines: int) -> float:
    return letters * (_ABOVE_CAPTION + _FIRST_LINE + _FURTHER_LINE * (lines - 1)) * bool(lines)


def _size_cells(
    grid: GridSpec, box: Box, count: int, shape: float | None, lines: int, pen: float
) -> _Cells:
    def try_columns(columns: int) -> _Cells:
        rows = math.ceil(count / columns)
        width = (box.width - grid.gap * (columns - 1)) / columns
        height = (box.height - grid.gap * (rows - 1)) / rows
        usual = np.clip(_CAPTION_SHARE * min(width, height) / pen, *_CAPTION_PENS) * pen
        letters = grid.caption_size or round(float(usual), 1)
        height -= _measure_caption(letters, lines)
        if shape:
            width, height = min(width, height / shape), min(height, width * shape)
        return _Cells(columns, width, height, letters)

    *others, last = grid.axes.values()
    given = grid.columns or (len(last) if others else None)
    tried = map(try_columns, [min(given, count)] if given else range(1, count + 1))
    # A full last row is worth cells that are a little smaller.
    best = max(tried, key=lambda x: min(x.width, x.height) * (0.85 if count % x.columns else 1))
    if min(best.width, best.height) < _SMALLEST_CELL * pen:
        raise InputError(
            say(
                "there is no room for {} cells in {} mm. Use fewer values, other {columns}, a "
                "smaller {gap} or larger paper.",
                count,
                f"{box.width:.0f} x {box.height:.0f}",
            ),
            ("grid",),
        )
    return best


def _place_cells(
    box: Box, cells: _Cells, count: int, gap: float, lines: int
) -> Iterator[tuple[Box, Box]]:
    """Give the box of each cell's picture and of its caption. Every row is centred."""
    caption = _measure_caption(cells.letters, lines)
    across, down = cells.width + gap, cells.height + caption + gap
    rows = math.ceil(count / cells.columns)
    top = box.y + box.anchor * (box.height - (rows * down - gap))
    centre = box.x + box.width / 2, box.y + box.height / 2
    turn = Placement(centre, 1, box.degrees, centre)

    def make_box(x: float, y: float, height: float, anchor: float) -> Box:
        ((x, y),) = turn.map_points(np.array([(x, y + height / 2)])).tolist()
        return Box(x - cells.width / 2, y - height / 2, cells.width, height, box.degrees, anchor)

    for number in range(count):
        row, column = divmod(number, cells.columns)
        in_row = min(cells.columns, count - row * cells.columns)
        x, y = centre[0] + (column - (in_row - 1) / 2) * across, top + row * down
        space = _ABOVE_CAPTION * cells.letters
        yield (
            make_box(x, y, cells.height, 0.5),
            make_box(x, y + cells.height + space, caption - space, 0),
        )


def _put_in_box(cell: Recipe, layer: LayerSpec, box: Box) -> Recipe:
    margin = cell.page.margin
    place = {"x": box.x - margin, "y": box.y - margin, "width": box.width, "height": box.height}
    place["rotate"] = box.degrees + layer.place.rotate
    keys = place | ({"anchor": "top"} if box.anchor == 0 else {})
    placed = layer.model_copy(update={"place": layer.place.model_copy(update=keys)})
    return cell.model_copy(update={"layers": (placed,)})

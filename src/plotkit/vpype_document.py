"""A composed sheet as one `vpype.Document`, and back.

A recipe's sheet is a document from the moment its layers are drawn until they are routed, or
until they are tiled, ganged or merged by pen. Each layer is a line collection, with its name and
pen in vpype's own metadata. What vpype has no name for, such as whether a line may be drawn
backwards, is a property that starts with `plotkit_`.

Importing vpype takes longer than optimising most drawings, so `plotkit optimize` never loads this.
"""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np
import vpype

from plotkit.drawing import EDGE_SLACK, Drawing, Layer, Note, Pen, runs_off
from plotkit.geometry.strokes import (
    Flags,
    Numbers,
    Strokes,
    collapse_taps,
    expand_dots,
    find_corners,
)
from plotkit.vpype_model import (
    PX_PER_MM,
    describe_layer,
    from_collection,
    read_pen_width,
    split_into_lines,
    to_collection,
)

_PREFIX = "plotkit_"
# vpype drops bare points, so it gets each dot as a line this long, in mm. That is so short that it
# still counts as a dot after a command has scaled it up.
_SPECK = 1e-5


class PackedLines(vpype.LineCollection):  # type: ignore[misc]
    """A line collection whose strokes stay packed, in mm, until vpype first asks for its lines.

    vpype keeps an array for each line. For a million dots, making those and packing them again
    takes about a second and 130 MB, and a sheet with no `vpype` commands has no need of them.
    """

    def __init__(self, strokes: Strokes, metadata: dict[str, Any]) -> None:
        super().__init__(metadata=metadata)
        self._packed: Strokes | None = strokes

    @property
    def strokes(self) -> Strokes:
        return read_strokes(self) if self._packed is None else self._packed

    @property
    def _lines(self) -> list[Any]:
        """All of vpype's methods read and change the lines through this attribute."""
        if self._packed is not None:
            self._lines = split_into_lines(expand_dots(self._packed, _SPECK))
        return self._unpacked

    @_lines.setter
    def _lines(self, lines: list[Any]) -> None:
        self._unpacked, self._packed = lines, None

    def crop(self, x1: float, y1: float, x2: float, y2: float) -> None:
        """Crop the lines. While they are packed, vpype gets only those that cross the edge."""
        if self._packed is None:
            super().crop(x1, y1, x2, y2)
        else:
            low, high = np.sort([(x1, y1), (x2, y2)], axis=0) / PX_PER_MM
            self._packed = _crop_strokes(self._packed, low, high)


def _crop_strokes(strokes: Strokes, low: Numbers, high: Numbers) -> Strokes:
    if not runs_off(strokes.points, high - low, low):
        return strokes
    # A line along the very edge stays, even if rounding has put it a hair outside.
    nearest = strokes.points.clip(low, high)
    is_near = np.abs(nearest - strokes.points) <= EDGE_SLACK
    strokes = strokes.moved(np.where(is_near, nearest, strokes.points))
    top_left, bottom_right = find_corners(strokes)
    is_inside: Flags = np.all((top_left >= low) & (bottom_right <= high), axis=1)
    crosses: Flags = ~is_inside & np.all((bottom_right >= low) & (top_left <= high), axis=1)
    cuts = [vpype.crop(line.view(complex).ravel(), *low, *high) for line in strokes.take(crosses)]
    pieces = Strokes.of(piece.view(float).reshape(-1, 2) for cut in cuts for piece in cut)
    sources = np.repeat(np.flatnonzero(crosses), [len(cut) for cut in cuts])
    order = np.argsort(np.append(np.flatnonzero(is_inside), sources), kind="stable")
    return Strokes.concatenate([strokes.take(is_inside), pieces]).take(order)


def pack_drawing(drawing: Drawing) -> vpype.Document:
    """Make the document of a drawing, with its layers numbered from 1."""
    document = vpype.Document(metadata=_list_properties(drawing, but="layers"))
    document.page_size = tuple(side * PX_PER_MM for side in drawing.size)
    for number, layer in enumerate(drawing.layers, 1):
        document[number] = pack_layer(layer)
    return document


def read_drawing(document: vpype.Document) -> Drawing:
    """Make a drawing of a document that `pack_drawing` made."""
    layers = tuple(map(read_layer, document.layers.values()))
    return Drawing(layers=layers, **_read_properties(document.metadata))


def read_size(document: vpype.Document) -> tuple[float, float]:
    """Give the paper's size in mm exactly, as vpype's own in pixels could not."""
    size: tuple[float, float] = document.property(_PREFIX + "size")
    return size


def set_messages(document: vpype.Document, warnings: list[str], notes: list[Note]) -> None:
    document.set_property(_PREFIX + "warnings", tuple(warnings))
    document.set_property(_PREFIX + "notes", tuple(notes))


def pack_layer(layer: Layer) -> PackedLines:
    return PackedLines(
        layer.strokes, describe_layer(layer) | _list_properties(layer, but="strokes")
    )


def read_layer(lines: vpype.LineCollection) -> Layer:
    """Read a layer of a recipe's document, or of anyone else's."""
    if isinstance(lines, PackedLines):
        return Layer(strokes=lines.strokes, **_read_properties(lines.metadata))
    return Layer("", Pen("", "#000000", read_pen_width(lines)), from_collection(lines))


def read_strokes(lines: vpype.LineCollection) -> Strokes:
    """Read the lines that vpype has made of packed strokes, with their dots as dots again."""
    return collapse_taps(from_collection(lines), 100 * _SPECK)


def change_lines(
    lines: vpype.LineCollection, step: Callable[[Layer], Layer]
) -> vpype.LineCollection:
    """Apply a step of ours to a line collection, and give a new one with the same metadata."""
    layer = step(read_layer(lines))
    if isinstance(lines, PackedLines):
        return pack_layer(layer)
    changed = to_collection(layer.strokes)
    changed.metadata.update(lines.metadata)
    return changed


def _list_properties(value: Drawing | Layer, but: str) -> dict[str, Any]:
    return {_PREFIX + x.name: getattr(value, x.name) for x in fields(value) if x.name != but}


def _read_properties(metadata: dict[str, Any]) -> dict[str, Any]:
    return {k.removeprefix(_PREFIX): v for k, v in metadata.items() if k.startswith(_PREFIX)}

"""Converting strokes to and from vpype's line collections.

plotkit counts in mm and vpype in CSS pixels. vpype is slow to load, so it is imported late here.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from plotkit.drawing import DEFAULT_PEN_WIDTH, Drawing, Layer
from plotkit.geometry.strokes import Strokes, expand_dots

if TYPE_CHECKING:
    import vpype

PX_PER_MM = 96 / 25.4


def to_document(drawing: Drawing) -> vpype.Document:
    """Make a plain document, for a user's program or for one of vpype's writers."""
    import vpype

    width, height = drawing.size
    document = vpype.Document(page_size=(width * PX_PER_MM, height * PX_PER_MM))
    for number, layer in enumerate(drawing.layers, 1):
        document[number] = to_collection(layer.strokes)
        document[number].metadata.update(describe_layer(layer))
    return document


def describe_layer(layer: Layer) -> dict[str, Any]:
    """Give a layer's name and pen as vpype's own metadata."""
    import vpype

    return {
        vpype.METADATA_FIELD_NAME: str(layer.name),
        vpype.METADATA_FIELD_COLOR: vpype.Color(layer.pen.color),
        vpype.METADATA_FIELD_PEN_WIDTH: layer.pen.width * PX_PER_MM,
    }


def to_collection(strokes: Strokes) -> vpype.LineCollection:
    import vpype

    collection = vpype.LineCollection()
    # The lines go straight into the list, since `extend` would copy them one by one.
    collection.lines.extend(split_into_lines(expand_dots(strokes)))
    return collection


def split_into_lines(strokes: Strokes) -> list[Any]:
    """Make an array of complex numbers for each stroke, as vpype keeps its lines."""
    points = (strokes.points * PX_PER_MM).view(complex).ravel()
    if len(strokes) and (strokes.sizes == strokes.sizes[0]).all():
        rows = points.reshape(len(strokes), -1)
        return [row for part in _cut_into_parts(len(rows)) for row in rows[part]]
    return [points[a:b] for a, b in pairwise(strokes.offsets.tolist())]


def from_collection(collection: vpype.LineCollection) -> Strokes:
    lines = collection.lines
    sizes = np.fromiter(map(len, lines), dtype=np.int64)
    parts = (np.concatenate(lines[part]) for part in _cut_into_parts(len(lines)))
    points = np.concatenate([np.empty(0, dtype=complex), *parts])
    return Strokes.sized(points.view(float) / PX_PER_MM, sizes[sizes > 0])


def read_pen_width(collection: vpype.LineCollection) -> float:
    return float(collection.property("vp_pen_width") or 0) / PX_PER_MM or DEFAULT_PEN_WIDTH


def _cut_into_parts(count: int) -> Iterator[slice]:
    """Cut a long job into parts, between which Ctrl-C is heard."""
    return (slice(start, start + 100_000) for start in range(0, count, 100_000))

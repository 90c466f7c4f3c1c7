"""To and from vpype's model. It counts in CSS pixels, and only this module converts."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from plotkit.drawing import DEFAULT_PEN_WIDTH, Drawing, Layer
from plotkit.geometry.strokes import Strokes, expand_dots

if TYPE_CHECKING:
    import vpype

PX_PER_MM = 96 / 25.4


def to_collection(strokes: Strokes) -> vpype.LineCollection:
    return as_lines(expand_dots(strokes), PX_PER_MM)


def as_lines(strokes: Strokes, per_mm: float) -> vpype.LineCollection:
    """With so many units to a mm. A dot stays one point, which vpype's own commands would drop."""
    import vpype

    points = (strokes.points * per_mm).view(complex).ravel()
    collection = vpype.LineCollection()
    # Straight into the list: `extend` would copy a million lines one by one.
    if len(strokes) and (strokes.sizes == strokes.sizes[0]).all():
        for part in _parts(len(strokes)):
            collection.lines.extend(points.reshape(len(strokes), -1)[part])
    else:
        collection.lines.extend(points[a:b] for a, b in pairwise(strokes.offsets.tolist()))
    return collection


def from_collection(collection: vpype.LineCollection, per_mm: float = PX_PER_MM) -> Strokes:
    lines = collection.lines
    sizes = np.fromiter(map(len, lines), dtype=np.int64)
    joined = (np.concatenate(lines[part]) for part in _parts(len(lines)))
    points = np.concatenate([np.empty(0, dtype=complex), *joined])
    return Strokes.sized(points.view(float) / per_mm, sizes[sizes > 0])


def _parts(count: int) -> Iterator[slice]:
    """Ctrl-C is heard between them."""
    return (slice(start, start + 100_000) for start in range(0, count, 100_000))


def pen_width(collection: vpype.LineCollection) -> float:
    return float(collection.property("vp_pen_width") or 0) / PX_PER_MM or DEFAULT_PEN_WIDTH


def to_layer(layer: Layer) -> vpype.LineCollection:
    collection = to_collection(layer.strokes)
    collection.set_property("vp_name", layer.name)
    collection.set_property("vp_color", layer.pen.color)
    collection.set_property("vp_pen_width", layer.pen.width * PX_PER_MM)
    return collection


def to_document(drawing: Drawing) -> vpype.Document:
    import vpype

    width, height = drawing.size
    document = vpype.Document(page_size=(width * PX_PER_MM, height * PX_PER_MM))
    for number, layer in enumerate(drawing.layers, 1):
        document[number] = to_layer(layer)
    return document

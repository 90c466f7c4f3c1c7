"""Any program's SVG as layers of strokes.

vpype's own reader drops dots and merges layers whose labels share a digit, so this one
walks the tree itself.
"""

from functools import lru_cache
from xml.etree import ElementTree

import numpy as np

from plotkit.drawing import Drawing, Layer, Pen
from plotkit.errors import InputError
from plotkit.formats.svg.artwork import TOLERANCE, read_artwork, strokes_of
from plotkit.formats.svg.labels import Source, assign_labels
from plotkit.formats.svg.walk import LABEL, Shape
from plotkit.geometry.strokes import bounds
from plotkit.limits import MAX_LAYERS

# More unlabelled groups than this are a drawing's objects, not its layers.
_MOST_PLAIN_LAYERS = 24


# A batch places the same file on sheet after sheet.
@lru_cache(maxsize=2)
def read_svg(content: bytes, source: str, tolerance: float = TOLERANCE) -> Drawing:
    """A layer for each top-level group and each pen in it, in the file's order."""
    artwork = read_artwork(content, source, tolerance)
    inks = _by_layer(artwork.inked)
    strokes = [strokes_of(shapes, source) for shapes in inks.values()]
    if len(inks) > MAX_LAYERS:
        raise InputError(
            f"{source} has {len(inks):,} mixes of layer, colour and width, over the limit of "
            f"{MAX_LAYERS:,}. Give its lines a few colours and widths, one for each pen."
        )
    notes = list(artwork.notes)
    if not any(map(len, strokes)):
        raise InputError(
            " ".join([f"{source} has no lines or dots to draw.", *map(str.capitalize, notes)])
        )
    if not artwork.real_units:
        notes.append("it gives no size in real units, so it is read at 96 pixels to the inch.")
    names, label_notes = assign_labels([_source(group, pen) for group, pen in inks])
    layers = tuple(
        Layer(name, pen, lines, label, pause="asked" if label.lstrip().startswith("!") else None)
        for (name, label), (_, pen), lines in zip(names, inks, strokes, strict=True)
        if len(lines)
    )
    _, _, right, bottom = bounds(np.concatenate([lines.points for lines in strokes]))
    warnings = tuple(f"{source}: {note}" for note in notes + label_notes)
    drawing = Drawing(
        artwork.size or (max(right, 1), max(bottom, 1)), layers, artwork.paper, warnings
    )
    if not drawing.plotted:
        raise InputError(f"every layer of {source} is marked % as a note. Remove a % to plot it.")
    return drawing


def _by_layer(
    inked: list[tuple[Shape, Pen]],
) -> dict[tuple[ElementTree.Element | None, Pen], list[Shape]]:
    groups = {shape.layer for shape, _ in inked}
    plain = {group for group in groups if not _label(group)}
    objects = plain if len(plain) > _MOST_PLAIN_LAYERS else set()
    layers: dict[tuple[ElementTree.Element | None, Pen], list[Shape]] = {}
    for shape, pen in inked:
        layers.setdefault((None if shape.layer in objects else shape.layer, pen), []).append(shape)
    return layers


def _label(group: ElementTree.Element | None) -> str | None:
    return None if group is None else group.get(LABEL) or group.get("data-name")


def _source(group: ElementTree.Element | None, pen: Pen) -> Source:
    return Source(id(group), _label(group), "" if group is None else group.get("id", ""), pen)

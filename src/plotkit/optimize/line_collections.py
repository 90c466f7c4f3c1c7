"""The optimiser's door for vpype's line collections: a recipe's, a document's or a pipeline's."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from plotkit.drawing import Layer, Pen
from plotkit.formats.vpype_model import as_lines, from_collection, pen_width, to_collection

if TYPE_CHECKING:
    import vpype

Step = Callable[[Layer], Layer]

# A recipe's collection has this property, for what vpype has no place for, such as cleared gaps.
_LAYER = "plotkit_layer"


def optimize_lines(lines: vpype.LineCollection, *steps: Step) -> vpype.LineCollection:
    """The collection after these steps. A recipe's own is used up, and any other is left alone."""
    layer = _layer_in(lines)
    if is_own := lines.property_exists(_LAYER):
        lines.lines.clear()  # A million lines take 130 MB.
    for step in steps:
        layer = step(layer)
    if is_own:
        return _collection_of(layer)
    result = to_collection(layer.strokes)
    result.metadata.update(lines.metadata)
    return result


def optimize_layer(layer: Layer, step: Step) -> Layer:
    return _layer_in(optimize_lines(_collection_of(layer), step))


def _collection_of(layer: Layer) -> vpype.LineCollection:
    lines = as_lines(layer.strokes, 1)
    lines.set_property(_LAYER, layer)
    return lines


def _layer_in(lines: vpype.LineCollection) -> Layer:
    layer: Layer | None = lines.property(_LAYER)
    if layer:
        return replace(layer, strokes=from_collection(lines, 1))
    return Layer("", Pen("", "#000000", pen_width(lines)), from_collection(lines))

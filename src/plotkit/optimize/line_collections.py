"""The optimiser's door for vpype's line collections: a recipe's, a document's or a pipeline's."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from plotkit.drawing import Layer, Pen
from plotkit.formats.vpype_model import PX_PER_MM, as_lines, from_collection, pen_width
from plotkit.geometry.strokes import Points
from plotkit.geometry.taps import with_taps

if TYPE_CHECKING:
    import vpype

Step = Callable[[Layer], Layer]

# A recipe's collection has this property, for what vpype has no place for, such as cleared gaps.
# It counts in mm: a trip through pixels would change last bits, and with them stored pictures.
_LAYER = "plotkit_layer"


def optimize_lines(lines: vpype.LineCollection, *steps: Step) -> vpype.LineCollection:
    """The collection after these steps. A recipe's own is used up, and any other is left alone."""
    before = layer = _layer_in(lines)
    if is_own := lines.property_exists(_LAYER):
        lines.lines.clear()  # A million lines take 130 MB.
    for step in steps:
        layer = step(layer)
    if is_own:
        return _collection_of(layer)
    strokes = with_taps(layer.strokes)
    pixels = _in_pixels(strokes.points, before.strokes.points, from_collection(lines, 1).points)
    result = as_lines(strokes.moved(pixels), 1)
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


def _in_pixels(points: Points, old_points: Points, old_pixels: Points) -> Points:
    """A coordinate that has not moved gets back the very number that it had."""
    known, first = np.unique(old_points, return_index=True)
    found = np.searchsorted(known, points).clip(max=len(known) - 1)
    return np.where(known[found] == points, old_pixels.ravel()[first[found]], points * PX_PER_MM)

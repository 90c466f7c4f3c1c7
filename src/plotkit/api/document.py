"""Optimising any vpype document."""

from __future__ import annotations

from typing import TYPE_CHECKING

from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError
from plotkit.formats.vpype_model import from_collection, pen_width, to_collection
from plotkit.optimize.layers import Optimizer
from plotkit.plotters.profiles import DEFAULT, PROFILES
from plotkit.recipe.draft import validated
from plotkit.recipe.schema.sheet import Optimize

if TYPE_CHECKING:
    import vpype


def optimize_document(
    document: vpype.Document,
    *,
    effort: str = "normal",
    fuse: bool = True,
    flip: bool = True,
    dedupe: bool | None = None,
) -> vpype.Document:
    """A cleaned, fused and routed copy, with the same page, layer numbers and metadata.

    Lines no longer than 0.05 mm count as dots. They fuse within the layer's pen width, or
    0.3 mm if it has none. `dedupe` is as in a recipe: True also leaves out overlapping ink.
    """
    import vpype

    if not isinstance(document, vpype.Document):
        raise InputError("expected a vpype.Document. Read one with vpype.read_multilayer_svg.")
    settings = validated(Optimize, {"effort": effort, "fuse": fuse, "dedupe": dedupe})
    optimizer = Optimizer(settings, PROFILES[DEFAULT])
    result = document.clone(keep_layers=True)
    for number, lines in document.layers.items():
        pen = Pen("", "#000000", pen_width(lines))
        layer = Layer("", pen, from_collection(lines), flip=flip, is_line_art=True)
        result[number].lines.extend(to_collection(optimizer.arrange(optimizer.prepare(layer))))
    return result

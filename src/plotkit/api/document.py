"""Optimising any vpype document."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from plotkit.errors import InputError
from plotkit.optimize.line_collections import optimize_lines
from plotkit.optimize.optimizer import Optimizer
from plotkit.plotters.profiles import DEFAULT, PROFILES
from plotkit.recipe.raw import validated
from plotkit.recipe.schema.settings import Optimize

if TYPE_CHECKING:
    import vpype


def optimize_document(
    document: vpype.Document,
    *,
    effort: str = "normal",
    fuse: bool = True,
    flip: bool = True,
    dedupe: bool = True,
) -> vpype.Document:
    """A cleaned, fused and routed copy, with the same page, layer numbers and metadata.

    Lines no longer than 0.05 mm count as dots. They fuse within the layer's pen width, or
    0.3 mm if it has none. Doubled ink is drawn once, unless `dedupe` is False.
    """
    import vpype

    if not isinstance(document, vpype.Document):
        raise InputError("expected a vpype.Document. Read one with vpype.read_multilayer_svg.")
    settings = validated(Optimize, {"effort": effort, "fuse": fuse, "dedupe": dedupe})
    optimizer = Optimizer(settings, PROFILES[DEFAULT])
    steps = partial(replace, flip=flip, is_line_art=True), optimizer.prepare, optimizer.arrange
    result = document.clone(keep_layers=True)
    for number, lines in document.layers.items():
        result[number].lines.extend(optimize_lines(lines, *steps))
    return result

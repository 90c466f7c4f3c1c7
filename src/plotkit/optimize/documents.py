"""Optimising a vpype document: a recipe's composed sheet, or one that a program brings.

Each step takes a line collection and gives a new one, just as `fuse` and `route` do in the plug-in.
"""

from collections.abc import Callable
from functools import partial

import vpype

from plotkit.drawing import Layer
from plotkit.optimize.optimizer import Optimizer
from plotkit.process import map_in_threads
from plotkit.vpype_document import change_lines, read_size


def fuse_document(document: vpype.Document, optimizer: Optimizer) -> vpype.Document:
    return change_layers(document, optimizer.fuse_layer)


def route_document(document: vpype.Document, optimizer: Optimizer) -> vpype.Document:
    return change_layers(document, partial(optimizer.route_for_file, size=read_size(document)))


def change_layers(document: vpype.Document, step: Callable[[Layer], Layer]) -> vpype.Document:
    """Apply a step to each line collection, and give a new document with the same metadata."""
    collections = map_in_threads(partial(change_lines, step=step), document.layers.values())
    changed = document.clone()
    changed.layers.update(zip(document.layers, collections, strict=True))
    return changed

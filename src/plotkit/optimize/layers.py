"""The whole treatment for a layer: clean, fuse, route, and place the seams."""

from dataclasses import replace

import numpy as np

from plotkit.drawing import Drawing, Layer
from plotkit.formats.svg_writer import DECIMALS
from plotkit.geometry.randomness import Stream
from plotkit.geometry.taps import with_taps
from plotkit.optimize.clean import clean
from plotkit.optimize.fuse import fuse_dots
from plotkit.optimize.route import route
from plotkit.optimize.seams import nearest_seams, random_seams
from plotkit.recipe.schema import Optimize

_MOST_LOOPS_TO_REROUTE = 20_000


def optimize_drawing(drawing: Drawing, settings: Optimize, seed: int) -> Drawing:
    """The strokes come back exactly as a file will hold them, so all figures agree."""
    layers = []
    for layer in drawing.layers:
        layer = optimize_layer(layer, settings, seed)
        # A tap on the very edge of the paper must not stick out.
        points = np.clip(layer.strokes.points, 0, drawing.size).round(DECIMALS) + 0.0
        layers.append(replace(layer, strokes=layer.strokes.moved(points)))
    return replace(drawing, layers=tuple(layers))


def optimize_layer(layer: Layer, settings: Optimize, seed: int) -> Layer:
    width = layer.pen.width
    tolerance = min(width / 10, 0.05) if settings.tolerance is None else settings.tolerance
    strokes = clean(layer.strokes, tolerance, layer.flip)
    unfused = len(strokes)
    if settings.fuse:
        strokes = fuse_dots(
            strokes, settings.fuse_distance or width, settings.effort, layer.barriers
        )
    if settings.seam == "random":
        strokes = random_seams(strokes, Stream(seed, f"seams of {layer.name}"))
    strokes = route(with_taps(strokes), settings.effort, layer.flip)
    if settings.seam == "nearest" and settings.effort != "off" and strokes.closed.any():
        strokes = nearest_seams(strokes)
        if 1 < len(strokes) <= _MOST_LOOPS_TO_REROUTE:  # Moved seams can make a new order better.
            strokes = nearest_seams(route(strokes, settings.effort, layer.flip))
    return replace(layer, strokes=strokes, lifts_saved=unfused - len(strokes))

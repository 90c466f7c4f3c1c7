"""Stand-ins for a sheet that is not yet drawn, by which to tell if a machine could plot it."""

import numpy as np

from plotkit.drawing import Drawing, Layer, Pen
from plotkit.finish.pages import Size, as_loaded, either_way
from plotkit.finish.registration import with_registration
from plotkit.geometry.strokes import Points, Strokes
from plotkit.placing import box_on
from plotkit.plotters.profiles import Profile
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.toned import Toned


def outline_most_ink(recipe: Recipe, pens: list[str], profile: Profile) -> list[Drawing]:
    """Outline each way that a page may lie, with every pen going wherever any ink may go."""
    output, size = recipe.output, recipe.page.dimensions
    if paper := output.tile.size if output.tile else output.gang:
        pages = (_outline(recipe, x, np.array([(0, 0), x]), pens) for x in either_way(paper))
        return [as_loaded(page, paper, profile) for page in pages]
    corners = np.concatenate([_find_corners(x, recipe) for x in recipe.layers if not x.hidden])
    drawing = _outline(recipe, size, corners.clip(0, size), pens)
    return [with_registration(drawing, recipe.page.margin) if output.registration else drawing]


def outline_least_ink(recipe: Recipe) -> Drawing | None:
    """Mark the middle of each picture that is centred in its box, since its ink lies round that."""
    if recipe.output.tile or recipe.output.gang:
        return None
    middles = [_find_corners(x, recipe).mean(axis=0) for x in recipe.layers if _is_centred(x)]
    size = recipe.page.dimensions
    on_paper = [middle for middle in middles if ((middle >= 0) & (middle <= size)).all()]
    return _outline(recipe, size, np.array(on_paper), [""]) if on_paper else None


def _is_centred(layer: LayerSpec) -> bool:
    is_moved = layer.clip or layer.vpype or layer.place.rotate or layer.place.anchor != "middle"
    is_whole = layer.chaos or (isinstance(layer.drawn, Toned) and not layer.drawn.fill)
    return bool(is_whole and not is_moved and not layer.hidden)


def _find_corners(layer: LayerSpec, recipe: Recipe) -> Points:
    """Find two opposite corners of the layer's box, or of the paper if it may leave its box."""
    keys = layer.drawn
    fill = keys.fill if isinstance(keys, Toned) else None
    overflows = (layer.text and not layer.text.shrink) or (fill and fill.points)
    if keys.is_line_art or layer.vpype or layer.place.rotate or overflows:
        return np.array([(0, 0), recipe.page.dimensions])
    box = box_on(recipe.page, layer.place)
    return np.array([(box.x, box.y), (box.x + box.width, box.y + box.height)])


def _outline(recipe: Recipe, size: Size, points: Points, pens: list[str]) -> Drawing:
    layers = [Layer("", Pen(pen, "#000000", 1), Strokes.of([points])) for pen in pens]
    if any(pen.refill for pen in recipe.pens.values()) and any(pens):
        layers.append(Layer("", layers[-1].pen, layers[-1].strokes, pause="asked"))
    return Drawing(size, tuple(layers))

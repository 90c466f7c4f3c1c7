"""What tiles and gangs share: new paper that may lie either way, with guide marks of its own."""

from dataclasses import replace

import numpy as np

from plotkit.drawing import Drawing, Layer
from plotkit.geometry.strokes import Points, Strokes
from plotkit.machines.labels import Label, list_unused_numbers
from plotkit.machines.profiles import Profile, Size
from plotkit.recipe.schema.parsing import PAPERS, measure_paper

#: Lengths within this many mm count as equal, since a file cannot tell them apart.
SLACK = 0.001


def list_orientations(paper: str) -> list[Size]:
    size = measure_paper(paper)
    return [size, size[::-1]]


def turn_for_loading(drawing: Drawing, paper: str, profile: Profile) -> Drawing:
    """Turn a page to the way that it will lie on the plotter.

    Paper that is given by its sides lies as given. A named size lies along the bed, unless the
    driver turns pages itself.
    """
    width, height = drawing.size
    if paper in PAPERS:
        across, down = profile.room
        lies_across_the_bed = (width - height) * (across - down) < 0
        must_turn = lies_across_the_bed and not profile.turns_page
    else:
        must_turn = drawing.size != measure_paper(paper)
    if not must_turn:
        return drawing

    def turn_layer(layer: Layer) -> Layer:
        x, y = layer.strokes.points.T
        return replace(layer, strokes=layer.strokes.moved(np.column_stack([y, width - x])))

    return replace(drawing, size=(height, width), layers=tuple(map(turn_layer, drawing.layers)))


def shift_layer(layer: Layer, shift: Points) -> Layer:
    return replace(layer, strokes=layer.strokes.moved(layer.strokes.points + shift))


def add_guide_marks(drawing: Drawing, name: str, marks: Strokes) -> Drawing:
    """Add the marks as a last layer, in the pen that is in the plotter by then."""
    last = drawing.inked[-1]
    layer = Layer(name, last.pen, marks, flip=last.flip)
    if any(other.label is not None for other in drawing.layers):
        number = next(list_unused_numbers(other.label or "" for other in drawing.layers))
        label = Label("", str(number), Label.read(last.label).pen_codes, name)
        layer = replace(layer, label=str(label))
    return replace(drawing, layers=(*drawing.layers, layer))

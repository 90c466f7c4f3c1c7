"""What tiles and gangs share: other paper, laid either way, with marks of its own."""

from dataclasses import replace

import numpy as np

from plotkit.drawing import Drawing, Layer
from plotkit.geometry.strokes import Strokes
from plotkit.plotters.labels import Label, unused_numbers
from plotkit.plotters.profiles import Profile
from plotkit.recipe.schema.parsing import PAPERS, paper_size

Size = tuple[float, float]
# Lengths that differ by less than a file can tell are the same.
SLACK = 0.001


def either_way(paper: str) -> list[Size]:
    size = paper_size(paper)
    return [size, size[::-1]]


def as_loaded(drawing: Drawing, paper: str, profile: Profile) -> Drawing:
    """Paper given by its sides lies as given. A named one turns if the plotter needs that."""
    width, height = drawing.size
    if paper in PAPERS:
        across, down = profile.room
        lies_across_the_bed = (width - height) * (across - down) < 0
        must_turn = lies_across_the_bed and not profile.turns_page
    else:
        must_turn = drawing.size != paper_size(paper)
    if not must_turn:
        return drawing

    def turned(layer: Layer) -> Layer:
        x, y = layer.strokes.points.T
        return replace(layer, strokes=layer.strokes.moved(np.column_stack([y, width - x])))

    return replace(drawing, size=(height, width), layers=tuple(map(turned, drawing.layers)))


def with_marks(drawing: Drawing, name: str, marks: Strokes) -> Drawing:
    """As a last layer, in the pen that is in the plotter by then."""
    last = drawing.inked[-1]
    layer = Layer(name, last.pen, marks, flip=last.flip)
    if any(other.label is not None for other in drawing.layers):
        number = next(unused_numbers(other.label or "" for other in drawing.layers))
        label = Label("", str(number), Label.read(last.label).pen_codes, name)
        layer = replace(layer, label=str(label))
    return replace(drawing, layers=(*drawing.layers, layer))

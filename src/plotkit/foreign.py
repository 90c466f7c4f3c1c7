"""The road for SVG files, whichever program wrote them: read, then optimise or measure."""

from dataclasses import replace
from pathlib import Path

from plotkit.compose.paper import keep_on_paper
from plotkit.drawing import Drawing
from plotkit.export.sheet import Sheet
from plotkit.files.inputs import read_bytes
from plotkit.formats.svg.reader import read_svg
from plotkit.optimize.layers import optimize_drawing
from plotkit.plotters.stats import Stats, measure
from plotkit.recipe.embedded import read_embedded
from plotkit.recipe.schema.recipe import Recipe


def measure_svg(path: Path, settings: Recipe) -> Sheet:
    """The file as it stands."""
    return Sheet(_read(path), settings.plotter, settings.output)


def optimize_svg(path: Path, settings: Recipe, pen_width: float | None) -> tuple[Sheet, Stats]:
    """The optimised file, and its figures from before."""
    drawing = _read(path)
    before = measure(drawing, settings.plotter.profile)
    layers = [
        replace(
            layer,
            flip=settings.layers[0].flip,
            pen=replace(layer.pen, width=pen_width or layer.pen.width),
        )
        for layer in drawing.layers
    ]
    drawing = replace(drawing, layers=tuple(layers))
    drawing = optimize_drawing(
        drawing, settings.optimize, seed=int(settings.seed), merge_pens=False
    )
    return Sheet(drawing, settings.plotter, settings.output), before


def _read(path: Path) -> Drawing:
    content = read_bytes(path)
    drawing = read_svg(content, str(path))
    if read_embedded(content, str(path)):
        layers = (
            replace(layer, name=layer.name.partition(" ")[2] or layer.name)
            for layer in drawing.layers
        )
        drawing = replace(drawing, layers=tuple(layers))
    return keep_on_paper(drawing)

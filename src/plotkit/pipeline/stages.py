"""The stages that follow composing, which every job shares."""

from plotkit.drawing import Drawing
from plotkit.export.destination import Destination
from plotkit.files.inputs import Reader
from plotkit.finish import finish
from plotkit.formats.gcode import find_profile
from plotkit.formats.hpgl.devices import device_and_paper
from plotkit.optimize.layers import optimize_drawing
from plotkit.recipe.schema.output import Output
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.svg_settings import SvgSettings


def check_formats(
    target: Destination, output: Output, size: tuple[float, float], reader: Reader
) -> None:
    if "hpgl" in target.formats:
        device_and_paper(output.hpgl, size)
    if "gcode" in target.formats:
        find_profile(output.gcode, reader.read)


def optimize_and_finish(drawing: Drawing, settings: Recipe | SvgSettings) -> Drawing:
    output = settings.output
    drawing = optimize_drawing(
        drawing, settings.optimize, seed=int(settings.seed), merge_pens=output.merge_pens
    )
    return finished(drawing, settings)


def finished(drawing: Drawing, settings: Recipe | SvgSettings) -> Drawing:
    output = settings.output
    return finish(
        drawing,
        settings.plotter.profile,
        pause=output.pause,
        registration=output.registration,
        margin=settings.page.margin,
    )

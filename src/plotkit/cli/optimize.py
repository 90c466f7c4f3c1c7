"""The `optimize` command."""

from pathlib import Path

import click

from plotkit.cli import report
from plotkit.cli.existing import DPI, FILE, checked_target, motif_of, open_svg, svg_job
from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import FILES, OPTIMIZE, OUTPUT, QUIET, REFILL, SET
from plotkit.cli.recipe_options import recipe_option
from plotkit.cli.writing import deliver
from plotkit.recipe.schema.svg_settings import SvgSettings


@click.command(cls=SectionedCommand, main="--output --effort --pen-width --plotter --page --split")
@FILE
@OUTPUT
@recipe_option("page.size", "--page", unless="the file's own; the drawing keeps its size and place")
@recipe_option("page.landscape", "--landscape")
@DPI
@recipe_option("pens.*.width", "--pen-width", unless="each layer's own")
@REFILL
@recipe_option("layers.*.flip", "--flip")
@OPTIMIZE
@FILES
@recipe_option("seed", "--seed", root=SvgSettings)
@SET
@QUIET
def optimize(file: Path, output: str | None, quiet: bool) -> None:
    """Make any SVG quicker to plot.

    It reorders and joins the strokes, and keeps the page, layers, labels, colours and dots.

    \b
    Examples:
      plotkit optimize drawing.svg -o fast.svg
      plotkit optimize stipple.svg --pen-width 0.5mm --effort best -o fast.svg
      plotkit optimize drawing.svg --page a4 --pause --refill 20m -o fast.svg
    """
    job = svg_job(*open_svg(file, keeps_machine=False))
    target = checked_target(job, file, output, "optimized")
    sheet = job.draw()
    report.warn(job.settings.idle(target.formats))
    deliver(sheet, target, motif_of(file), quiet)
    if not quiet:
        report.before(job.as_it_stands().stats)

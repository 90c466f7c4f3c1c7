"""The commands for drawings that exist already: `optimize` and `stats`."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from plotkit.cli import report
from plotkit.cli.existing import DPI, FILE, checked_target, svg_job
from plotkit.cli.options import (
    FILES,
    OPTIMIZE,
    OUTPUT,
    QUIET,
    REFILL,
    SET,
    overridden,
    recipe_option,
)
from plotkit.cli.writing import deliver
from plotkit.errors import InputError
from plotkit.recipe.loading import load_one
from plotkit.recipe.schema.svg_settings import SvgSettings

if TYPE_CHECKING:
    from plotkit.export.sheet import Sheet


@click.command()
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
    """Make any SVG quicker to plot, keeping its page, layers, labels, colours and dots.

    \b
    Examples:
      plotkit optimize drawing.svg -o fast.svg
      plotkit optimize stipple.svg --pen-width 0.5mm --effort best -o fast.svg
      plotkit optimize drawing.svg --page a4 --pause --refill 20m -o fast.svg
    """
    job = svg_job(file)
    target = checked_target(job, file, output, "optimized")
    sheet = job.draw()
    report.warn(job.settings.idle(target.formats))
    deliver(sheet, target, quiet)
    if not quiet:
        report.before(job.as_it_stands().stats)


@click.command()
@FILE
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@DPI
@OPTIMIZE
@recipe_option("seed", "--seed")
@SET
def stats(file: Path, as_json: bool) -> None:
    """Estimate time, lifts and ink, for a recipe or for any SVG as it stands.

    \b
    Examples:
      plotkit stats card.yaml
      plotkit stats drawing.svg --plotter nextdraw-8511 --json
    """
    sheet = _svg_as_it_stands(file) if file.suffix.lower() == ".svg" else _recipe_drawn(file)
    report.warn(sheet.warnings)
    if as_json:
        click.echo(json.dumps(asdict(sheet.stats), indent=2))
    else:
        report.summary(sheet, stderr=False)


def _recipe_drawn(file: Path) -> Sheet:
    raw = overridden(load_one(file))
    raw.validate()  # Mistakes are reported before the slower imports.
    from plotkit.pipeline.job import Job

    return Job(raw).draw()


def _svg_as_it_stands(file: Path) -> Sheet:
    job = svg_job(file)
    given = job.settings.model_fields_set
    if "optimize" in given:
        raise InputError("an SVG is measured as it stands. Run `plotkit optimize` on it first.")
    idle = sorted(given & {"seed", "pens", "output", "budget"})
    if not job.settings.flip:
        idle.append("flip")
    report.warn(f"an SVG is measured as it stands, so `{key}` has no effect." for key in idle)
    return job.as_it_stands()

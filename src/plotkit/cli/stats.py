"""The `stats` command."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from plotkit.cli import report
from plotkit.cli.existing import DPI, FILE, open_svg, svg_job
from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import OPTIMIZE, SET
from plotkit.cli.overrides import overridden
from plotkit.cli.recipe_options import recipe_option
from plotkit.errors import InputError
from plotkit.recipe.loading import load_one

if TYPE_CHECKING:
    from plotkit.export.sheet import Sheet


@click.command(cls=SectionedCommand, main="--plotter --json --dpi --budget --set")
@FILE
@click.option(
    "--json", "as_json", is_flag=True, help="Print the figures as JSON, for other programs."
)
@DPI
@OPTIMIZE
@recipe_option("seed", "--seed")
@SET
def stats(file: Path, as_json: bool) -> None:
    """Estimate the time, ink and pen lifts of an SVG or a recipe.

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
    content, raw, ours = open_svg(file, keeps_machine=True)
    job = svg_job(content, raw, ours)
    given = job.settings.model_fields_set
    if "optimize" in given:
        raise InputError("an SVG is measured as it stands. Run `plotkit optimize` on it first.")
    idle = sorted(given & {"seed", "pens", "budget"})
    sheet = job.as_it_stands()
    for key in raw.fixed:
        times_it = key.lower().startswith("output.gcode") and sheet.plotter.takes_gcode
        if key.lower().startswith("output") and not times_it:
            idle.append(key)
    if not job.settings.flip:
        idle.append("flip")
    report.warn(f"an SVG is measured as it stands, so `{key}` has no effect." for key in idle)
    return sheet

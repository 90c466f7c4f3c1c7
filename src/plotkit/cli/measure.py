"""The commands for drawings that exist already: `optimize` and `stats`."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from plotkit.cli import report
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
from plotkit.cli.sheet import deliver
from plotkit.errors import InputError
from plotkit.export.destination import destination
from plotkit.files.inputs import read_bytes
from plotkit.files.kinds import refuse_other_kind
from plotkit.recipe.draft import Draft
from plotkit.recipe.embedded import Embedded, read_embedded
from plotkit.recipe.loading import load_one
from plotkit.recipe.schema.section import tidy
from plotkit.recipe.schema.svg_settings import SvgSettings

if TYPE_CHECKING:
    from plotkit.export.sheet import Sheet
    from plotkit.pipeline import SvgJob

_FILE = click.Path(path_type=Path, readable=False)
_DPI = recipe_option("dpi", "--dpi", unless="96; 90 for Inkscape before 0.92", root=SvgSettings)


@click.command()
@click.argument("file", type=_FILE)
@OUTPUT
@recipe_option("page.size", "--page", unless="the file's own; the drawing keeps its size and place")
@recipe_option("page.landscape", "--landscape")
@_DPI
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
    job = _svg_job(file)
    settings = job.settings
    inputs = [file, *map(Path, filter(None, [settings.output.gcode.config]))]
    target = destination(output, f"{file.stem}-optimized", settings.output, inputs)
    job.check(target)
    sheet = job.draw()
    report.warn(settings.idle(target.formats))
    deliver(sheet, target, quiet)
    if not quiet:
        report.before(job.as_it_stands().stats)


@click.command()
@click.argument("file", type=_FILE)
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@_DPI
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
    draft = overridden(load_one(file))
    draft.validate()  # Mistakes are reported before the slower imports.
    from plotkit.pipeline import Job

    return Job(draft).draw()


def _svg_as_it_stands(file: Path) -> Sheet:
    job = _svg_job(file)
    given = job.settings.model_fields_set
    if "optimize" in given:
        raise InputError("an SVG is measured as it stands. Run `plotkit optimize` on it first.")
    idle = sorted(given & {"seed", "pens", "output"})
    if not job.settings.flip:
        idle.append("flip")
    report.warn(f"an SVG is measured as it stands, so `{key}` has no effect." for key in idle)
    return job.as_it_stands()


def _svg_job(file: Path) -> SvgJob:
    content = read_bytes(file)
    refuse_other_kind(file, content, "an SVG")
    embedded = read_embedded(content, str(file))
    data = tidy(SvgSettings, {"layers": [{}], **(_still_true(embedded) if embedded else {})})
    draft = overridden(Draft(data, str(file), root=SvgSettings)).seeded()
    draft.validate_as(SvgSettings)  # Mistakes are reported before the slower imports.
    from plotkit.pipeline import SvgJob

    return SvgJob(content, draft, ours=embedded is not None)


def _still_true(embedded: Embedded) -> dict[str, object]:
    """The plotter and the paper that one of our own files was made for."""
    page = embedded.recipe.get("page")
    color = page.get("color") if isinstance(page, dict) else None
    return {"plotter": embedded.recipe.get("plotter"), "page": {"color": color}}

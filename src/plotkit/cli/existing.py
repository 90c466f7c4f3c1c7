"""Opening an SVG for the commands that work on one."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from plotkit.cli.file_names import FileName
from plotkit.cli.overrides import overridden
from plotkit.cli.recipe_options import recipe_option
from plotkit.export.destination import Destination, destination
from plotkit.files.inputs import read_bytes
from plotkit.files.kinds import refuse_other_kind
from plotkit.recipe.embedded import Embedded, read_embedded
from plotkit.recipe.loading import raw_recipe_of
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.section import tidy
from plotkit.recipe.schema.svg_settings import SvgSettings

if TYPE_CHECKING:
    from plotkit.pipeline.svg_job import SvgJob

FILE = click.argument("file", type=FileName())
DPI = recipe_option("dpi", "--dpi", unless="96; 90 for Inkscape before 0.92", root=SvgSettings)


def svg_job(file: Path, *, to_resume: bool = False) -> SvgJob:
    content = read_bytes(file)
    refuse_other_kind(file, content, "an SVG")
    embedded = read_embedded(content, str(file))
    known = _still_true(embedded) if embedded else {}
    if embedded and to_resume:
        known["output"] = _machine(embedded, file)
    data = tidy(SvgSettings, {"layers": [{}], **known})
    raw = overridden(RawRecipe(data, str(file), root=SvgSettings)).seeded()
    raw.validate_as(SvgSettings)  # Mistakes are reported before the slower imports.
    from plotkit.pipeline.svg_job import SvgJob

    return SvgJob(content, raw, ours=embedded is not None, to_resume=to_resume)


def checked_target(job: SvgJob, file: Path, output: str | None, suffix: str) -> Destination:
    settings = job.settings.output
    inputs = [file, *map(Path, filter(None, [settings.gcode.config]))]
    target = destination(output, f"{file.stem}-{suffix}", settings, inputs)
    job.check(target)
    return target


def _still_true(embedded: Embedded) -> dict[str, object]:
    """The plotter and the paper that one of our own files was made for."""
    page = embedded.recipe.get("page")
    color = page.get("color") if isinstance(page, dict) else None
    return {"plotter": embedded.recipe.get("plotter"), "page": {"color": color}}


def _machine(embedded: Embedded, file: Path) -> dict[str, Any]:
    """The rest of a plot goes to the same machine as its start."""
    raw = raw_recipe_of(embedded, file)
    output = raw.data.get("output", {})
    gcode = dict(output.get("gcode", {}))
    if "config" in gcode:
        gcode["config"] = str(file.parent / raw.inputs.as_found(gcode["config"]))
    return {"gcode": gcode, "hpgl": output.get("hpgl")}

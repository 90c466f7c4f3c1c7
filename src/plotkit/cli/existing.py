"""Opening an SVG for the commands that work on one."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from plotkit.cli.file_names import FileName
from plotkit.cli.overrides import overridden
from plotkit.cli.recipe_options import recipe_option
from plotkit.export.destination import Destination
from plotkit.export.earlier_files import Motif, choose_target
from plotkit.files.inputs import digest, read_bytes
from plotkit.files.kinds import refuse_other_kind
from plotkit.recipe.embedded import Embedded, read_embedded
from plotkit.recipe.loading import raw_recipe_of
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.section import tidy
from plotkit.recipe.schema.svg_settings import SvgSettings

if TYPE_CHECKING:
    from plotkit.pipeline.svg_job import SvgJob

FILE = click.argument("file", type=FileName())
DPI = recipe_option(
    "dpi", "--dpi", unless="96; 72 for Illustrator; 90 for Inkscape before 0.92", root=SvgSettings
)


def open_svg(file: Path, *, keeps_machine: bool) -> tuple[bytes, RawRecipe, bool]:
    """Read an SVG and its settings, and say whether plotkit drew it.

    With `keeps_machine`, its G-code and HPGL settings carry over from its recipe.
    """
    content = read_bytes(file)
    refuse_other_kind(file, content, "an SVG")
    embedded = read_embedded(content, str(file))
    known = _still_true(embedded) if embedded else {}
    untrusted: tuple[str, ...] = ()
    if embedded and keeps_machine:
        output = {"output": embedded.recipe.get("output")}
        stored = raw_recipe_of(Embedded(output, embedded.inputs), file)
        known["output"], untrusted = _machine(stored, file), stored.untrusted
    data = tidy(SvgSettings, {"layers": [{}], **known})
    raw = overridden(RawRecipe(data, str(file), root=SvgSettings, untrusted=untrusted)).seeded()
    raw.validate_as(SvgSettings)  # Mistakes are reported before the slower imports.
    return content, raw, embedded is not None


def svg_job(content: bytes, raw: RawRecipe, ours: bool, *, to_resume: bool = False) -> SvgJob:
    from plotkit.pipeline.svg_job import SvgJob

    return SvgJob(content, raw, ours=ours, to_resume=to_resume)


def checked_target(job: SvgJob, file: Path, output: str | None, suffix: str) -> Destination:
    settings = job.settings.output
    inputs = [file, *map(Path, filter(None, [settings.gcode.config]))]
    name = f"{file.stem}-{suffix}"
    target = choose_target(output, name, settings, inputs, motif_of(file), by_command=True)
    job.check(target)
    return target


def motif_of(file: Path) -> Motif:
    """A drawing goes by its place, since it is edited and optimised again many times."""
    return Motif("svg", {file.name: digest(os.fsencode(file.resolve()))})


def _still_true(embedded: Embedded) -> dict[str, object]:
    """The plotter and the paper that one of our own files was made for."""
    page = embedded.recipe.get("page")
    color = page.get("color") if isinstance(page, dict) else None
    return {"plotter": embedded.recipe.get("plotter"), "page": {"color": color}}


def _machine(raw: RawRecipe, file: Path) -> dict[str, Any]:
    """The rest of a plot goes to the same machine as its start."""
    output, gcode = raw.data.get("output", {}), raw.gcode
    if "config" in gcode:
        gcode["config"] = str(file.parent / raw.inputs.as_found(gcode["config"]))
    return {"gcode": gcode, "hpgl": output.get("hpgl")}

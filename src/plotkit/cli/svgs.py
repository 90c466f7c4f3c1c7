"""The commands that work on an existing SVG: optimize, resume and stats."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from plotkit.cli import report
from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import FILES, OPTIMIZE, OUTPUT, QUIET, REFILL, SET, recipe_option
from plotkit.cli.overrides import FileName, overridden
from plotkit.cli.report import YES, ask_for_trust, writes_gcode
from plotkit.cli.writing import deliver
from plotkit.errors import InputError
from plotkit.files.inputs import digest, read_bytes
from plotkit.files.kinds import refuse_other_kind
from plotkit.recipe.loading import load_one, raw_recipe_of
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema import values
from plotkit.recipe.schema.recipe import SvgSettings
from plotkit.recipe.schema.section import tidy
from plotkit.recipe.schema.values import USUAL_OVERLAP, Stretch, moment
from plotkit.recipe.stored import Embedded, read_embedded
from plotkit.sheet.destination import Destination
from plotkit.sheet.earlier_files import Motif, choose_target

if TYPE_CHECKING:
    from plotkit.sheet.finished import Sheet
    from plotkit.sheet.svg_job import SvgJob


# WAS cli.existing:
# Opening an SVG for the commands that work on one.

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
    from plotkit.sheet.svg_job import SvgJob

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


# WAS cli.optimize:
# The `optimize` command.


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


# WAS cli.resume:
# The `resume` command.

T = TypeVar("T")


@click.command(cls=SectionedCommand, main="--at --until --layer --overlap --output --plotter")
@FILE
@click.option(
    "--at",
    metavar="MOMENT",
    help="Where to start: a time into the plot such as 42min, a percentage of its time such as "
    "37%, or a spot on the paper such as 80,120, in mm across and down from the top left.",
)
@click.option(
    "--until", metavar="MOMENT", help="Where to stop, written like --at.  [default: the end]"
)
@click.option(
    "--layer",
    metavar="NAME",
    help="The layer that --at and --until refer to, by name or number. Times then count from the "
    "start of that layer.",
)
@click.option(
    "--overlap",
    metavar="LENGTH",
    default=f"{USUAL_OVERLAP:g}mm",
    show_default=True,
    help="Start this much early and stop this much late along the stroke, so that no gap shows.",
)
@OUTPUT
@recipe_option("plotter.model", "--plotter")
@DPI
@recipe_option("output.split", "--split")
@recipe_option("output.pause", "--pause")
@REFILL
@recipe_option("output.hpgl.device", "--device")
@recipe_option("output.gcode.profile", "--profile")
@YES
@SET
@QUIET
def resume(
    file: Path,
    at: str | None,
    until: str | None,
    layer: str | None,
    overlap: str,
    output: str | None,
    yes: bool,
    quiet: bool,
) -> None:
    """Save the rest of a plot that stopped part way.

    The new file has the same page and the same order of strokes, so it lines up with what is
    already on the paper.

    \b
    Examples:
      plotkit resume portrait.svg --at 42min
      plotkit resume print.svg --layer lace --at 83,121.5 -o rest.gcode
      plotkit resume portrait.svg --at 37% --until 41% -o faint.svg
    """
    if at is None and until is None:
        raise InputError("say where to start, as in --at 42min, --at 37% or --at 80,120.")
    wanted = Stretch(
        _read("--at", moment, "0%" if at is None else at),
        None if until is None else _read("--until", moment, until),
        layer,
        _read("--overlap", values.length(0, 1000).parse, overlap),
    )
    content, raw, ours = open_svg(file, keeps_machine=True)
    settings = raw.validate_as(SvgSettings)
    _refuse_rearranging(settings)
    if writes_gcode(output, settings.output):
        raw = ask_for_trust(raw, settings.output.gcode, yes)
    job = svg_job(content, raw, ours, to_resume=True)
    target = checked_target(job, file, output, "rest")
    deliver(job.rest(wanted), target, motif_of(file), quiet)


def _read(flag: str, parse: Callable[[str], T], typed: str) -> T:
    try:
        return parse(typed)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def _refuse_rearranging(settings: SvgSettings) -> None:
    given = settings.model_fields_set & {"optimize", "budget"}
    given |= settings.output.model_fields_set & {"merge_pens", "tile", "gang"}
    if given:
        raise InputError(
            f"the rest of a plot must keep its place and its order, which `{min(given)}` would "
            "change. Leave it out."
        )


# WAS cli.stats:
# The `stats` command.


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
    from plotkit.sheet.job import Job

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

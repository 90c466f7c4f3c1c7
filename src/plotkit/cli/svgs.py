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
from plotkit.cli.help import Command
from plotkit.cli.options import (
    FILES,
    OPTIMIZE,
    OUTPUT,
    QUIET,
    REFILL,
    SET,
    FileName,
    apply_overrides,
    recipe_option,
)
from plotkit.cli.report import YES, ask_for_trust, writes_gcode
from plotkit.cli.writing import save_sheet
from plotkit.errors import InputError
from plotkit.files.inputs import compute_digest, read_bytes
from plotkit.files.kinds import refuse_other_kind
from plotkit.recipe.loading import load_embedded, load_one_recipe
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema import values
from plotkit.recipe.schema.recipe import SvgSettings
from plotkit.recipe.schema.section import tidy_section
from plotkit.recipe.schema.values import USUAL_OVERLAP, Stretch, read_moment
from plotkit.recipe.stored import Embedded, read_embedded
from plotkit.sheet.destination import Destination
from plotkit.sheet.earlier_files import Motif, choose_target

if TYPE_CHECKING:
    from plotkit.sheet.export import Sheet
    from plotkit.sheet.svg_job import SvgJob


T = TypeVar("T")

_FILE = click.argument("file", type=FileName())
_DPI = recipe_option(
    "dpi", "--dpi", default="96; 72 for Illustrator; 90 for Inkscape before 0.92", root=SvgSettings
)


@click.command(
    cls=Command,
    main="--output --effort --pen-width --plotter --page --split --pause --refill --tile",
)
@_FILE
@OUTPUT
@recipe_option(
    "page.size", "--page", default="the file's own; the drawing keeps its size and place"
)
@recipe_option("page.landscape", "--landscape")
@_DPI
@recipe_option("pens.*.width", "--pen-width", default="each layer's own")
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
    job = make_svg_job(*open_svg(file, keeps_machine=False))
    target = _choose_and_check_target(job, file, output, "optimized")
    sheet = job.draw()
    report.warn(job.settings.list_idle_settings(target.formats))
    save_sheet(sheet, target, _make_motif(file), quiet)
    if not quiet:
        report.print_before(job.leave_as_is().stats)


@click.command(cls=Command, main="--at --until --layer --overlap --output --plotter")
@_FILE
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
@_DPI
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
        _parse_flag("--at", read_moment, "0%" if at is None else at),
        None if until is None else _parse_flag("--until", read_moment, until),
        layer,
        _parse_flag("--overlap", values.length(0, 1000).parse, overlap),
    )
    content, raw, ours = open_svg(file, keeps_machine=True)
    settings = raw.validate_as(SvgSettings)
    _refuse_rearranging(settings)
    if writes_gcode(output, settings.output):
        raw = ask_for_trust(raw, settings.output.gcode, yes)
    job = make_svg_job(content, raw, ours, to_resume=True)
    target = _choose_and_check_target(job, file, output, "rest")
    save_sheet(job.cut_rest(wanted), target, _make_motif(file), quiet)


def _parse_flag(flag: str, parse: Callable[[str], T], typed: str) -> T:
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


@click.command(cls=Command, main="--plotter --json --dpi --budget --set")
@_FILE
@click.option(
    "--json", "as_json", is_flag=True, help="Print the figures as JSON, for other programs."
)
@_DPI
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
    sheet = _read_unchanged_svg(file) if file.suffix.lower() == ".svg" else _draw_recipe(file)
    report.warn(sheet.warnings)
    if as_json:
        click.echo(json.dumps(asdict(sheet.stats), indent=2))
    else:
        report.print_summary(sheet, stderr=False)


def _draw_recipe(file: Path) -> Sheet:
    raw = apply_overrides(load_one_recipe(file))
    raw.validate()  # Mistakes are reported before the slower imports.
    from plotkit.sheet.job import Job

    return Job(raw).draw()


def _read_unchanged_svg(file: Path) -> Sheet:
    content, raw, ours = open_svg(file, keeps_machine=True)
    job = make_svg_job(content, raw, ours)
    given = job.settings.model_fields_set
    if "optimize" in given:
        raise InputError("an SVG is measured as it stands. Run `plotkit optimize` on it first.")
    idle = sorted(given & {"seed", "pens", "budget"})
    sheet = job.leave_as_is()
    for key in raw.fixed:
        times_it = key.lower().startswith("output.gcode") and sheet.plotter.takes_gcode
        if key.lower().startswith("output") and not times_it:
            idle.append(key)
    if not job.settings.flip:
        idle.append("flip")
    report.warn(f"an SVG is measured as it stands, so `{key}` has no effect." for key in idle)
    return sheet


def open_svg(file: Path, *, keeps_machine: bool) -> tuple[bytes, RawRecipe, bool]:
    """Read an SVG and its settings, and say whether plotkit drew it.

    With `keeps_machine`, its G-code and HPGL settings carry over from its recipe.
    """
    content = read_bytes(file)
    refuse_other_kind(file, content, "an SVG")
    embedded = read_embedded(content, str(file))
    known = _read_plotter_and_paper(embedded) if embedded else {}
    untrusted: tuple[str, ...] = ()
    if embedded and keeps_machine:
        output = {"output": embedded.recipe.get("output")}
        stored = load_embedded(Embedded(output, embedded.inputs), file)
        known["output"], untrusted = _read_machine_keys(stored, file), stored.untrusted
    data = tidy_section(SvgSettings, {"layers": [{}], **known})
    raw = apply_overrides(
        RawRecipe(data, str(file), root=SvgSettings, untrusted=untrusted)
    ).pick_seed()
    raw.validate_as(SvgSettings)  # Mistakes are reported before the slower imports.
    return content, raw, embedded is not None


def make_svg_job(content: bytes, raw: RawRecipe, ours: bool, *, to_resume: bool = False) -> SvgJob:
    from plotkit.sheet.svg_job import SvgJob

    return SvgJob(content, raw, ours=ours, to_resume=to_resume)


def _choose_and_check_target(
    job: SvgJob, file: Path, output: str | None, suffix: str
) -> Destination:
    settings = job.settings.output
    inputs = [file, *map(Path, filter(None, [settings.gcode.config]))]
    name = f"{file.stem}-{suffix}"
    target = choose_target(output, name, settings, inputs, _make_motif(file), by_command=True)
    job.check(target)
    return target


def _make_motif(file: Path) -> Motif:
    """Identify a drawing by its path, since its content is edited and optimised many times."""
    return Motif("svg", {file.name: compute_digest(os.fsencode(file.resolve()))})


def _read_plotter_and_paper(embedded: Embedded) -> dict[str, object]:
    """Return the plotter and the paper's colour that one of plotkit's own files was made for."""
    page = embedded.recipe.get("page")
    color = page.get("color") if isinstance(page, dict) else None
    return {"plotter": embedded.recipe.get("plotter"), "page": {"color": color}}


def _read_machine_keys(raw: RawRecipe, file: Path) -> dict[str, Any]:
    """Return the G-code and HPGL keys, so that the rest of a plot suits the same machine."""
    output, gcode = raw.data.get("output", {}), raw.gcode
    if "config" in gcode:
        gcode["config"] = str(file.parent / raw.inputs.resolve_name(gcode["config"]))
    return {"gcode": gcode, "hpgl": output.get("hpgl")}

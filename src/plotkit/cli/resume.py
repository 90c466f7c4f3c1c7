"""The `resume` command."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import click

from plotkit.cli.existing import DPI, FILE, checked_target, motif_of, open_svg, svg_job
from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import OUTPUT, QUIET, REFILL, SET
from plotkit.cli.recipe_options import recipe_option
from plotkit.cli.trust import YES, ask_for_trust, writes_gcode
from plotkit.cli.writing import deliver
from plotkit.errors import InputError
from plotkit.recipe.schema import values
from plotkit.recipe.schema.moments import USUAL_OVERLAP, Stretch, moment
from plotkit.recipe.schema.svg_settings import SvgSettings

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

"""The commands for drawings that exist already: `optimize` and `stats`."""

import json
from dataclasses import asdict
from pathlib import Path

import click

from plotkit.cli import report
from plotkit.cli.options import FILES, OPTIMIZE, OUTPUT, QUIET, SET, overridden, recipe_option
from plotkit.cli.sheet import deliver
from plotkit.errors import InputError
from plotkit.export.destination import destination
from plotkit.files.inputs import read_bytes
from plotkit.recipe.draft import Draft
from plotkit.recipe.embedded import read_embedded
from plotkit.recipe.loading import load_one

_RECIPES_ONLY = {
    "page",
    "sweep",
    *(f"output.{k}" for k in ("name", "merge_pens", "registration", "pause")),
}
_FILE = click.Path(path_type=Path, readable=False)


def _settings(path: Path) -> Draft:
    """A stand-in recipe that carries the options, and the plotter that an SVG of ours names."""
    embedded = read_embedded(read_bytes(path), str(path))
    plotter = embedded.recipe.get("plotter") if embedded else None
    data: dict[str, object] = {"layers": [{"curve": {}}], "plotter": plotter}
    draft = overridden(Draft(data, str(path), f"{path.stem}-optimized").tidied())
    given = {*draft.data, *(f"output.{key}" for key in draft.data.get("output", {}))}
    if unused := sorted(given & _RECIPES_ONLY):
        raise InputError(f"{unused[0]} does not apply to an SVG. Use an `svg` layer in a recipe.")
    return draft.seeded()


@click.command()
@click.argument("file", type=_FILE)
@OUTPUT
@OPTIMIZE
@FILES
@recipe_option("layers.*.flip", "--flip")
@recipe_option("pens.*.width", "--pen-width", unless="each layer's own")
@recipe_option("seed", "--seed")
@SET
@QUIET
def optimize(file: Path, output: str | None, quiet: bool) -> None:
    """Make any SVG quicker to plot, keeping its page, layers, labels, colours and dots.

    \b
    Examples:
      plotkit optimize drawing.svg -o fast.svg
      plotkit optimize stipple.svg --pen-width 0.5mm --effort best -o fast.svg
    """
    draft = _settings(file)
    settings = draft.validate()
    target = destination(output, draft.stem, settings, [file])
    target.files()
    pen_width = next(iter(settings.pens.values())).width if "pens" in draft.data else None

    from plotkit.foreign import optimize_svg

    sheet, before = optimize_svg(file, settings, pen_width)
    deliver(sheet, target, quiet)
    if not quiet:
        report.before(before)


@click.command()
@click.argument("file", type=_FILE)
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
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
    if file.suffix.lower() == ".svg":
        draft = _settings(file)
        if "optimize" in draft.data:
            raise InputError("an SVG is measured as it stands. Run `plotkit optimize` on it first.")
        settings = draft.validate()
        from plotkit.foreign import measure_svg

        sheet = measure_svg(file, settings)
    else:
        draft = overridden(load_one(file))
        draft.validate()
        from plotkit.pipeline import Job

        sheet = Job(draft).draw()
    report.warn(sheet.warnings)
    if as_json:
        click.echo(json.dumps(asdict(sheet.stats), indent=2))
    else:
        report.summary(sheet, stderr=False)

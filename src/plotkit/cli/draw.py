"""The commands that draw: `curve`, `chaos`, `stipple` and `render`."""

from pathlib import Path

import click

from plotkit.cli.batch import find_recipes, write_all
from plotkit.cli.options import SHEET, overridden, section_options
from plotkit.errors import InputError, quote
from plotkit.files.kinds import advice_by_name
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.shapes import CHAOS_SHAPES, CURVE_SHAPES


@click.command(context_settings={"allow_extra_args": True})
@section_options("layers.0.curve", count="iterations")
@SHEET
def curve(output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Draw the Sierpiński curve, or a stack of its iterations.

    \b
    Examples:
      plotkit curve -n 6 -o bulbs.svg
      plotkit curve -n 1..8 --color navy,crimson --round 0.6 -o stack.png
      plotkit curve --image photo.jpg -o portrait.svg
      plotkit curve --image photo.jpg --separate pens --color teal,orange,black
      plotkit curve --fill-text "&" --fill-font serif --round 1
      plotkit curve --fill logo.svg --tone linear
      plotkit curve --shape circle --tone radial
      plotkit curve -n 3 --triangles --page 150x150mm
    """
    for word in click.get_current_context().args:
        _refuse_file(word)
        flag = "--shape" if word.lower() in CURVE_SHAPES else "-n"
        raise InputError(f"{quote(word)} needs a flag before it, as in `plotkit curve {flag} ...`.")
    raw = RawRecipe({"layers": [{"curve": {}}]}, stem="curve", from_flags=True)
    write_all([_seamless(overridden(raw, colors))], output, quiet)


def _seamless(raw: RawRecipe) -> RawRecipe:
    """A new sheet gets the image's seamless shape, which cannot be a stored recipe's default."""
    layers = raw.data.get("layers") or [{}]
    keys = layers[0].get("curve", {})
    if "image" in keys and not {"shape", "fill"} & keys.keys():
        return raw.set("layers.0.curve.shape", "picture")
    return raw


@click.command(epilog=f"SHAPE is one of: {', '.join(CHAOS_SHAPES)}; or a number of sides.")
@click.argument(
    "shape",
    required=False,
    shell_complete=lambda _, __, typed: [s for s in CHAOS_SHAPES if s.startswith(typed)],
)
@section_options("layers.0.chaos", count="points", without="shape")
@SHEET
def chaos(shape: str | None, output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Stipple a fractal by playing the chaos game.

    \b
    Examples:
      plotkit chaos -o gasket.svg
      plotkit chaos icon --seed 3
      plotkit chaos flame --seed 11 --color navy,teal,gold
      plotkit chaos --flame pack.flame:dusk
      plotkit chaos fern --shade
      plotkit chaos carpet -n 50k --seed 7 --color sienna
      plotkit chaos hexagon -n 2000 --ratio 2/3 --mark circle --mark-size 1.5mm
      plotkit chaos square --forbid 0 --color navy,teal,gold,crimson
      plotkit chaos fern --spacing 0.6mm
      plotkit chaos --ifs fractint.ifs:spiral
      plotkit chaos --vertices "[[0, 0], [4, 1], [3, 5], [0, 3]]" --ratio 0.55
    """
    _refuse_file(shape or "")
    keys = {} if shape is None else {"shape": shape}
    raw = RawRecipe({"layers": [{"chaos": keys}]}, stem="chaos", from_flags=True)
    write_all([overridden(raw, colors)], output, quiet)


@click.command()
@click.argument("picture", metavar="[IMAGE]", required=False, type=click.Path(readable=False))
@section_options("layers.0.stipple", count="points")
@SHEET
def stipple(picture: str | None, output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Draw a picture or a tone in evenly spread dots.

    \b
    Examples:
      plotkit stipple photo.jpg -o dots.svg
      plotkit stipple photo.jpg -n 9000 --mark circle --mark-fill --mark-smallest 0.3
      plotkit stipple --fill-text "&" --fill-font serif --tone linear
    """
    keys = {} if picture is None else {"image": picture}
    raw = overridden(
        RawRecipe({"layers": [{"stipple": keys}]}, stem="stipple", from_flags=True), colors
    )
    layer = (raw.data.get("layers") or [{}])[0]
    if (
        not {"image", "tone", "fill", "shape", "points"} & layer.get("stipple", {}).keys()
        and "clip" not in layer
    ):
        raise InputError("there is nothing to stipple. Name a picture, or give --tone or --fill.")
    write_all([raw], output, quiet)


def _refuse_file(word: str) -> None:
    if advice := advice_by_name(Path(word)):
        raise InputError(f"{advice} To write a file, put -o before its name.")


@click.command()
@click.argument(
    "paths",
    metavar="RECIPE...",
    nargs=-1,
    required=True,
    type=click.Path(path_type=Path, readable=False),
)
@click.option(
    "-j", "--jobs", type=click.IntRange(1, 256), help="Sheets at a time.  [default: one per core]"
)
@click.option(
    "--dry-run", is_flag=True, help="Check every sheet and list the files; write nothing."
)
@click.option("--force", is_flag=True, help="Redraw the sheets of a batch that are unchanged, too.")
@SHEET
def render(
    paths: tuple[Path, ...],
    jobs: int | None,
    dry_run: bool,
    force: bool,
    output: str | None,
    colors: tuple[str, ...],
    quiet: bool,
) -> None:
    """Draw YAML recipes, folders of them, or the recipe inside an SVG.

    Several sheets are a batch: they go to a folder (out/ unless -o names one) with a contact
    sheet, and the same command resumes where it stopped.

    \b
    Examples:
      plotkit render card.yaml --split
      plotkit render card.yaml --set layers.tree.chaos.points=5000 -o card.png
      plotkit render card.yaml --set sweep.seed=1..20 -o edition/
      plotkit render card.svg -o again.svg
    """
    recipes = [overridden(raw, colors) for raw in find_recipes(paths)]
    as_batch = any(path.is_dir() for path in paths)
    write_all(recipes, output, quiet, as_batch=as_batch, jobs=jobs, dry_run=dry_run, force=force)

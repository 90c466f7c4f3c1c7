"""The commands that draw one picture: curve, chaos, stipple, engrave and photo."""

from pathlib import PurePath

import click

from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import SHEET, recipe_option, section_options, stacked
from plotkit.cli.overrides import FileName, overridden
from plotkit.cli.writing import write_all
from plotkit.errors import InputError, quote
from plotkit.files.kinds import refuse_misplaced
from plotkit.recipe.examples import PHOTO_KEYS, PHOTO_PAGE
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.region import CHAOS_SHAPES, CURVE_SHAPES, STYLES

# WAS cli.pictures:
# What the commands that take a picture share.

IMAGE = click.argument("picture", metavar="[IMAGE]", required=False, type=FileName(str))


def picture_recipe(mark: str, picture: str | None, colors: tuple[str, ...]) -> RawRecipe:
    keys = {} if picture is None else {"image": picture}
    raw = overridden(RawRecipe({"layers": [{mark: keys}]}, stem=mark, from_flags=True), colors)
    layer = (raw.data.get("layers") or [{}])[0]
    subjects = {"image", "tone", "fill", "shape", "points"} & layer.get(mark, {}).keys()
    if not subjects and "clip" not in layer:
        raise InputError(
            f"there is nothing to {mark}. Name a picture, or give a gradient with --tone or a "
            "logo with --fill."
        )
    return raw


# WAS cli.curve:
# The `curve` command.


@click.command(
    cls=SectionedCommand,
    main="--iterations --output --shape --round --image --fill --page --color",
    context_settings={"allow_extra_args": True},
)
@section_options("layers.0.curve", count="iterations")
@SHEET
def curve(output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Fill a shape or draw a picture with one line: the Sierpiński curve.

    An iteration is a level of fineness: each folds the line more tightly than the one before.
    For a portrait, `plotkit photo IMAGE --style line` chooses the settings for you.

    \b
    Examples:
      plotkit curve -n 6 -o bulbs.svg
      plotkit curve -n 1..8 --color navy,crimson --round 0.6 -o stack.png
      plotkit curve --image photo.jpg --detail 1 -o portrait.svg
      plotkit curve --image photo.jpg --separate pens --color teal,orange,black
      plotkit curve --fill-text "&" --fill-font serif --round 1
      plotkit curve --fill logo.svg --tone linear
      plotkit curve --shape circle --tone radial
      plotkit curve -n 3 --triangles --page 150x150mm
    """
    for word in click.get_current_context().args:
        refuse_misplaced(word)
        flag = "--shape" if word.lower() in CURVE_SHAPES else "-n"
        raise InputError(f"{quote(word)} needs a flag before it, as in `plotkit curve {flag} ...`.")
    raw = RawRecipe({"layers": [{"curve": {}}]}, stem="curve", from_flags=True)
    write_all([overridden(raw, colors)], output, quiet)


# WAS cli.chaos:
# The `chaos` command.


@click.command(
    cls=SectionedCommand,
    main="--points --output --seed --engrave --page --color --pen-width",
    epilog=f"SHAPE is one of: {', '.join(CHAOS_SHAPES)}; or a number of sides.",
)
@click.argument(
    "shape",
    required=False,
    shell_complete=lambda _, __, typed: [s for s in CHAOS_SHAPES if s.startswith(typed)],
)
@section_options("layers.0.chaos", count="points", without="shape")
@SHEET
def chaos(shape: str | None, output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Draw a fractal by playing the chaos game, in dots or engraved.

    In the game, a point jumps again and again towards a corner (a vertex) picked at random, and
    leaves a dot where it lands.

    SHAPE picks the game, such as triangle, carpet or fern; all are listed at the end. The shapes
    icon and flame are new designs for every --seed.

    \b
    Examples:
      plotkit chaos -o gasket.svg
      plotkit chaos icon --seed 3 --engrave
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
    refuse_misplaced(shape or "")
    keys = {} if shape is None else {"shape": shape}
    raw = RawRecipe({"layers": [{"chaos": keys}]}, stem="chaos", from_flags=True)
    write_all([overridden(raw, colors)], output, quiet)


# WAS cli.stipple:
# The `stipple` command.


@click.command(
    cls=SectionedCommand, main="--points --output --join --page --pen-width --color --budget"
)
@IMAGE
@section_options("layers.0.stipple", count="points")
@SHEET
def stipple(picture: str | None, output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Draw a picture or a shape in dots, closer where it is darker.

    For a portrait, `plotkit photo IMAGE --style dots` chooses the settings for you.

    \b
    Examples:
      plotkit stipple photo.jpg --join -o dots.svg
      plotkit stipple photo.jpg -n 9000 --mark circle --mark-fill --mark-smallest 0.3
      plotkit stipple --fill-text "&" --fill-font serif --tone linear
    """
    write_all([picture_recipe("stipple", picture, colors)], output, quiet)


# WAS cli.engrave:
# The `engrave` command.


@click.command(
    cls=SectionedCommand, main="--output --density --smooth --page --pen-width --color --budget"
)
@IMAGE
@section_options("layers.0.engrave", count="")
@SHEET
def engrave(picture: str | None, output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Draw a picture in strokes along its contours, as an engraver would.

    For a portrait, `plotkit photo IMAGE` chooses the settings for you.

    \b
    Examples:
      plotkit engrave photo.jpg --page a6 -o portrait.svg
      plotkit engrave photo.jpg --separate pens --color orange,teal,black
      plotkit engrave --fill-text "&" --fill-font serif
    """
    write_all([picture_recipe("engrave", picture, colors)], output, quiet)


# WAS cli.photo:
# The `photo` command.

# All three styles have these keys. They go to whichever kind of layer it is.
_PICTURE = stacked(
    recipe_option("layers.0.engrave.crop", "--crop"),
    *(
        recipe_option(f"layers.0.engrave.{key}", f"--{key}", unless="auto")
        for key in ("levels", "gamma", "sharpen", "invert", "separate")
    ),
    recipe_option("layers.0.engrave.inks", "--inks"),
    recipe_option("layers.0.engrave.shape", "--shape"),
)


@click.command(
    cls=SectionedCommand, main="--style --output --page --pen-width --color --crop --budget"
)
@click.argument("picture", metavar="IMAGE", type=FileName(str))
@click.option(
    "--style",
    type=click.Choice(list(STYLES), case_sensitive=False),
    default="engraving",
    show_default=True,
    help="How to draw it: engraving is short strokes along the picture's contours, line is one "
    "unbroken line, and dots is a stipple.",
)
@click.option(
    "--trace/--no-trace",
    default=None,
    help="For an engraving: take the picture for a drawing or a signature, and draw each of its "
    "lines once.  [default: if it is made of thin lines on paper]",
)
@_PICTURE
@SHEET
def photo(
    picture: str,
    style: str,
    trace: bool | None,
    output: str | None,
    colors: tuple[str, ...],
    quiet: bool,
) -> None:
    """Turn a photo into a drawing, with the settings chosen for you.

    It chooses the contrast, the sharpening, how much ink, and which way to turn the paper. Given
    several pens, it mixes the photo's colours from them. A scanned drawing is traced. The file is
    named after the photo, and `plotkit init me.svg` writes a recipe for it that you can change.

    \b
    Examples:
      plotkit photo me.jpg
      plotkit photo me.jpg --style dots --page a6
      plotkit photo me.jpg --crop 25%,5%,50%,50% --pen-width 0.8 --budget 10min
      plotkit photo me.jpg --color white --paper-color black
      plotkit photo me.jpg --color orange,teal,black
    """
    kind = STYLES[style]
    layer = {"image": picture, **PHOTO_KEYS[kind]}
    if kind == "engrave" and trace is not None:
        layer["trace"] = trace
    elif trace:
        raise InputError(
            f"--trace needs an engraving, and --style {style} cannot trace a drawing's lines. "
            "Leave out one of the two."
        )
    keys = {"page": dict(PHOTO_PAGE), "layers": [{kind: layer}]}
    raw = RawRecipe(keys, stem=PurePath(picture).stem, from_flags=True)
    raw = overridden(raw, colors, renamed={"layers.0.engrave.": f"layers.0.{kind}."})
    write_all([raw], output, quiet)

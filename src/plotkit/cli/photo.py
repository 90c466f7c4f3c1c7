"""The `photo` command."""

from pathlib import PurePath

import click

from plotkit.cli.file_names import FileName
from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import SHEET
from plotkit.cli.overrides import overridden
from plotkit.cli.recipe_options import recipe_option, stacked
from plotkit.cli.writing import write_all
from plotkit.errors import InputError
from plotkit.recipe.photo import PHOTO_KEYS, PHOTO_PAGE
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.shapes import STYLES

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

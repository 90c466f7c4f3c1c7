"""The `curve` command."""

import click

from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import SHEET
from plotkit.cli.overrides import overridden
from plotkit.cli.recipe_options import section_options
from plotkit.cli.writing import write_all
from plotkit.errors import InputError, quote
from plotkit.files.kinds import refuse_misplaced
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.shapes import CURVE_SHAPES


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

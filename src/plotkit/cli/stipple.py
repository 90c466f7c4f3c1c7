"""The `stipple` command."""

import click

from plotkit.cli.options import SHEET, FileName, overridden, section_options
from plotkit.cli.writing import write_all
from plotkit.errors import InputError
from plotkit.recipe.raw import RawRecipe


@click.command()
@click.argument("picture", metavar="[IMAGE]", required=False, type=FileName(str))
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

"""The `stipple` command."""

import click

from plotkit.cli.options import SHEET, section_options
from plotkit.cli.pictures import IMAGE, picture_recipe
from plotkit.cli.writing import write_all


@click.command()
@IMAGE
@section_options("layers.0.stipple", count="points")
@SHEET
def stipple(picture: str | None, output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Draw a picture or a tone in evenly spread dots.

    For a portrait, `plotkit photo IMAGE --style dots` chooses the settings for you.

    \b
    Examples:
      plotkit stipple photo.jpg --join -o dots.svg
      plotkit stipple photo.jpg -n 9000 --mark circle --mark-fill --mark-smallest 0.3
      plotkit stipple --fill-text "&" --fill-font serif --tone linear
    """
    write_all([picture_recipe("stipple", picture, colors)], output, quiet)

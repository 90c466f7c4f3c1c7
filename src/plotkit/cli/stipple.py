"""The `stipple` command."""

import click

from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import SHEET
from plotkit.cli.pictures import IMAGE, picture_recipe
from plotkit.cli.recipe_options import section_options
from plotkit.cli.writing import write_all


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

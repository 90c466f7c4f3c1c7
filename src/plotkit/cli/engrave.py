"""The `engrave` command."""

import click

from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import SHEET
from plotkit.cli.pictures import IMAGE, picture_recipe
from plotkit.cli.recipe_options import section_options
from plotkit.cli.writing import write_all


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

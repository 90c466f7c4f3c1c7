"""The `engrave` command."""

import click

from plotkit.cli.options import SHEET, section_options
from plotkit.cli.pictures import IMAGE, picture_recipe
from plotkit.cli.writing import write_all


@click.command()
@IMAGE
@section_options("layers.0.engrave", count="")
@SHEET
def engrave(picture: str | None, output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Draw a picture in strokes that follow its folds, as an engraver would.

    For a portrait, `plotkit photo IMAGE` chooses the settings for you.

    \b
    Examples:
      plotkit engrave photo.jpg --page a6 -o portrait.svg
      plotkit engrave photo.jpg --separate pens --color orange,teal,black
      plotkit engrave --fill-text "&" --fill-font serif
    """
    write_all([picture_recipe("engrave", picture, colors)], output, quiet)

"""The `serve` command."""

from pathlib import Path

import click

from plotkit.cli import report
from plotkit.cli.file_names import FileName

_PORT = 8765


@click.command()
@click.argument("recipe", required=False, type=FileName())
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=_PORT,
    show_default=True,
    metavar="NUMBER",
    help="The number at the end of the page's address. 0 picks one that is not in use.",
)
@click.option("--no-open", is_flag=True, help="Do not open the browser.")
def serve(recipe: Path | None, port: int, no_open: bool) -> None:
    """Design a sheet in your browser, with sliders and a live preview.

    It offers the designs in this folder, or opens the recipe that you name. Your work is kept as
    you go, and a recipe's file changes only when you press Save.

    \b
    Examples:
      plotkit serve
      plotkit serve card.yaml --port 9000 --no-open
    """
    from plotkit.web import server

    server.serve(recipe, port, not no_open, report.say)

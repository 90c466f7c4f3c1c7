"""The `serve` command."""

from pathlib import Path

import click

from plotkit.cli import report
from plotkit.cli.options import FileName

_PORT = 8765


@click.command()
@click.argument("recipe", required=False, type=FileName())
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=_PORT,
    show_default=True,
    help="0 picks a free one.",
)
@click.option("--no-open", is_flag=True, help="Do not open the browser.")
def serve(recipe: Path | None, port: int, no_open: bool) -> None:
    """Find a picture by moving sliders, in a live preview in your browser.

    The page follows the recipe's file, and writes it only when you press Save.

    \b
    Examples:
      plotkit serve
      plotkit serve card.yaml --port 9000 --no-open
    """
    from plotkit.web import server

    server.serve(recipe, port, not no_open, report.say)

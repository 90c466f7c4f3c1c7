"""The commands that draw: `curve`, `chaos` and `render`."""

from pathlib import Path

import click

from plotkit.cli.options import SHEET, overridden, section_options
from plotkit.cli.sheet import write_sheet
from plotkit.recipe.draft import Draft
from plotkit.recipe.layers import CHAOS_SHAPES
from plotkit.recipe.loading import load
from plotkit.recipe.located import located


@click.command()
@section_options("layers.0.curve", count="iterations")
@SHEET
def curve(output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Draw the Sierpiński curve, or a stack of its iterations.

    \b
    Examples:
      plotkit curve -n 6 -o bulbs.svg
      plotkit curve -n 1..8 --color navy,crimson --round 0.6 -o stack.png
      plotkit curve -n 3 --triangles --page 150x150mm
    """
    draft = Draft({"layers": [{"curve": {}}]}, stem="curve")
    write_sheet(overridden(draft, colors), output, quiet)


@click.command(epilog=f"SHAPE is one of: {', '.join(CHAOS_SHAPES)}.")
@click.argument(
    "shape",
    required=False,
    shell_complete=lambda _, __, typed: [s for s in CHAOS_SHAPES if s.startswith(typed)],
)
@section_options("layers.0.chaos", count="points", without="shape")
@SHEET
def chaos(shape: str | None, output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Stipple a fractal by playing the chaos game.

    \b
    Examples:
      plotkit chaos -o gasket.svg
      plotkit chaos carpet -n 50k --seed 7 --color sienna
      plotkit chaos hexagon -n 2000 --ratio 2/3 --mark circle --mark-size 1.5mm
      plotkit chaos --vertices "[[0, 0], [4, 1], [3, 5], [0, 3]]" --ratio 0.55
    """
    keys = {} if shape is None else {"shape": located(shape, "SHAPE")}
    draft = Draft({"layers": [{"chaos": keys}]}, stem="chaos")
    write_sheet(overridden(draft, colors), output, quiet)


@click.command()
@click.argument("recipe", type=click.Path(path_type=Path, readable=False))
@SHEET
def render(recipe: Path, output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Draw a YAML recipe, or redraw an SVG from the recipe inside it.

    \b
    Examples:
      plotkit render card.yaml
      plotkit render card.yaml --seed 3 -o card.png
      plotkit render card.svg -o again.svg
    """
    write_sheet(overridden(load(recipe)[0], colors), output, quiet)

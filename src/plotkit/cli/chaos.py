"""The `chaos` command."""

import click

from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import SHEET
from plotkit.cli.overrides import overridden
from plotkit.cli.recipe_options import section_options
from plotkit.cli.writing import write_all
from plotkit.files.kinds import refuse_misplaced
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.shapes import CHAOS_SHAPES


@click.command(
    cls=SectionedCommand,
    main="--points --output --seed --engrave --page --color --pen-width",
    epilog=f"SHAPE is one of: {', '.join(CHAOS_SHAPES)}; or a number of sides.",
)
@click.argument(
    "shape",
    required=False,
    shell_complete=lambda _, __, typed: [s for s in CHAOS_SHAPES if s.startswith(typed)],
)
@section_options("layers.0.chaos", count="points", without="shape")
@SHEET
def chaos(shape: str | None, output: str | None, colors: tuple[str, ...], quiet: bool) -> None:
    """Draw a fractal by playing the chaos game, in dots or engraved.

    In the game, a point jumps again and again towards a corner (a vertex) picked at random, and
    leaves a dot where it lands.

    SHAPE picks the game, such as triangle, carpet or fern; all are listed at the end. The shapes
    icon and flame are new designs for every --seed.

    \b
    Examples:
      plotkit chaos -o gasket.svg
      plotkit chaos icon --seed 3 --engrave
      plotkit chaos flame --seed 11 --color navy,teal,gold
      plotkit chaos --flame pack.flame:dusk
      plotkit chaos fern --shade
      plotkit chaos carpet -n 50k --seed 7 --color sienna
      plotkit chaos hexagon -n 2000 --ratio 2/3 --mark circle --mark-size 1.5mm
      plotkit chaos square --forbid 0 --color navy,teal,gold,crimson
      plotkit chaos fern --spacing 0.6mm
      plotkit chaos --ifs fractint.ifs:spiral
      plotkit chaos --vertices "[[0, 0], [4, 1], [3, 5], [0, 3]]" --ratio 0.55
    """
    refuse_misplaced(shape or "")
    keys = {} if shape is None else {"shape": shape}
    raw = RawRecipe({"layers": [{"chaos": keys}]}, stem="chaos", from_flags=True)
    write_all([overridden(raw, colors)], output, quiet)

"""The `plotkit` command. It holds no drawing logic.

- `pictures` has the commands photo, engrave, stipple, curve and chaos.
- `recipes` has init, render, serve, list and schema.
- `svgs` has optimize, resume and stats.
- `plotting` has machine and plot.
- `options` makes flags from the recipe schema, and applies them to a recipe.
- `help` lays out `--help` and `--help-all`.
- `writing` draws sheets and saves them, and `report` tells the user about it.

Heavy imports are late: `--help` and a recipe's errors load none of NumPy, vpype and Numba.
"""

import click

from plotkit.cli import report
from plotkit.cli.help import Group
from plotkit.geometry.kernels import mention_compiling
from plotkit.version import __version__


@click.group(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    cls=Group,
    sections={
        "Start here": ["pictures:photo", "recipes:serve"],
        "Draw with your own settings": [
            "pictures:engrave",
            "pictures:stipple",
            "pictures:curve",
            "pictures:chaos",
        ],
        "Recipes, which keep a sheet's settings in a text file": ["recipes:init", "recipes:render"],
        "Your plotter": ["plotting:machine", "plotting:plot"],
        "Prepare any SVG": ["svgs:optimize", "svgs:stats", "svgs:resume"],
        "Look things up": ["recipes:list_", "recipes:schema"],
    },
    epilog="For a command's options and examples: plotkit COMMAND --help",
)
@click.version_option(__version__, message="plotkit %(version)s")
def plotkit() -> None:
    """Turn photos, logos, lettering and fractals into drawings for a pen plotter.

    \b
    Examples:
      plotkit photo me.jpg --page a6
      plotkit serve
      plotkit curve -n 6 -o bulbs.svg
      plotkit chaos carpet -o carpet.png
      plotkit init card
      plotkit render card.yaml
      plotkit plot card.svg
    """
    mention_compiling(report.say)

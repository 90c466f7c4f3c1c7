"""The options that several commands share."""

import click

from plotkit.cli.file_names import from_home
from plotkit.cli.overrides import remember
from plotkit.cli.recipe_options import colors_option, recipe_option, stacked
from plotkit.errors import InputError
from plotkit.geometry.kernels import mention_compiling
from plotkit.recipe.schema.located import located
from plotkit.recipe.typed import read_value


def _set(context: click.Context, _: click.Parameter, settings: tuple[str, ...]) -> None:
    for setting in () if context.resilient_parsing else settings:
        key, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: there is no value. Write it as in --set seed=3.")
        remember(context, located(key, "--set"), read_value(text, "--set"))


def _quieten(_: click.Context, __: click.Parameter, quiet: bool) -> bool:
    if quiet:
        mention_compiling(None)
    return quiet


QUIET = click.option(
    "-q", "--quiet", is_flag=True, callback=_quieten, help="Print only warnings and errors."
)
OUTPUT = click.option(
    "-o",
    "--output",
    type=click.Path(allow_dash=True, readable=False),
    callback=from_home,
    help="Where to save it: a file ending in .svg, .png, .hpgl or .gcode, or a folder. "
    "A lone - prints the SVG.",
)
SET = click.option(
    "--set",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_set,
    expose_value=False,
    help="Change any setting of the recipe, as in --set output.png.dpi=300, or for a layer named "
    "tree, --set layers.tree.chaos.points=5000.",
)
OPTIMIZE = stacked(
    recipe_option("optimize.effort", "--effort"),
    recipe_option("optimize.fuse", "--fuse"),
    recipe_option("optimize.fuse_distance", "--fuse-distance"),
    recipe_option("optimize.dedupe", "--dedupe"),
    recipe_option("optimize.seam", "--seam"),
    recipe_option("plotter.model", "--plotter"),
    recipe_option("budget", "--budget"),
)
REFILL = stacked(
    recipe_option("pens.*.refill", "--refill"),
    recipe_option("pens.*.refill_overlap", "--refill-overlap"),
)
FILES = stacked(
    recipe_option("output.split", "--split"),
    recipe_option("output.png.travel", "--travel"),
    recipe_option("output.hpgl.device", "--device"),
    recipe_option("output.gcode.profile", "--profile"),
    recipe_option("output.merge_pens", "--merge-pens"),
    recipe_option("output.registration", "--registration"),
    recipe_option("output.pause", "--pause"),
    recipe_option("output.tile.size", "--tile"),
    recipe_option("output.tile.border", "--tile-border"),
    recipe_option("output.tile.overlap", "--tile-overlap"),
    recipe_option("output.gang", "--gang"),
)
SHEET = stacked(
    OUTPUT,
    recipe_option("page.size", "--page"),
    recipe_option("page.landscape", "--landscape"),
    recipe_option("page.margin", "--margin"),
    recipe_option("page.color", "--paper-color"),
    colors_option(),
    recipe_option("pens.*.width", "--pen-width"),
    REFILL,
    recipe_option("seed", "--seed"),
    OPTIMIZE,
    FILES,
    SET,
    QUIET,
)

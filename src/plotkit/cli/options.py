"""The commands' options, most of which are made from the recipe schema."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import click
from click.shell_completion import CompletionItem

from plotkit.cli.overrides import from_home, one_match, remember
from plotkit.errors import InputError
from plotkit.geometry.kernels import mention_compiling
from plotkit.recipe.dotted import resolve
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.flame import FlameTransform
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import Region
from plotkit.recipe.schema.section import Parameter, Section, located, parameters
from plotkit.recipe.schema.values import PATH
from plotkit.recipe.typed import read_value

# WAS cli.recipe_options:
# Making command-line options from the recipe schema.

_Command = Callable[..., Any]
Decorator = Callable[[_Command], _Command]
_REGION_KEYS = ("text", "font", "colors", "rule")
_METAVARS = {"choice": "NAME", "integer": "NUMBER", "path": "FILE", "row": "LIST"}


class _Option(click.Option):
    """Its help is put together only when it is shown."""

    def __init__(self, *args: Any, describe: Callable[[], str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._describe = describe

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        self.help = self._describe()
        return super().get_help_record(ctx)


def _parameter(key: str, root: type[Section] = Recipe) -> Parameter:
    return resolve({"layers": [{}]}, key, root)[0][1]


def recipe_option(
    key: str, *flags: str, unless: str = "", root: type[Section] = Recipe
) -> Decorator:
    """An option that overrides the value at a dotted key. `unless` describes another default."""
    parameter = _parameter(key, root)
    value = parameter.value or PATH  # A region's bare value is mostly a file.
    kind, choices = value.kind, value.choices
    flag = flags[-1]

    def callback(context: click.Context, _: click.Parameter, typed: Any) -> None:
        if typed is None or context.resilient_parsing:
            return
        if kind == "path":
            typed = one_match(typed)
        # Lettering is drawn as typed, quotes and brackets too.
        given = located(typed, flag) if kind == "text" else read_value(str(typed), flag)
        remember(context, located(key, flag), given)

    def complete(_: click.Context, __: click.Parameter, typed: str) -> list[Any]:
        if kind == "path":
            return [CompletionItem(typed, type="file")]
        return [choice for choice in choices if choice.startswith(typed)]

    if kind == "boolean":
        names, metavar = [f"{flag}/--no-{flag[2:]}"], None
    else:
        names, metavar = list(flags), _METAVARS.get(kind, kind.upper())
    return click.option(
        *names,
        default=None,
        metavar=metavar,
        cls=_Option,
        describe=partial(_help, parameter, unless),
        callback=callback,
        expose_value=False,
        shell_complete=complete,
    )


def _help(parameter: Parameter, unless: str) -> str:
    value = parameter.value or PATH
    kind, choices = value.kind, value.choices
    text = parameter.description
    if choices and kind not in ("seed", "paper") and "plotkit list" not in text:
        text += f" One of: {', '.join(choices)}."
    if unless:
        text += f"  [default: {unless}]"
    elif parameter.default not in (None, ()) and parameter.default is not False:
        default = parameter.default[0] if value.most else parameter.default
        shown = f"{default:g}" if isinstance(default, float) else default
        unit = "mm" if kind == "length" else ""
        text += f"  [default: {'on' if default is True else shown}{unit}]"
    return text


def colors_option() -> Decorator:
    """--color, which the command gets as `colors`, since it may add pens."""
    one = _parameter("pens.*.color")
    return click.option(
        "--color",
        "colors",
        multiple=True,
        metavar="COLOR",
        cls=_Option,
        describe=lambda: f"{one.description} For several pens, list them, as in navy,gold.",
    )


def section_options(key: str, count: str, without: str = "") -> Decorator:
    """An option for every value in a section. `count` also gets -n."""
    return stacked(*_section_options(key, "--", count, without))


def _section_options(key: str, prefix: str, count: str, without: str) -> list[Decorator]:
    section = _parameter(key).section
    assert section is not None
    options = []
    for name, parameter in parameters(section).items():
        flag = prefix + name.replace("_", "-")
        if parameter.section is Region:
            options.append(recipe_option(f"{key}.{name}", flag))
            options += [recipe_option(f"{key}.{name}.{k}", f"{flag}-{k}") for k in _REGION_KEYS]
        elif parameter.section in (Chaos, FlameTransform):
            continue  # Too many keys for flags; --set reaches them.
        elif parameter.section:
            options += _section_options(f"{key}.{name}", f"{flag}-", "", "")
        elif name == section.shorthand and prefix != "--":
            options.append(recipe_option(f"{key}.{name}", prefix.removesuffix("-")))
        elif name != without:
            options.append(recipe_option(f"{key}.{name}", *["-n"] * (name == count), flag))
    return options


def stacked(*decorators: Decorator) -> Decorator:
    return lambda command: reduce(lambda inner, wrap: wrap(inner), reversed(decorators), command)


# WAS cli.options:
# The options that several commands share.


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

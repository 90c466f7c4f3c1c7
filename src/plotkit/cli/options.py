"""Command-line options, made from the recipe schema."""

import re
from collections.abc import Callable
from functools import partial, reduce
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem

from plotkit.cli import report
from plotkit.errors import InputError
from plotkit.files.names import matches, with_home
from plotkit.geometry.kernels import mention_compiling
from plotkit.recipe.dotted import resolve
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.flame import FlameTransform
from plotkit.recipe.schema.layers import KINDS
from plotkit.recipe.schema.located import located
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import Region
from plotkit.recipe.schema.section import Parameter, Section, parameters
from plotkit.recipe.schema.values import PATH
from plotkit.recipe.sweep import override
from plotkit.recipe.typed import read_value

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]
_OVERRIDES = "plotkit.overrides"
_REGION_KEYS = ("text", "font", "colors", "rule")


class _Option(click.Option):
    """Its help is put together only when it is shown."""

    def __init__(self, *args: Any, describe: Callable[[], str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._describe = describe

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        self.help = self._describe()
        return super().get_help_record(ctx)


class FileName(click.Path):
    """With ~ and wildcards written out, if that gives one file. Its reader says what is wrong."""

    def __init__(self, path_type: type = Path) -> None:
        super().__init__(path_type=path_type, readable=False, allow_dash=True)

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        takes_many = param is not None and param.nargs == -1
        return super().convert(_one_match(str(value), takes_many), param, ctx)


def _one_match(pattern: str, takes_many: bool = False) -> str:
    first, *others = matches(pattern)
    if others and not takes_many:
        raise InputError(f"{pattern} matches {len(others) + 1} files. Name the one to use.")
    return pattern if others else first


def _remember(context: click.Context, key: str, value: Any) -> None:
    context.meta.setdefault(_OVERRIDES, []).append((key, value))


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
            typed = _one_match(typed)
        # Lettering is drawn as typed, quotes and brackets too.
        given = located(typed, flag) if kind == "text" else read_value(str(typed), flag)
        _remember(context, located(key, flag), given)

    def complete(_: click.Context, __: click.Parameter, typed: str) -> list[Any]:
        if kind == "path":
            return [CompletionItem(typed, type="file")]
        return [choice for choice in choices if choice.startswith(typed)]

    if kind == "boolean":
        names, metavar = [f"{flag}/--no-{flag[2:]}"], None
    else:
        names, metavar = list(flags), {"choice": "NAME", "row": "LIST"}.get(kind, kind.upper())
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


def _set(context: click.Context, _: click.Parameter, settings: tuple[str, ...]) -> None:
    for setting in () if context.resilient_parsing else settings:
        key, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: there is no value. Write it as in --set seed=3.")
        _remember(context, located(key, "--set"), read_value(text, "--set"))


def overridden(
    raw: RawRecipe, colors: tuple[str, ...] = (), renamed: dict[str, str] | None = None
) -> RawRecipe:
    """The raw recipe as the running command's options change it.

    `renamed` gives other beginnings for some of their keys.
    """
    if names := [name for text in colors for name in re.split(r",(?![^(]*\))", text)]:
        raw = _recolored(raw, [located(name, "--color") for name in names])
    for key, value in click.get_current_context().meta.get(_OVERRIDES, []):
        for old, new in (renamed or {}).items():
            if key.startswith(old) and key.origin != "--set":
                key = located(new + key.removeprefix(old), key.origin)
        raw = override(raw, key, value)
    return _as_painted(raw) if raw.from_flags else raw


def _as_painted(raw: RawRecipe) -> RawRecipe:
    """A new sheet takes a logo as it looks, which cannot be a stored recipe's default."""
    for index, layer in enumerate(raw.data.get("layers") or ()):
        regions = {f"{kind}.fill": layer[kind].get("fill") for kind in KINDS if kind in layer}
        for key, region in (regions | {"clip": layer.get("clip")}).items():
            if region and {"file", "image"} & region.keys() and "rule" not in region:
                raw = raw.set(f"layers.{index}.{key}.rule", "painted")
    return raw


def _recolored(raw: RawRecipe, colors: list[str]) -> RawRecipe:
    """A recipe's own pens take the colours in turn. Without any, each colour is a new pen."""
    if pens := raw.data.get("pens"):
        if spare := ", ".join(colors[len(pens) :]):
            report.warn([f"the recipe has fewer pens than colours, so it never uses: {spare}."])
        inked = {n: pens[n] | {"color": colors[i % len(colors)]} for i, n in enumerate(pens)}
        return raw.set("pens", inked)
    names = [color.strip().lstrip("#") or "pen" for color in colors]
    raw = raw.set("pens", {name: {"color": c} for name, c in zip(names, colors, strict=True)})
    return raw.set("layers.*.pen", names) if len(names) > 1 else raw


def from_home(_: click.Context, __: click.Parameter, output: str | None) -> str | None:
    return output and with_home(output)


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
    help="A file, whose extension picks the format; a folder; or - for SVG on standard output.",
)
SET = click.option(
    "--set",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_set,
    expose_value=False,
    help="Override any recipe key, as in layers.tree.chaos.points=5000.",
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
    click.option(
        "--color",
        "colors",
        multiple=True,
        metavar="COLOR",
        cls=_Option,
        describe=lambda: (
            _parameter("pens.*.color").description + " Several, as in navy,gold, take turns."
        ),
    ),
    recipe_option("pens.*.width", "--pen-width"),
    REFILL,
    recipe_option("seed", "--seed"),
    OPTIMIZE,
    FILES,
    SET,
    QUIET,
)

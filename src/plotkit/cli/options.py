"""The commands' options, and how they change a recipe.

Most options are made from a field of the recipe schema, which gives them their help and their
completions. Such an option is not passed to its command. It records a dotted key and a value in
Click's context, and `apply_overrides` sets those in the order that they were typed.
"""

import re
from collections.abc import Callable, Collection, Iterator
from functools import partial, reduce
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem

from plotkit.cli.help import wants_full_help
from plotkit.errors import InputError
from plotkit.files.names import expand_home, expand_wildcards
from plotkit.geometry.kernels import mention_compiling
from plotkit.recipe.dotted import read_value, resolve_key
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.flame import FlameTransform
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import Region
from plotkit.recipe.schema.section import Parameter, Section, list_parameters, locate_text
from plotkit.recipe.schema.values import COLOR, PATH
from plotkit.recipe.sweep import apply_override

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

#: The keys of a region that get flags of their own, such as --fill-text.
_REGION_KEYS = ("text", "font", "colors", "rule", "sitters", "fit")
#: plotkit and its preview write these keys, so they get no flags.
_NOT_TYPED = ("sitters", "touches")
_METAVARS = {"choice": "NAME", "integer": "NUMBER", "path": "FILE", "row": "LIST"}
_METAVARS["axes"] = "KEY=VALUES"
#: `--help` shows as many of a description's sentences as fit in this many characters.
_BRIEF_LENGTH = 170
#: A change under these keys can change what `auto` should be.
_PICTURE_KEYS = ("page", "pens", "layers", "sweep")
#: Where the options are recorded, in the `meta` of Click's context.
_OVERRIDES, _COLORS = "plotkit.overrides", "plotkit.colors"


def recipe_option(
    key: str, *flags: str, default: str = "", root: type[Section] = Recipe
) -> Decorator:
    """Make an option that sets a dotted key. Its help shows `default` in place of the schema's."""
    parameter = _resolve_parameter(key, root)
    value = parameter.value or PATH  # A region's bare value is mostly a file.
    kind, choices = value.kind, value.choices
    flag = flags[-1]

    def record(context: click.Context, _: click.Parameter, typed: Any) -> None:
        if typed is None or context.resilient_parsing:
            return
        if kind == "path":
            typed = _match_one_file(typed)
        # Lettering is drawn as typed, with any quotes and brackets.
        given = locate_text(typed, flag) if kind == "text" else read_value(str(typed), flag)
        _record_override(context, locate_text(key, flag), given)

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
        cls=_SchemaOption,
        describe=partial(_describe_option, parameter, default),
        callback=record,
        expose_value=False,
        shell_complete=complete,
    )


def layer_options(kind: str, count: str = "", without: Collection[str] = ()) -> Decorator:
    """Make an option for each key of a kind of layer. The key `count` also gets the flag -n."""
    return combine_options(*_make_section_options(f"layers.0.{kind}", "--", count, without))


def combine_options(*options: Decorator) -> Decorator:
    return lambda command: reduce(lambda inner, wrap: wrap(inner), reversed(options), command)


def apply_overrides(raw: RawRecipe, mark: str = "engrave") -> RawRecipe:
    """Change a recipe as the running command's options say.

    `photo` declares its flags for an engraving, whatever its style. They go to `mark` instead.
    """
    recorded = click.get_current_context().meta
    changes, colors = recorded.get(_OVERRIDES, []), recorded.get(_COLORS, [])
    if colors or any(key.lower().startswith(_PICTURE_KEYS) for key, _ in changes):
        raw = raw.restore_auto()
    if colors:
        raw = _apply_colors(raw, colors)
    for key, value in changes:
        if key.origin != "--set":
            key = locate_text(key.replace("layers.0.engrave.", f"layers.0.{mark}."), key.origin)
        raw = apply_override(raw, key, value)
    return raw


class FileName(click.Path):
    """The name of one file, with ~ and wildcards expanded. Its reader reports what is wrong."""

    def __init__(self, path_type: type = Path) -> None:
        super().__init__(path_type=path_type, readable=False, allow_dash=True)

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        return super().convert(_match_one_file(str(value)), param, ctx)


def expand_output(_: click.Context, __: click.Parameter, output: str | None) -> str | None:
    return output and expand_home(output)


def _match_one_file(pattern: str) -> str:
    first, *others = expand_wildcards(pattern)
    if others:
        raise InputError(f"{pattern} matches {len(others) + 1} files. Name the one to use.")
    return first


class _SchemaOption(click.Option):
    """An option whose help is made only when shown, since the schema's docstrings load slowly."""

    def __init__(self, *args: Any, describe: Callable[[bool], str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._describe = describe

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        self.help = self._describe(wants_full_help(ctx))
        return super().get_help_record(ctx)


def _resolve_parameter(key: str, root: type[Section] = Recipe) -> Parameter:
    return resolve_key({"layers": [{}]}, key, root)[0][1]


def _make_section_options(
    key: str, prefix: str, count: str = "", without: Collection[str] = ()
) -> Iterator[Decorator]:
    section = _resolve_parameter(key).section
    assert section is not None
    for name, parameter in list_parameters(section).items():
        inner, flag = f"{key}.{name}", prefix + name.replace("_", "-")
        # A game used as a tone and a flame's transforms have too many keys. --set reaches them.
        if name in (*without, *_NOT_TYPED) or parameter.section in (Chaos, FlameTransform):
            continue
        if parameter.section is Region:
            yield recipe_option(inner, flag)
            yield from (recipe_option(f"{inner}.{x}", f"{flag}-{x}") for x in _REGION_KEYS)
        elif parameter.section:
            yield from _make_section_options(inner, f"{flag}-")
        elif name == section.shorthand and prefix != "--":
            yield recipe_option(inner, prefix.removesuffix("-"))
        elif name == count:
            yield recipe_option(inner, "-n", flag)
        else:
            yield recipe_option(inner, flag)


def _describe_option(parameter: Parameter, default: str, in_full: bool) -> str:
    value = parameter.value or PATH
    text = parameter.description if in_full else _shorten(parameter.description)
    if value.choices and value.kind not in ("seed", "paper") and "plotkit list" not in text:
        text += f" One of: {', '.join(value.choices)}."
    if not default and parameter.default not in (None, ()) and parameter.default is not False:
        usual = parameter.default[0] if value.most else parameter.default
        shown = "on" if usual is True else f"{usual:g}" if isinstance(usual, float) else usual
        default = f"{shown}{'mm' if value.kind == 'length' else ''}"
    return f"{text}  [default: {default}]" if default else text


def _shorten(description: str) -> str:
    """Keep the first sentence, and as many more as fit."""
    sentences = re.split(r"(?<=\.) ", description)
    while len(sentences) > 1 and len(" ".join(sentences)) > _BRIEF_LENGTH:
        sentences.pop()
    return " ".join(sentences)


def _record_override(context: click.Context, key: str, value: Any) -> None:
    context.meta.setdefault(_OVERRIDES, []).append((key, value))


def _record_settings(context: click.Context, _: click.Parameter, settings: tuple[str, ...]) -> None:
    for setting in () if context.resilient_parsing else settings:
        key, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: there is no value. Write it as in --set seed=3.")
        _record_override(context, locate_text(key, "--set"), read_value(text, "--set"))


def _record_colors(context: click.Context, _: click.Parameter, lists: tuple[str, ...]) -> None:
    # A comma inside brackets, as in rgb(0, 0, 255), does not end a colour.
    colors = (color for text in lists for color in re.split(r",(?![^(]*\))", text))
    context.meta[_COLORS] = [locate_text(color, "--color") for color in colors]


def _apply_colors(raw: RawRecipe, colors: list[str]) -> RawRecipe:
    """Give the colours to the recipe's pens in turn. If it has none, make a pen for each."""
    if pens := raw.data.get("pens"):
        if spare := ", ".join(colors[len(pens) :]):
            raise InputError(
                f"--color: the recipe has no pen left for {spare}. Give fewer colours, or add "
                "pens to the recipe."
            )
        inked = {n: pens[n] | {"color": colors[i % len(colors)]} for i, n in enumerate(pens)}
        return _give_pens_to_svgs(raw.set("pens", inked))
    names: dict[str, str] = {}
    for color in dict.fromkeys(colors):
        names[color] = _name_pen(color, [*names.values(), *map(str.strip, colors)])
    raw = raw.set("pens", {name: {"color": color} for color, name in names.items()})
    if len(colors) == 1:
        return _give_pens_to_svgs(raw)
    return raw.set("layers.*.pen", [names[color] for color in colors])


def _give_pens_to_svgs(raw: RawRecipe) -> RawRecipe:
    """Give the pens to each `svg` layer that names none, or it would keep its own colours."""
    for index, layer in enumerate(raw.data.get("layers") or ()):
        if "svg" in layer and not layer.get("pen"):
            raw = raw.set(f"layers.{index}.pen", list(raw.data["pens"]))
    return raw


def _name_pen(color: str, taken: list[str]) -> str:
    """Name a pen after its colour. A code gets a word such as orange, which is easier to find."""
    from plotkit.geometry.color import name_pen  # It loads NumPy, which `--help` must not.

    try:
        code = COLOR.parse(color)
    except InputError as error:
        raise InputError(f"--color: {error}") from None
    is_code = re.search(r"[#\d]", color) or re.fullmatch(r"(?i)\s*[a-f]+\s*", color)
    return name_pen(code, taken) if is_code else color.strip()


def _silence_compiling(_: click.Context, __: click.Parameter, quiet: bool) -> bool:
    if quiet:
        mention_compiling(None)
    return quiet


# The options that several commands share.
QUIET = click.option(
    "-q",
    "--quiet",
    is_flag=True,
    callback=_silence_compiling,
    help="Print only warnings and errors.",
)
OUTPUT = click.option(
    "-o",
    "--output",
    type=click.Path(allow_dash=True, readable=False),
    callback=expand_output,
    help="Where to save it: a file ending in .svg, .png, .hpgl or .gcode, or a folder. "
    "A lone - prints the SVG.",
)
SET = click.option(
    "--set",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_record_settings,
    expose_value=False,
    help="Change any setting of the recipe, as in --set output.png.dpi=300, or for a layer named "
    "tree, --set layers.tree.chaos.points=5000.",
)
OPTIMIZE = combine_options(
    recipe_option("optimize.effort", "--effort"),
    recipe_option("optimize.fuse", "--fuse"),
    recipe_option("optimize.fuse_distance", "--fuse-distance"),
    recipe_option("optimize.dedupe", "--dedupe"),
    recipe_option("optimize.seam", "--seam"),
    recipe_option("plotter.model", "--plotter"),
    recipe_option("budget", "--budget"),
)
REFILL = combine_options(
    recipe_option("pens.*.refill", "--refill"),
    recipe_option("pens.*.refill_overlap", "--refill-overlap"),
)
FILES = combine_options(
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
#: The options of the commands that draw batches. They are passed `jobs`, `dry_run` and `force`.
BATCH = combine_options(
    click.option(
        "-j",
        "--jobs",
        type=click.IntRange(1, 256),
        metavar="NUMBER",
        help="How many sheets to draw at once.  [default: one per processor core]",
    ),
    click.option(
        "--dry-run", is_flag=True, help="Check every sheet and list the files; write nothing."
    ),
    click.option(
        "--force", is_flag=True, help="Draw every sheet again, even those that are unchanged."
    ),
)
#: The options for the keys that any layer has.
LAYER = combine_options(
    recipe_option("layers.0.weight", "--weight"),
    *_make_section_options("layers.0.grid", "--grid-"),
    *_make_section_options("layers.0.border", "--border-"),
)
#: The options of every command that draws a recipe. It is passed `output` and `quiet`.
SHEET = combine_options(
    OUTPUT,
    recipe_option("page.size", "--page"),
    recipe_option("page.landscape", "--landscape"),
    recipe_option("page.margin", "--margin"),
    recipe_option("page.color", "--paper-color"),
    recipe_option("page.border.gap", "--page-border"),
    recipe_option("page.border.weight", "--page-border-weight"),
    click.option(
        "--color",
        multiple=True,
        metavar="COLOR",
        cls=_SchemaOption,
        describe=lambda _: (
            f"{_resolve_parameter('pens.*.color').description} For several pens, list them, as in "
            "navy,gold."
        ),
        callback=_record_colors,
        expose_value=False,
    ),
    recipe_option("pens.*.width", "--pen-width"),
    REFILL,
    recipe_option("seed", "--seed"),
    OPTIMIZE,
    FILES,
    SET,
    QUIET,
)

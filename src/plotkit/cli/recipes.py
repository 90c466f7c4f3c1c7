"""The commands for recipes: init, render and serve, and the look-ups list and schema."""

import io
import json
import textwrap
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import click

from plotkit.cli import report
from plotkit.cli.help import Command
from plotkit.cli.options import BATCH, SHEET, FileName, apply_overrides, expand_output
from plotkit.cli.report import YES, ask_for_trust, writes_gcode
from plotkit.cli.writing import write_recipes
from plotkit.errors import InputError
from plotkit.files.names import (
    expand_home,
    expand_wildcards,
    identify_file,
    quote_for_shell,
    split_entry,
)
from plotkit.files.settings import list_machine_names
from plotkit.files.writing import write_files
from plotkit.machines.profiles import PROFILES
from plotkit.recipe.examples import (
    STARTER,
    STYLES,
    find_example,
    list_example_inputs,
    list_examples,
)
from plotkit.recipe.loading import load_one_recipe, load_recipes, write_stored_recipe
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import CHAOS_SHAPES, CURVE_SHAPES
from plotkit.recipe.schema.section import change_file_names
from plotkit.recipe.schema.text import FONTS, OUTLINE_FONTS

_PORT = 8765
_ABOUT_RECORDS = "What plotkit found in the photo. If you remove it, plotkit looks again."
_TOPICS: dict[str, Callable[[], dict[str, str]]] = {
    "shapes": lambda: {
        kind: f"{', '.join(names)}, or a number of sides"
        for kind, names in (("curve", CURVE_SHAPES), ("chaos", CHAOS_SHAPES))
    },
    "examples": list_examples,
    "papers": lambda: {name: f"{w:g} x {h:g} mm" for name, (w, h) in PAPERS.items()},
    "plotters": lambda: (
        {n: f"{p.bed_width:g} x {p.bed_height:g} mm" for n, p in PROFILES.items()}
        | dict.fromkeys(list_machine_names(), "your saved machine")
    ),
    "fonts": lambda: {
        "hershey": ", ".join(FONTS),
        "outline": ", ".join(OUTLINE_FONTS),
        "files": "a TTF or OTF font, or a single-stroke SVG font",
    },
}


@click.command(cls=Command)
@click.argument(
    "example",
    default=STARTER,
    shell_complete=lambda _, __, typed: [
        name for name in list_examples() if name.startswith(typed)
    ],
)
@click.option(
    "-o",
    "--output",
    type=click.Path(),
    callback=expand_output,
    help="Where to save it: a file or a folder. A lone - prints it.",
)
@YES
def init(example: str, output: str | None, yes: bool) -> None:
    """Write a recipe to start from.

    EXAMPLE is a name from `plotkit list examples`, or an SVG that plotkit drew, which keeps its
    recipe inside it.

    \b
    Examples:
      plotkit init
      plotkit init card -o birthday.yaml
      plotkit init icon.svg
    """
    if example.lower().endswith(".svg"):
        sheet = Path(expand_home(example))
        # The recipe goes beside its inputs, under a name that will not be drawn over the sheet.
        path = _choose_path(output, sheet.with_name(f"{sheet.stem}-copy.yaml"))
        inputs, text = [], _read_stored_recipe(sheet, path.parent, yes).encode()
    else:
        source = find_example(example)
        path = _choose_path(output, Path(source.name))
        inputs, text = list_example_inputs(source), source.read_bytes()
    if output == "-":
        click.echo(text, nl=False)
        return
    files = {path: text}
    for needed in inputs:
        copy = path.with_name(needed.name)
        if not (copy.is_file() and copy.read_bytes() == needed.read_bytes()):
            files[copy] = needed.read_bytes()
    for file in files:
        if file.exists():
            raise InputError(f"{file} exists already. Remove it, or choose another place with -o.")
    write_files(files)
    report.print_written(files)
    report.say(f"Next: plotkit render {quote_for_shell(path)}")


def _choose_path(output: str | None, usual: Path) -> Path:
    path = Path("." if output == "-" else output or usual)
    return path / usual.name if path.is_dir() or not path.suffix else path


def _read_stored_recipe(sheet: Path, folder: Path, yes: bool) -> str:
    """Return an SVG's recipe as YAML, with file names that work from this folder."""
    raw = load_one_recipe(sheet)
    raw = ask_for_trust(raw, raw.validate().output.gcode, yes)
    if keys := " and ".join(f"`{key}`" for key in raw.untrusted):
        report.say(
            f"{sheet} brings G-code of its own, in {keys}. The recipe shows that as a comment at "
            "its end, and does not use it. To use it, add --yes."
        )

    def rename_file(name: str) -> str:
        file, entry = split_entry(raw.inputs.resolve_name(name))
        path, home = sheet.parent.resolve() / expand_home(file), folder.resolve()
        way = (path.relative_to(home) if path.is_relative_to(home) else path).as_posix()
        return (way if "." in way else f"./{way}") + entry  # A bare word would be a built-in font.

    # The pieces of a ganged sheet each get a recipe, and are ganged again when they are drawn.
    pieces = (raw, *(raw.others or ()))
    placed = (replace(x, data=change_file_names(Recipe, x.data, rename_file)) for x in pieces)
    return "---\n".join(_set_records_aside(write_stored_recipe(piece)) for piece in placed)


def _set_records_aside(text: str) -> str:
    """Move each long record of sitters below the keys that a person may change, and explain it."""
    from ruamel.yaml import YAML  # It is slow to load.

    yaml = YAML()
    yaml.width = len(text)
    recipe, places = yaml.load(text), []
    for layer in recipe["layers"]:
        marks = [layer[kind] for kind in STYLES.values() if kind in layer]
        places += [(mark, "sitters", 4) for mark in marks]
        places += [(mark.get("fill", {}), "record", 6) for mark in marks]
        places.append((layer.get("clip", {}), "record", 4))
    if not (places := [place for place in places if place[1] in place[0]]):
        return text
    for keys, key, indent in places:
        keys.move_to_end(key)
        keys.fa.set_block_style()
        keys.yaml_set_comment_before_after_key(key, _ABOUT_RECORDS, indent)
    yaml.dump(recipe, written := io.StringIO())
    return written.getvalue()


@click.command(
    cls=Command,
    main="--output --page --color --pen-width --seed --budget --plotter "
    "--split --gang --dry-run --set",
)
@click.argument(
    "patterns",
    metavar="RECIPE...",
    nargs=-1,
    required=True,
    type=click.Path(readable=False, allow_dash=True),
)
@BATCH
@YES
@SHEET
def render(
    patterns: tuple[str, ...],
    jobs: int | None,
    dry_run: bool,
    force: bool,
    yes: bool,
    output: str | None,
    quiet: bool,
) -> None:
    """Draw a recipe, a folder of them, or the recipe kept inside an SVG.

    A recipe is a YAML text file with a sheet's settings; `plotkit init` writes one. Several sheets
    go to a folder (out/ unless -o names one), with a contact sheet that shows them all. If you
    stop part way, the same command carries on from there.

    \b
    Examples:
      plotkit render card.yaml --split
      plotkit render card.yaml --set layers.tree.chaos.points=5000 -o card.png
      plotkit render card.yaml --set sweep.seed=1..20 -o edition/
      plotkit render card.svg -o again.svg
    """
    paths = tuple(Path(name) for pattern in patterns for name in expand_wildcards(pattern))
    recipes = [
        _guard_stored_recipe(apply_overrides(raw), output, yes) for raw in _find_recipes(paths)
    ]
    as_batch = any(path.is_dir() for path in paths)
    write_recipes(
        recipes, output, quiet, as_batch=as_batch, jobs=jobs, dry_run=dry_run, force=force
    )


def _guard_stored_recipe(raw: RawRecipe, output: str | None, yes: bool) -> RawRecipe:
    """Ask about an SVG's own G-code, and keep the SVG from being redrawn over itself."""
    if Path(raw.source).suffix.lower() != ".svg":
        return raw
    settings = raw.validate().output
    if writes_gcode(output, settings):
        raw = ask_for_trust(raw, settings.gcode, yes)
    is_here = identify_file(Path(output or "", f"{raw.stem}.svg")) == identify_file(
        Path(raw.source)
    )
    if is_here and "svg" in settings.formats:
        return replace(raw, stem=f"{raw.stem}-redrawn")
    return raw


def _find_recipes(paths: tuple[Path, ...]) -> list[RawRecipe]:
    """Load the recipes in these files and folders, except those that others only extend."""
    files: list[Path] = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
        elif found := sorted(filter(_is_recipe, path.iterdir()), key=lambda file: file.name):
            files += found
        else:
            raise InputError(f"{path} holds no .yaml or .yml file. Name a folder of recipes.")
    recipes = [raw for file in files for raw in load_recipes(file)]
    bases = {identify_file(base) for raw in recipes for base in raw.bases}
    drawn = [x for x in recipes if "layers" in x.data or identify_file(Path(x.source)) not in bases]
    return drawn or recipes


def _is_recipe(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml") and path.name[0] != "." and path.is_file()


@click.command(cls=Command)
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
    from plotkit.preview import server

    server.serve(recipe, port, not no_open, report.say)


@click.command("list", cls=Command)
@click.argument("topic", required=False, type=click.Choice(list(_TOPICS), case_sensitive=False))
def list_(topic: str | None) -> None:
    """List the shapes, examples, papers, plotters and fonts.

    \b
    Examples:
      plotkit list
      plotkit list papers
    """
    for title in [topic] if topic else _TOPICS:
        click.secho(title.capitalize(), bold=True)
        for name, text in _TOPICS[title]().items():
            lead = f"  {name:<18}"
            click.echo(textwrap.fill(text, 100, initial_indent=lead, subsequent_indent=" " * 20))


@click.command(cls=Command)
def schema() -> None:
    """Print the JSON Schema that lets a code editor check recipes.

    \b
    Example:
      plotkit schema > plotkit.schema.json
    """
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    click.echo(json.dumps(dialect | Recipe.model_json_schema(), indent=2))

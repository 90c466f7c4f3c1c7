"""The commands that help a user to start: init, list, schema and serve."""

import json
import textwrap
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import click

from plotkit.cli import report
from plotkit.cli.overrides import FileName, from_home
from plotkit.cli.report import YES, ask_for_trust
from plotkit.errors import InputError
from plotkit.files.names import for_the_shell, split_entry, with_home
from plotkit.files.writing import write_files
from plotkit.machines.profiles import PROFILES
from plotkit.recipe.examples import STARTER, example_inputs, example_path, examples
from plotkit.recipe.loading import load_one, write_stored
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import CHAOS_SHAPES, CURVE_SHAPES
from plotkit.recipe.schema.section import with_file_names
from plotkit.recipe.schema.text import FONTS, OUTLINE_FONTS

# WAS cli.init:
# The `init` command.


@click.command()
@click.argument(
    "example",
    default=STARTER,
    shell_complete=lambda _, __, typed: [name for name in examples() if name.startswith(typed)],
)
@click.option(
    "-o",
    "--output",
    type=click.Path(),
    callback=from_home,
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
        sheet = Path(with_home(example))
        # Beside its inputs, and under a name whose rendering does not replace the sheet.
        path = _choose_path(output, sheet.with_name(f"{sheet.stem}-copy.yaml"))
        inputs, text = [], _read_stored(sheet, path.parent, yes).encode()
    else:
        source = example_path(example)
        path = _choose_path(output, Path(source.name))
        inputs, text = example_inputs(source), source.read_bytes()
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
    report.written(files)
    report.say(f"Next: plotkit render {for_the_shell(path)}")


def _choose_path(output: str | None, usual: Path) -> Path:
    path = Path("." if output == "-" else output or usual)
    return path / usual.name if path.is_dir() or not path.suffix else path


def _read_stored(sheet: Path, folder: Path, yes: bool) -> str:
    """Give an SVG's recipe as YAML that finds its files from this folder."""
    raw = load_one(sheet)
    raw = ask_for_trust(raw, raw.validate().output.gcode, yes)
    if keys := " and ".join(f"`{key}`" for key in raw.untrusted):
        report.say(
            f"{sheet} brings G-code of its own, in {keys}. The recipe shows that as a comment at "
            "its end, and does not use it. To use it, add --yes."
        )

    def lead_to(name: str) -> str:
        file, entry = split_entry(raw.inputs.as_found(name))
        path, home = sheet.parent.resolve() / with_home(file), folder.resolve()
        way = (path.relative_to(home) if path.is_relative_to(home) else path).as_posix()
        return (way if "." in way else f"./{way}") + entry  # A bare word would be a built-in font.

    # The pieces of a ganged sheet each get a recipe, and are ganged again when they are drawn.
    pieces = (raw, *(raw.others or ()))
    placed = (replace(x, data=with_file_names(Recipe, x.data, lead_to)) for x in pieces)
    return "---\n".join(map(write_stored, placed))


# WAS cli.list:
# The `list` command.

_TOPICS: dict[str, Callable[[], dict[str, str]]] = {
    "shapes": lambda: {
        kind: f"{', '.join(names)}, or a number of sides"
        for kind, names in (("curve", CURVE_SHAPES), ("chaos", CHAOS_SHAPES))
    },
    "examples": examples,
    "papers": lambda: {name: f"{w:g} x {h:g} mm" for name, (w, h) in PAPERS.items()},
    "plotters": lambda: {n: f"{p.bed_width:g} x {p.bed_height:g} mm" for n, p in PROFILES.items()},
    "fonts": lambda: {
        "hershey": ", ".join(FONTS),
        "outline": ", ".join(OUTLINE_FONTS),
        "files": "a TTF or OTF font, or a single-stroke SVG font",
    },
}


@click.command("list")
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


# WAS cli.schema:
# The `schema` command.


@click.command()
def schema() -> None:
    """Print the JSON Schema that lets a code editor check recipes.

    \b
    Example:
      plotkit schema > plotkit.schema.json
    """
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    click.echo(json.dumps(dialect | Recipe.model_json_schema(), indent=2))


# WAS cli.serve:
# The `serve` command.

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
    from plotkit.preview import server

    server.serve(recipe, port, not no_open, report.say)

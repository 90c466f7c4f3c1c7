"""The commands that help to start: `init`, `list` and `schema`."""

import json
import textwrap
from collections.abc import Callable
from pathlib import Path

import click

from plotkit.cli import report
from plotkit.errors import InputError
from plotkit.files.atomic import write_files
from plotkit.plotters.profiles import PROFILES
from plotkit.recipe.examples import STARTER, example_inputs, example_path, examples
from plotkit.recipe.loading import load_one
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.shapes import CHAOS_SHAPES, CURVE_SHAPES
from plotkit.recipe.schema.text import FONTS, OUTLINE_FONTS
from plotkit.recipe.writing import as_yaml


@click.command()
@click.argument(
    "example",
    default=STARTER,
    shell_complete=lambda _, __, typed: [name for name in examples() if name.startswith(typed)],
)
@click.option("-o", "--output", type=click.Path(), help="A file, a folder, or - to print it.")
def init(example: str, output: str | None) -> None:
    """Write a recipe to start from: an example, or the one inside a sheet's SVG.

    `plotkit list examples` names the examples.

    \b
    Examples:
      plotkit init
      plotkit init card -o birthday.yaml
      plotkit init icon.svg
    """
    if example.lower().endswith(".svg"):
        sheet = Path(example)
        # Beside its inputs, and under a name whose rendering does not replace the sheet.
        usual, inputs = sheet.with_name(f"{sheet.stem}-copy.yaml"), []
        text = as_yaml(load_one(sheet).validate()).encode()
    else:
        source = example_path(example)
        usual, inputs, text = Path(source.name), example_inputs(source), source.read_bytes()
    if output == "-":
        click.echo(text, nl=False)
        return
    path = Path(output or usual)
    if path.is_dir() or not path.suffix:
        path /= usual.name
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
    report.say(f"Next: plotkit render {path}")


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
    """Show the names that plotkit knows.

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


@click.command()
def schema() -> None:
    """Print the recipe's JSON Schema, for completion and checks in an editor.

    \b
    Example:
      plotkit schema > plotkit.schema.json
    """
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    click.echo(json.dumps(dialect | Recipe.model_json_schema(), indent=2))

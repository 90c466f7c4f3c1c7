"""The `init` command."""

from dataclasses import replace
from pathlib import Path

import click

from plotkit.cli import report
from plotkit.cli.file_names import from_home
from plotkit.cli.trust import YES, ask_for_trust
from plotkit.errors import InputError
from plotkit.files.atomic import write_files
from plotkit.files.names import for_the_shell, split_entry, with_home
from plotkit.recipe.examples import STARTER, example_inputs, example_path, examples
from plotkit.recipe.loading import load_one, write_stored
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import with_file_names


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

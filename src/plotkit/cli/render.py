"""The `render` command."""

from dataclasses import replace
from pathlib import Path

import click

from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import SHEET
from plotkit.cli.overrides import overridden
from plotkit.cli.report import YES, ask_for_trust, writes_gcode
from plotkit.cli.writing import write_all
from plotkit.errors import InputError
from plotkit.files.names import identity, matches
from plotkit.recipe.loading import load
from plotkit.recipe.raw import RawRecipe


@click.command(cls=SectionedCommand, main="--output --page --seed --budget --split --set")
@click.argument(
    "patterns",
    metavar="RECIPE...",
    nargs=-1,
    required=True,
    type=click.Path(readable=False, allow_dash=True),
)
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 256),
    metavar="NUMBER",
    help="How many sheets to draw at once.  [default: one per processor core]",
)
@click.option(
    "--dry-run", is_flag=True, help="Check every sheet and list the files; write nothing."
)
@click.option(
    "--force", is_flag=True, help="Draw every sheet again, even those that are unchanged."
)
@YES
@SHEET
def render(
    patterns: tuple[str, ...],
    jobs: int | None,
    dry_run: bool,
    force: bool,
    yes: bool,
    output: str | None,
    colors: tuple[str, ...],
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
    paths = tuple(Path(name) for pattern in patterns for name in matches(pattern))
    recipes = [_prepare(overridden(raw, colors), output, yes) for raw in _find_recipes(paths)]
    as_batch = any(path.is_dir() for path in paths)
    write_all(recipes, output, quiet, as_batch=as_batch, jobs=jobs, dry_run=dry_run, force=force)


def _prepare(raw: RawRecipe, output: str | None, yes: bool) -> RawRecipe:
    """Ask about an SVG's own G-code, and keep the SVG from being redrawn over itself."""
    if Path(raw.source).suffix.lower() != ".svg":
        return raw
    settings = raw.validate().output
    if writes_gcode(output, settings):
        raw = ask_for_trust(raw, settings.gcode, yes)
    is_here = identity(Path(output or "", f"{raw.stem}.svg")) == identity(Path(raw.source))
    if is_here and "svg" in settings.formats:
        return replace(raw, stem=f"{raw.stem}-redrawn")
    return raw


def _find_recipes(paths: tuple[Path, ...]) -> list[RawRecipe]:
    """The recipes in these files and folders, without those that only serve as a base."""
    files: list[Path] = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
        elif found := sorted(filter(_is_recipe, path.iterdir()), key=lambda file: file.name):
            files += found
        else:
            raise InputError(f"{path} holds no .yaml or .yml file. Name a folder of recipes.")
    recipes = [raw for file in files for raw in load(file)]
    bases = {identity(base) for raw in recipes for base in raw.bases}
    return [
        d for d in recipes if "layers" in d.data or identity(Path(d.source)) not in bases
    ] or recipes


def _is_recipe(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml") and path.name[0] != "." and path.is_file()

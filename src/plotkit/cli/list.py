"""The `list` command."""

import textwrap
from collections.abc import Callable

import click

from plotkit.plotters.profiles import PROFILES
from plotkit.recipe.examples import examples
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.shapes import CHAOS_SHAPES, CURVE_SHAPES
from plotkit.recipe.schema.text import FONTS, OUTLINE_FONTS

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

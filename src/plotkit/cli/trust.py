"""Asking before the G-code inside an SVG is used, since anyone may have written it."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from plotkit.cli import report
from plotkit.files.inputs import Reader
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import EXTENSIONS, Gcode, Output

YES = click.option(
    "-y",
    "--yes",
    is_flag=True,
    help="Use any G-code that the SVG brings, such as its `start` and `end`, without asking.",
)


def writes_gcode(output: str | None, settings: Output) -> bool:
    """Say whether a run with this `-o` writes G-code."""
    named = "svg" if output == "-" else EXTENSIONS.get(Path(output or "").suffix.lower()[1:])
    return "gcode" in ([named] if named else settings.formats)


def ask_for_trust(raw: RawRecipe, settings: Gcode, yes: bool) -> RawRecipe:
    """Show the code, and trust it if the user agrees. A script has nobody to ask."""
    if not raw.untrusted or not (yes or (sys.stdin and sys.stdin.isatty())):
        return raw
    from plotkit.formats.gcode import describe_code  # Slow to load, and seldom needed.

    report.say(f"{raw.source} brings G-code of its own for your machine to run:")
    with raw.blame():
        for line in describe_code(settings, raw.untrusted, Reader(raw.inputs).read):
            report.say(f"  {line}")
    return replace(raw, untrusted=()) if yes or click.confirm("Use it?", err=True) else raw

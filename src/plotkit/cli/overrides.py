"""Changing a recipe as the running command's options say."""

import re
from typing import Any

import click

from plotkit.cli import report
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.located import located
from plotkit.recipe.sweep import override

_OVERRIDES = "plotkit.overrides"
# A change under these keys can change what `auto` should be.
_PICTURE_KEYS = ("page", "pens", "layers")


def remember(context: click.Context, key: str, value: Any) -> None:
    context.meta.setdefault(_OVERRIDES, []).append((key, value))


def overridden(
    raw: RawRecipe, colors: tuple[str, ...] = (), renamed: dict[str, str] | None = None
) -> RawRecipe:
    """The raw recipe as the running command's options change it.

    `renamed` gives other beginnings for some of their keys.
    """
    changes = click.get_current_context().meta.get(_OVERRIDES, [])
    if colors or any(key.lower().startswith(_PICTURE_KEYS) for key, _ in changes):
        raw = raw.choose_again()
    if names := [name for text in colors for name in re.split(r",(?![^(]*\))", text)]:
        raw = _recolored(raw, [located(name, "--color") for name in names])
    for key, value in changes:
        for old, new in (renamed or {}).items():
            if key.startswith(old) and key.origin != "--set":
                key = located(new + key.removeprefix(old), key.origin)
        raw = override(raw, key, value)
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

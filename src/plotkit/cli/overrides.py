"""Changing a recipe as the running command's options say."""

import re
from typing import Any

import click

from plotkit.cli import report
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.layers import KINDS
from plotkit.recipe.schema.located import located
from plotkit.recipe.sweep import override

_OVERRIDES = "plotkit.overrides"


def remember(context: click.Context, key: str, value: Any) -> None:
    context.meta.setdefault(_OVERRIDES, []).append((key, value))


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

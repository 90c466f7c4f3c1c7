"""Turning what was typed on the command line into changes to a recipe."""

import re
from pathlib import Path
from typing import Any

import click

from plotkit.errors import InputError
from plotkit.files.names import matches, with_home
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.section import located
from plotkit.recipe.schema.values import COLOR
from plotkit.recipe.sweep import override

# WAS cli.file_names:
# File names on the command line, with ~ and wildcards written out as a shell would.


class FileName(click.Path):
    """One file. Its reader says what is wrong with it."""

    def __init__(self, path_type: type = Path) -> None:
        super().__init__(path_type=path_type, readable=False, allow_dash=True)

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        return super().convert(one_match(str(value)), param, ctx)


def one_match(pattern: str) -> str:
    first, *others = matches(pattern)
    if others:
        raise InputError(f"{pattern} matches {len(others) + 1} files. Name the one to use.")
    return first


def from_home(_: click.Context, __: click.Parameter, output: str | None) -> str | None:
    return output and with_home(output)


# WAS cli.overrides:
# Changing a recipe as the running command's options say.

_OVERRIDES = "plotkit.overrides"
# A change under these keys can change what `auto` should be.
_PICTURE_KEYS = ("page", "pens", "layers", "sweep")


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
            raise InputError(
                f"--color: the recipe has no pen left for {spare}. Give fewer colours, or add "
                "pens to the recipe."
            )
        inked = {n: pens[n] | {"color": colors[i % len(colors)]} for i, n in enumerate(pens)}
        return _ink_drawings(raw.set("pens", inked))
    names: dict[str, str] = {}
    for color in dict.fromkeys(colors):
        names[color] = _name_pen(color, [*names.values(), *map(str.strip, colors)])
    raw = raw.set("pens", {name: {"color": color} for color, name in names.items()})
    return (
        raw.set("layers.*.pen", [names[x] for x in colors])
        if len(colors) > 1
        else _ink_drawings(raw)
    )


def _ink_drawings(raw: RawRecipe) -> RawRecipe:
    """An SVG would keep its own colours, unless its layer names the pens."""
    for index, layer in enumerate(raw.data.get("layers") or ()):
        if "svg" in layer and not layer.get("pen"):
            raw = raw.set(f"layers.{index}.pen", list(raw.data["pens"]))
    return raw


def _name_pen(color: str, taken: list[str]) -> str:
    """A colour's own name serves, but a code would not help in finding the pen."""
    from plotkit.geometry.color import pen_name  # It loads NumPy, which `--help` must not.

    try:
        code = COLOR.parse(color)
    except InputError as error:
        raise InputError(f"--color: {error}") from None
    is_code = re.search(r"[#\d]", color) or re.fullmatch(r"(?i)\s*[a-f]+\s*", color)
    return pen_name(code, taken) if is_code else color.strip()

"""The keys of a grid, which repeats a layer over some values on one sheet."""

import math
import os
import re
from typing import Annotated, Any

from plotkit.errors import InputError, quote, say
from plotkit.files.held import hold_picture, is_picture
from plotkit.recipe.schema import parsing, values
from plotkit.recipe.schema.section import Exclusions, Section, copy_origin
from plotkit.recipe.schema.text import FONTS, OUTLINE_FONTS
from plotkit.recipe.schema.values import POLYGON, TEXT, Value

MAX_CELLS = 400
_EXAMPLE = "such as iterations=1..6, or seed=3,8,21"


def read_axes(given: Any) -> dict[str, list[Any]]:
    """Give each swept key with its values, from a mapping or from one line of text.

    >>> read_axes("seed=1..3; round=0,1")
    {'seed': ['1', '2', '3'], 'round': ['0', '1']}
    """
    if isinstance(given, str):
        pairs = [re.split(r"[=:]", part, maxsplit=1) for part in given.split(";") if part.strip()]
        if any(len(pair) < 2 for pair in pairs):
            raise InputError(f"{quote(given)} is unclear. Give a key and values, {_EXAMPLE}.")
        if len({key.strip().lower() for key, _ in pairs}) < len(pairs):
            raise InputError(f"{quote(given)} gives a key twice. List all its values together.")
        given = {key: [x.strip() for x in listed.strip(" []").split(",")] for key, listed in pairs}
    if not isinstance(given, dict) or not given:
        raise InputError(f"expected a key to vary and its values, {_EXAMPLE}.")
    axes = {
        copy_origin(str(key).strip(), key): _make_plain(expand_axis(listed, MAX_CELLS))
        for key, listed in given.items()
    }
    if (count := math.prod(map(len, axes.values()))) > MAX_CELLS:
        raise InputError(f"this makes {count:,} cells, over the limit of {MAX_CELLS}. List fewer.")
    return axes


def expand_axis(given: Any, most: int) -> list[Any]:
    """List the values that a key is swept over, with each range written out."""
    if isinstance(given, dict):
        raise InputError(
            "give a list or a range. To reach a key inside this one, join them with a dot, as in "
            "`page.size`."
        )
    listed: list[Any] = []
    is_list = isinstance(given, list | tuple | range) or getattr(given, "ndim", 0) > 0
    for entry in given if is_list else [given]:
        steps = parsing.expand_range(entry, most) if isinstance(entry, str) else None
        listed += [entry] if steps is None else [copy_origin(step, entry) for step in steps]
        if len(listed) > most:
            break
    if not listed:
        raise InputError("the list is empty. Give some values, or remove the key.")
    return listed


def _make_plain(value: Any) -> Any:
    """Turn what a program gave into values that an SVG can record."""
    if isinstance(value, dict):
        return {key: _make_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_make_plain, value))
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if getattr(value, "ndim", None) == 0:
        return value.item()
    if is_picture(value):
        return hold_picture(value)
    if hasattr(value, "geom_type"):
        return {"polygon": POLYGON.parse(value)}
    raise InputError(f"a grid takes numbers, words and files' names, not {quote(value)}.")


class GridSpec(Section):
    """A layer repeated in rows, with other values in each cell."""

    shorthand = "sweep"

    sweep: Annotated[dict[str, Any] | None, Value("axes", read_axes)] = None
    """Repeat the layer in a grid, with a cell for each value: `iterations: 1..6`, `seed: 1..9`, or
    any other key of the layer. On one line, write iterations=1..6, with ; before a second key."""
    columns: Annotated[int | None, values.integer(1, MAX_CELLS, usual=(1, 10))] = None
    """How many cells make a row. Unless given, as many as makes them largest; with several keys,
    one for each value of the last."""
    gap: Annotated[float, values.length(0, 1000, usual=(0, 30))] = 6.0
    """The space between cells."""
    caption: Annotated[str | None, TEXT] = None
    """Words under each cell, such as "No. {index}, seed {seed}". A blank is a key that the grid
    varies, or `index`, `count` or `seed`. The word auto gives just the cell's values."""
    caption_size: Annotated[float | None, values.length(0.5, 200, usual=(2, 12))] = None
    """The height of a caption's capitals. Unless given, it suits the cell and the pen."""
    font: Annotated[str, values.font([*FONTS, *OUTLINE_FONTS])] = "futural"
    """The captions' font."""

    @property
    def axes(self) -> dict[str, list[Any]]:
        return self.sweep or {}

    def find_exclusions(self) -> Exclusions:
        if self.sweep is None:
            yield (), say("a grid needs a {sweep}: a key to vary and its values, {}.", _EXAMPLE)
        if self.caption is None:
            yield from self.exclude_keys(["caption_size", "font"], say("needs a {caption}"))

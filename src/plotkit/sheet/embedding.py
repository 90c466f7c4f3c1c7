"""The recipe that an SVG carries, by which it can be drawn again.

An SVG gets shared, so its recipe holds only what was drawn. Hidden layers, unused pens and the
folders of its inputs are left out.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

from plotkit.files.names import SharedNames
from plotkit.recipe.fields import Edition, Fields
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import change_file_names, list_file_names
from plotkit.recipe.schema.settings import DEFAULT_PEN
from plotkit.recipe.stored import Embedded

# These say how sheets are found and named, and on whose machine. They are no part of a picture.
_LEFT_OUT: Any = {"extends": True, "sweep": True, "output": {"name"}, "plotter": {"machine"}}
_DOUBLED_BRACE_OR_FIELD = re.compile(r"(?i)\{\{|\}\}|(\{\s*(?:layers|pens)\b[^{}]*\})")


@dataclass(frozen=True)
class Piece:
    """A recipe, and what drawing it involved. A ganged sheet has several pieces, and others one."""

    recipe: Recipe
    #: The dotted keys that were `auto`.
    settled: list[str]
    #: The checksum of each file that was read, by its name in the recipe.
    digests: Mapping[str, str]
    #: The places in the recipe of the layers that have ink.
    layers: Collection[int | None]
    #: The names of the pens that have ink.
    pens: Collection[str]


def embed_recipe(pieces: list[Piece], raw: RawRecipe) -> Embedded:
    """Make the record of a sheet from its pieces. `raw` is the recipe of the first."""
    shorten = SharedNames(keeps_folders=not raw.from_flags)
    recipes, settled, digests = [], [], {}
    for piece in pieces:
        kept, dropped = _sort_layers(piece)
        shown = _trim_recipe(piece, kept, dropped)
        data = shown.model_dump(mode="json", exclude_none=True, exclude=_LEFT_OUT)
        recipes.append(change_file_names(Recipe, data, shorten))
        for file, checksum in piece.digests.items():
            if any(f"{name}:".startswith(f"{file}:") for name in list_file_names(shown)):
                digests[shorten(file)] = checksum
        gone = tuple(f"layers.{layer.name}.{layer.kind}." for layer in dropped)
        settled.append([key for key in piece.settled if not key.startswith(gone)])
    others = None if raw.others is None else recipes[1:]
    return Embedded(recipes[0], digests, raw.only_pen, raw.only_tile, others, settled)


def _sort_layers(piece: Piece) -> tuple[list[LayerSpec], list[LayerSpec]]:
    """Split the layers into those that shape the picture and those that do not."""
    kept: list[LayerSpec] = []
    dropped: list[LayerSpec] = []
    for index, layer in enumerate(piece.recipe.layers):
        # Ink that lies just off the paper may still clear a gap on it.
        clears = layer.knockout is not None or layer.opaque
        shows = index in piece.layers or (clears and not layer.hidden)
        (kept if shows else dropped).append(layer)
    return kept, dropped


def _trim_recipe(piece: Piece, kept: list[LayerSpec], dropped: list[LayerSpec]) -> Recipe:
    """Cut a recipe down to the layers that are kept, and the pens that they depend on."""
    recipe = piece.recipe
    pens = {new: recipe.pens[old] for old, new in _name_pens(piece, kept, dropped).items()}
    if dropped or pens.keys() != recipe.pens.keys():
        kept = [_fill_references(layer, recipe) for layer in kept]
    return recipe.model_copy(update={"layers": tuple(kept), "pens": pens})


def _name_pens(piece: Piece, kept: list[LayerSpec], dropped: list[LayerSpec]) -> dict[str, str]:
    """Give each pen that the picture depends on the name to record it under.

    A pen without ink still counts if a layer chose others over it, or took its width. If only
    dropped layers name such a pen, it is renamed, since the name may give them away.
    """
    pens = list(piece.recipe.pens)
    in_use = {*piece.pens, *(pen for layer in kept for pen in layer.pen)}
    borders = (piece.recipe.page.border, *(layer.border for layer in kept))
    in_use |= {border.pen for border in borders if border and border.pen}
    needed = set(in_use)
    for layer in kept:
        if not layer.pen:
            needed.update(pens if layer.drawn.picks_pens and not layer.svg else pens[:1])
    private = {pen for layer in dropped for pen in layer.pen} - in_use - {DEFAULT_PEN}
    spare = (name for number in count(1) if (name := f"spare-{number}") not in pens)
    return {pen: next(spare) if pen in private else pen for pen in pens if pen in needed}


def _fill_references(layer: LayerSpec, recipe: Recipe) -> LayerSpec:
    """Write out a template's fields that refer to layers and pens, since some are left out."""
    if not (layer.text and layer.text.template):
        return layer

    def fill(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        words = Fields(recipe, "", Edition()).fill_template(match[1])
        return words.replace("{", "{{").replace("}", "}}")

    lines = tuple(_DOUBLED_BRACE_OR_FIELD.sub(fill, line) for line in layer.text.template)
    return layer.model_copy(update={"text": layer.text.model_copy(update={"template": lines})})

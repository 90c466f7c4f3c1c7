"""From files and text to raw recipes, with `extends` merged in."""

import json
import posixpath
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from plotkit.errors import FileLine, InputError, Subject, say, under
from plotkit.files.inputs import Inputs, read_bytes, read_recipe_text
from plotkit.files.kinds import refuse_other_kind
from plotkit.files.names import within
from plotkit.limits import MAX_RECIPE_BYTES
from plotkit.recipe.dotted import resolve
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import CODE_KEYS, Gcode
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import parameters, relocate, with_file_names
from plotkit.recipe.schema.values import AUTO, PATH
from plotkit.recipe.stored import Embedded, read_embedded
from plotkit.recipe.sweep import is_rows

MAX_BASES = 32


def load(path: Path) -> list[RawRecipe]:
    """The recipes in a YAML file, or the one in an SVG that plotkit wrote."""
    if path.suffix.lower() != ".svg":
        return parse(read_recipe_text(path, MAX_RECIPE_BYTES), str(path), Inputs(path.parent))
    content = read_bytes(path)
    refuse_other_kind(path, content, "an SVG")
    embedded = read_embedded(content, str(path))
    if embedded is None:
        raise InputError(
            f"{path} holds no plotkit recipe. For another program's SVG, use `plotkit optimize`."
        )
    return [raw_recipe_of(embedded, path)]


def raw_recipe_of(embedded: Embedded, path: Path) -> RawRecipe:
    inputs = Inputs(path.parent, embedded.inputs)

    recipes, settled = [embedded.recipe, *(embedded.others or ())], iter(embedded.settled)
    pieces = (
        RawRecipe(recipe, str(path), path.stem, inputs, settled=tuple(next(settled, ())))
        for recipe in recipes
    )
    first, *rest = (_as_stored(piece.tidied()) for piece in pieces)
    others = None if embedded.others is None else tuple(rest)
    return replace(first, only_pen=embedded.pen, only_tile=embedded.tile, others=others)


def _as_stored(raw: RawRecipe) -> RawRecipe:
    # An SVG is one sheet. plotkit writes no sweep into it, and one could bring code of its own.
    raw = raw.set("sweep", None)
    # An SVG spells out every default, and those must not outrank a G-code profile's own.
    for key, value in raw.gcode.items():
        if value == parameters(Gcode)[key].default:
            raw = raw.set(f"output.gcode.{key}", None)
    return replace(raw, untrusted=tuple(key for key in CODE_KEYS if raw.gcode.get(key)))


def write_stored(raw: RawRecipe) -> str:
    """Write an SVG's recipe as YAML. Code that is not trusted goes in only as a comment."""
    from plotkit.recipe.yaml_text import as_yaml  # Slow to load, for most commands.

    # The photo's own settings stay as numbers, but which parts to ink must follow a change of pens.
    for key in raw.settled:
        if resolve(raw.data, key)[0][1].default == AUTO:
            raw = raw.set(key, AUTO)
    settings, comments = raw.validate().output.gcode, []
    for key in raw.untrusted:
        comments.append(f"#     {key}: {json.dumps(getattr(settings, key))}\n")
        raw = raw.set(f"output.gcode.{key}", None)
    heading = (
        "# The SVG also brought this G-code. If it suits your machine, add it to the recipe:\n"
        "# output:\n#   gcode:\n"
    )
    return as_yaml(raw.validate()) + (heading + "".join(comments) if comments else "")


def load_one(path: Path) -> RawRecipe:
    return only(load(path))


def only(recipes: list[RawRecipe]) -> RawRecipe:
    if len(recipes) > 1:
        raise InputError(
            f"{recipes[0].source} holds several recipes. Draw them with `plotkit render`."
        )
    return recipes[0]


def parse(text: str, source: str, inputs: Inputs) -> list[RawRecipe]:
    documents = _documents(text, source)
    stem = Path(source).stem
    stems = [f"{stem}-{n + 1}" for n in range(len(documents))] if len(documents) > 1 else [stem]
    return [
        extended(RawRecipe(data, source, name, inputs))
        for data, name in zip(documents, stems, strict=True)
    ]


def extended(raw: RawRecipe) -> RawRecipe:
    """The raw recipe, tidied and laid over the recipes that it extends."""
    bases: list[Path] = []
    data = _with_bases(raw.tidied(), "", (Path(raw.source).resolve(),), bases)
    return replace(raw, data=data, bases=tuple(bases))


def _documents(text: str, source: str) -> list[Any]:
    from plotkit.recipe.yaml_text import read_documents  # Slow to load, for a sheet of flags.

    if documents := read_documents(text, source):
        return documents
    start = Subject(origin=FileLine.of(source, 1))
    raise InputError(say("{}the recipe is empty. `plotkit init` writes a starter.", start))


def _with_bases(
    raw: RawRecipe, folder: str, chain: tuple[Path, ...], bases: list[Path]
) -> dict[str, Any]:
    """`folder` is where this raw recipe's file lies, seen from the recipe that the user named."""
    merged: dict[str, Any] = {}
    with raw.blame(), under("extends"):
        names = PATH.listed(MAX_BASES).parse(raw.data.get("extends", []))
    for name in (within(folder, name) for name in names):
        with raw.blame(), under("extends"):
            path = raw.inputs.path(name)
            text = read_recipe_text(path, MAX_RECIPE_BYTES)
            if path.resolve() in chain:
                raise InputError(f"{path.name} extends itself, in a loop. Remove this `extends`.")
            bases.append(path.resolve())
            if len(bases) > MAX_BASES:
                raise InputError(f"a recipe can extend {MAX_BASES} others in all. Use fewer.")
        base = only(
            [RawRecipe(data, str(path), "", raw.inputs) for data in _documents(text, str(path))]
        )
        inherited = _with_bases(
            base.tidied(), posixpath.dirname(name), (*chain, path.resolve()), bases
        )
        if "layers" in inherited:
            merged.pop("version", None)
        else:
            inherited.pop("version", None)
        merged = _overlay(merged, inherited)
    own = {key: value for key, value in raw.data.items() if key != "extends"}
    # Defaults go by the file that holds the layers, or else by the nearest that extends it.
    if "layers" in own:
        merged.pop("version", None)
    elif "version" in merged:
        own.pop("version", None)
    return _overlay(merged, _rebased(own, folder))


def _overlay(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key; any other value replaces the base's."""
    merged = dict(base)
    for key, value in own.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = _overlay(base[key], value) if both else value
    return merged


def _rebased(data: dict[str, Any], folder: str) -> dict[str, Any]:
    """With `folder` put before every file name."""
    if not folder:
        return data
    result = with_file_names(Recipe, data, partial(within, folder))
    if isinstance(sweep := data.get("sweep"), dict):
        files = {k: name for k, name in sweep.items() if is_rows(str(k)) and isinstance(name, str)}
        result["sweep"] = sweep | {k: relocate(within(folder, x), x) for k, x in files.items()}
    return result

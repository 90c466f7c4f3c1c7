"""Load raw recipes from YAML or from an SVG, and merge in the recipes that they extend."""

import json
import posixpath
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from plotkit.errors import FileLine, InputError, Subject, blame_key, say
from plotkit.files.inputs import Inputs, read_bytes, read_recipe_text
from plotkit.files.kinds import refuse_other_kind
from plotkit.files.names import rebase_name
from plotkit.limits import MAX_RECIPE_BYTES
from plotkit.recipe.dotted import resolve_key
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import CODE_KEYS, Gcode
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import change_file_names, copy_origin, list_parameters
from plotkit.recipe.schema.values import AUTO, PATH
from plotkit.recipe.stored import Embedded, read_embedded
from plotkit.recipe.sweep import is_rows

_MAX_BASES = 32


def load_recipes(path: Path) -> list[RawRecipe]:
    """Load the recipes in a YAML file, or the one in an SVG that plotkit wrote."""
    if path.suffix.lower() != ".svg":
        return parse_recipes(
            read_recipe_text(path, MAX_RECIPE_BYTES), str(path), Inputs(path.parent)
        )
    content = read_bytes(path)
    refuse_other_kind(path, content, "an SVG")
    embedded = read_embedded(content, str(path))
    if embedded is None:
        raise InputError(
            f"{path} holds no plotkit recipe. For another program's SVG, use `plotkit optimize`."
        )
    return [load_embedded(embedded, path)]


def load_one_recipe(path: Path) -> RawRecipe:
    return require_one(load_recipes(path))


def require_one(recipes: list[RawRecipe]) -> RawRecipe:
    if len(recipes) > 1:
        raise InputError(
            f"{recipes[0].source} holds several recipes. Draw them with `plotkit render`."
        )
    return recipes[0]


def parse_recipes(text: str, source: str, inputs: Inputs) -> list[RawRecipe]:
    documents = _read_some_documents(text, source)
    stem = Path(source).stem
    stems = [f"{stem}-{n + 1}" for n in range(len(documents))] if len(documents) > 1 else [stem]
    return [
        merge_extends(RawRecipe(data, source, name, inputs))
        for data, name in zip(documents, stems, strict=True)
    ]


def merge_extends(raw: RawRecipe) -> RawRecipe:
    """Tidy a raw recipe, and lay it over the recipes that it extends."""
    bases: list[Path] = []
    data = _merge_bases(raw.tidy_keys(), "", (Path(raw.source).resolve(),), bases)
    return replace(raw, data=data, bases=tuple(bases))


def load_embedded(embedded: Embedded, path: Path) -> RawRecipe:
    """Turn what the SVG at this path carries into a raw recipe."""
    inputs = Inputs(path.parent, embedded.inputs)
    recipes, settled = [embedded.recipe, *(embedded.others or ())], iter(embedded.settled)
    pieces = (
        RawRecipe(recipe, str(path), path.stem, inputs, settled=tuple(next(settled, ())))
        for recipe in recipes
    )
    first, *rest = (_distrust_stored(piece.tidy_keys()) for piece in pieces)
    others = None if embedded.others is None else tuple(rest)
    return replace(first, only_pen=embedded.pen, only_tile=embedded.tile, others=others)


def write_stored_recipe(raw: RawRecipe) -> str:
    """Write an SVG's recipe as YAML. Code that is not trusted goes in only as a comment."""
    from plotkit.recipe.yaml_text import write_recipe  # It is slow to load.

    # The photo's own settings stay as numbers, but which parts to ink must follow a change of pens.
    for key in raw.settled:
        if resolve_key(raw.data, key)[0][1].default == AUTO:
            raw = raw.set(key, AUTO)
    settings, comments = raw.validate().output.gcode, []
    for key in raw.untrusted:
        comments.append(f"#     {key}: {json.dumps(getattr(settings, key))}\n")
        raw = raw.set(f"output.gcode.{key}", None)
    heading = (
        "# The SVG also brought this G-code. If it suits your machine, add it to the recipe:\n"
        "# output:\n#   gcode:\n"
    )
    return write_recipe(raw.validate()) + (heading + "".join(comments) if comments else "")


def _distrust_stored(raw: RawRecipe) -> RawRecipe:
    """Drop the keys that an SVG must not decide, and mark its G-code as untrusted."""
    # An SVG is one sheet. plotkit writes no sweep into it, and one could bring code of its own.
    raw = raw.set("sweep", None)
    # An SVG spells out every default, and those must not outrank a G-code profile's own.
    for key, value in raw.gcode.items():
        if value == list_parameters(Gcode)[key].default:
            raw = raw.set(f"output.gcode.{key}", None)
    return replace(raw, untrusted=tuple(key for key in CODE_KEYS if raw.gcode.get(key)))


def _read_some_documents(text: str, source: str) -> list[Any]:
    from plotkit.recipe.yaml_text import read_documents  # It is slow to load.

    if documents := read_documents(text, source):
        return documents
    start = Subject(origin=FileLine.of(source, 1))
    raise InputError(say("{}the recipe is empty. `plotkit init` writes a starter.", start))


def _merge_bases(
    raw: RawRecipe, folder: str, chain: tuple[Path, ...], bases: list[Path]
) -> dict[str, Any]:
    """Return a recipe's data, merged with that of its bases, whose paths are added to `bases`.

    `folder` is where its file lies, seen from the recipe that the user named. `chain` holds the
    files that led here, and reveals a loop.
    """
    merged: dict[str, Any] = {}
    with raw.blame(), blame_key("extends"):
        names = PATH.listed(_MAX_BASES).parse(raw.data.get("extends", []))
    for name in (rebase_name(folder, name) for name in names):
        with raw.blame(), blame_key("extends"):
            path = raw.inputs.find_path(name)
            text = read_recipe_text(path, MAX_RECIPE_BYTES)
            if path.resolve() in chain:
                raise InputError(f"{path.name} extends itself, in a loop. Remove this `extends`.")
            bases.append(path.resolve())
            if len(bases) > _MAX_BASES:
                raise InputError(f"a recipe can extend {_MAX_BASES} others in all. Use fewer.")
        base = require_one(
            [
                RawRecipe(data, str(path), "", raw.inputs)
                for data in _read_some_documents(text, str(path))
            ]
        )
        inherited = _merge_bases(
            base.tidy_keys(), posixpath.dirname(name), (*chain, path.resolve()), bases
        )
        if "layers" in inherited:
            merged.pop("version", None)
        else:
            inherited.pop("version", None)
        merged = _overlay_keys(merged, inherited)
    own = {key: value for key, value in raw.data.items() if key != "extends"}
    # The version is that of the file with the layers, or else of the nearest that extends it.
    if "layers" in own:
        merged.pop("version", None)
    elif "version" in merged:
        own.pop("version", None)
    return _overlay_keys(merged, _prefix_file_names(own, folder))


def _overlay_keys(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Merge mappings key by key. Any other value replaces the base's."""
    merged = dict(base)
    for key, value in own.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = _overlay_keys(base[key], value) if both else value
    return merged


def _prefix_file_names(data: dict[str, Any], folder: str) -> dict[str, Any]:
    """Put `folder` before every file name."""
    if not folder:
        return data
    result = change_file_names(Recipe, data, partial(rebase_name, folder))
    if isinstance(sweep := data.get("sweep"), dict):
        files = {k: name for k, name in sweep.items() if is_rows(str(k)) and isinstance(name, str)}
        result["sweep"] = sweep | {
            k: copy_origin(rebase_name(folder, x), x) for k, x in files.items()
        }
    return result

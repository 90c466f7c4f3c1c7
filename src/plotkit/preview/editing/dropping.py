"""What a file does when it is dropped on a sheet, and adding a layer from the page's menu."""

import re
from pathlib import PurePath
from typing import NamedTuple

from plotkit.errors import InputError
from plotkit.files.kinds import LIST_SUFFIXES, is_binary_font
from plotkit.formats.image.pixels import read_image_size, read_pixels
from plotkit.formats.svg.reader import read_svg
from plotkit.preview.editing.controls import edit_recipe, upgrade_recipe
from plotkit.preview.editing.lists import add_list
from plotkit.preview.editing.marks import find_photo, find_sitter_parts, is_svg, list_lettered_parts
from plotkit.preview.editing.new_layers import make_layer
from plotkit.preview.editing.source import Keys, Source
from plotkit.preview.editing.text import Edit, add_layer, asking_to_mend, edit_text, replace_photo
from plotkit.recipe.examples import PHOTO_KEYS
from plotkit.recipe.schema.layers import list_layer_names
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.values import AUTO

_BY_SUFFIX = {
    ".flame": "flame",
    ".flam3": "flame",
    ".ifs": "ifs",
    **dict.fromkeys(LIST_SUFFIXES, "list"),
    ".yaml": "recipe",
    ".yml": "recipe",
}
# These keys suit one picture only, so the next picture gets their defaults.
_OF_ONE_PHOTO = ("invert", "trace", "expose", "mask", "touches", "sitters")


class Added(NamedTuple):
    """The answer to the page, once something has been added."""

    text: str
    #: The name of the layer that the page should select.
    layer: str
    notice: str = ""
    #: If the result is a new design and leaves the old one as it was, this is its name.
    name: str | None = None


def identify_file(name: str, content: bytes) -> str:
    """Say whether a file is a photo, font, drawing, flame, ifs, list or recipe."""
    suffix = PurePath(name).suffix.lower()
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    if is_binary_font(content) or suffix in (".ttf", ".otf", ".woff", ".woff2"):
        return "font"
    if suffix == ".svg":
        has_shapes = re.search(rb"<(path|line|rect)\s", content)
        return "font" if re.search(rb"<font[\s>]", content) and not has_shapes else "drawing"
    try:
        read_image_size(content, name)
    except InputError as error:
        raise InputError(
            f"{error} SVG, CSV, .xlsx, .ods, font, .flame and .ifs files work too."
        ) from None
    return "photo"


def add_to_sheet(source: Source, kind: str, file: str | None, chosen: str, choice: Keys) -> Added:
    """Give a file to the `chosen` layer if that can use it, and otherwise add a new layer.

    For a list, `choice` says how to read it.
    """
    source = upgrade_recipe(source)
    if kind == "photo" and file and (result := replace_photo(source, chosen, file)):
        if result.text != source.text:
            result = _move_regions(source, _reset_photo_keys(result, chosen))
        return Added(result.text, chosen)
    with asking_to_mend():
        recipe = source.read_recipe()
    index = next((k for k, layer in enumerate(recipe.layers) if layer.name == chosen), None)
    chosen_kind = "" if index is None else recipe.layers[index].kind
    if kind == "list" and file:
        result, name = add_list(source, file, {"layer": chosen} | choice)
    elif kind == "font" and index is not None and (found := _find_words(recipe, index)):
        index, part = found
        result, _ = edit_recipe(source, [Edit(path=["layers", index, *part, "font"], value=file)])
        name = recipe.layers[index].name
    elif kind == "photo" and index is not None and chosen_kind in ("stipple", "engrave"):
        edit = Edit(path=["layers", index, chosen_kind, "image"], value=file)
        result, name = _reset_photo_keys(edit_recipe(source, [edit])[0], chosen), chosen
    else:
        if kind == "logo":
            kind = "drawing" if is_svg(str(file)) else "photo"
        pens = len(read_svg(source.read_file(file), file).pens) if kind == "drawing" and file else 1
        result, name = add_layer(source, make_layer(kind, file, recipe, pens))
    check_addition(result, file if kind == "photo" else None)
    return Added(result.text, name)


def check_addition(result: Source, photo: str | None) -> None:
    """Refuse a result that cannot be drawn.

    A new photo need only be readable. Finding its sitters takes seconds, and is left to the draft,
    where the page says what it is waiting for.
    """
    if photo:
        result.read_recipe()
        read_pixels(result.read_file(photo), photo, (1, 1))
    else:
        result.make_job()


def _reset_photo_keys(source: Source, name: str) -> Source:
    """Put `auto` in place of whatever was set for the layer's previous picture."""
    layers = source.read_raw().data["layers"]
    index = list_layer_names(layers).index(name)
    kind = next(kind for kind in PHOTO_KEYS if kind in layers[index])
    given = layers[index][kind]
    values: dict[str, str | None] = {key: None for key in _OF_ONE_PHOTO if key in given}
    for key, value in PHOTO_KEYS[kind].items():
        # Any mark takes the keys of tone. A mark's own key may need another, such as `join`, so
        # it is reset only if it is there already.
        if value == AUTO != given.get(key) and (key in Toned.model_fields or key in given):
            values[key] = AUTO
    edits = [Edit(path=["layers", index, kind, key], value=x) for key, x in values.items()]
    return edit_text(source, edits)


def _move_regions(before: Source, after: Source) -> Source:
    """Make the fills and clips that followed a replaced photo's sitters follow the new one's."""
    try:
        old, new = before.read_recipe().layers, after.read_recipe().layers
    except InputError:  # Drawing the recipe will report the fault.
        return after
    successors = dict(zip(map(find_photo, old), map(find_photo, new), strict=True))
    gone = successors.keys() - set(map(find_photo, new))
    edits = [
        Edit(path=["layers", index, *path, key], value=value)
        for index, layer in enumerate(new)
        for path, region in find_sitter_parts(layer).items()
        if region.sitters in gone
        for key, value in (("sitters", successors[region.sitters]), ("record", None))
    ]
    return edit_text(after, edits)


def _find_words(recipe: Recipe, chosen: int) -> tuple[int, list[str]] | None:
    """Find the chosen layer's words, or else the sheet's only words: their layer, and its part."""
    found = {}
    for index, layer in enumerate(recipe.layers):
        parts = [["text"]] if layer.text else list_lettered_parts(layer)
        if parts and (index == chosen or not layer.hidden):
            found[index] = index, parts[0]
    return next(iter(found.values())) if len(found) == 1 else found.get(chosen)

"""What becomes of a file that is dropped on a sheet, or a layer that is added to it."""

from typing import Any, NamedTuple

from plotkit.errors import InputError
from plotkit.files.inputs import Reader
from plotkit.formats.svg.reader import read_svg
from plotkit.preview.editing.controls import controlled, upgrade
from plotkit.preview.editing.lists import with_list
from plotkit.preview.editing.marks import is_svg
from plotkit.preview.editing.new_layers import new_layer
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.text import Edit, edited, refuse_broken, replacing_photo, with_layer
from plotkit.recipe.examples import PHOTO_KEYS
from plotkit.recipe.schema.layers import LayerSpec, layer_names
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.toned import Toned
from plotkit.recipe.schema.values import AUTO

# These suit one picture only. Left out, they mean the whole of the next one, and `auto`.
_OF_ONE_PHOTO = ("crop", "invert", "trace")


class Added(NamedTuple):
    text: str
    #: The name of the layer to choose.
    layer: str
    notice: str = ""
    #: The name of the new design that this is, if it does not go on from the old one.
    name: str | None = None


def added(
    source: Source, kind: str, file: str | None, chosen: str, choice: dict[str, Any]
) -> Added:
    where = source.name, source.inputs
    source = upgrade(source)
    if (
        kind == "photo"
        and file
        and (replaced := replacing_photo(source.text, file, chosen, *where))
    ):
        is_same = replaced[0] == source.text
        return Added(source.text if is_same else _choose_afresh(source, *replaced), chosen)
    try:
        recipe = source.raw().validate()
    except InputError as error:
        raise refuse_broken(error) from None
    index = next((k for k, layer in enumerate(recipe.layers) if layer.name == chosen), None)
    if kind == "list" and file:
        result = Added(*with_list(source, file, {"layer": chosen} | choice))
    elif kind == "font" and index is not None and (path := _find_font(recipe, index)):
        text, _ = controlled(source, [Edit(path=["layers", *path], value=file)])
        result = Added(text, recipe.layers[path[0]].name)
    elif (
        kind == "photo"
        and index is not None
        and recipe.layers[index].kind in ("stipple", "engrave")
    ):
        edit = Edit(path=["layers", index, recipe.layers[index].kind, "image"], value=file)
        result = Added(_choose_afresh(source, controlled(source, [edit])[0], chosen), chosen)
    else:
        kind = "drawing" if kind == "logo" and is_svg(str(file)) else kind
        pens = 1
        if kind == "drawing" and file:
            pens = len(read_svg(Reader(source.inputs).read(file), file).pens)
        layer = new_layer("photo" if kind == "logo" else kind, file, recipe, pens)
        result = Added(*with_layer(source.text, layer, *where))
    source.with_text(result.text).job()
    return result


def _choose_afresh(source: Source, text: str, name: str) -> str:
    """Put `auto` in place of whatever was set for the layer's last picture."""
    layers = source.with_text(text).raw().data["layers"]
    index = layer_names(layers).index(name)
    kind = next(kind for kind in PHOTO_KEYS if kind in layers[index])
    given = layers[index][kind]
    values: dict[str, str | None] = {key: None for key in _OF_ONE_PHOTO if key in given}
    for key, value in PHOTO_KEYS[kind].items():
        # Every mark has the keys of tone. Its own keys may depend on others, such as `join`.
        if value == AUTO != given.get(key) and (key in Toned.model_fields or key in given):
            values[key] = AUTO
    edits = [Edit(path=["layers", index, kind, key], value=x) for key, x in values.items()]
    return edited(text, edits, source.name)


def _find_font(recipe: Recipe, chosen: int) -> list[Any] | None:
    """Give the path of the chosen layer's font, or else that of the sheet's only words."""
    paths = {
        index: [index, *path]
        for index, layer in enumerate(recipe.layers)
        if (path := _path_of_font(layer)) and (index == chosen or not layer.hidden)
    }
    return next(iter(paths.values())) if len(paths) == 1 else paths.get(chosen)


def _path_of_font(layer: LayerSpec) -> list[str]:
    if layer.text:
        return ["text", "font"]
    if isinstance(layer.drawn, Toned) and layer.drawn.fill and layer.drawn.fill.text:
        return [layer.kind, "fill", "font"]
    return ["clip", "font"] if layer.clip and layer.clip.text else []

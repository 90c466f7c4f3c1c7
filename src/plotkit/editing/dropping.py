"""What becomes of a file that is dropped on a sheet, or a layer that is added to it."""

from typing import Any, NamedTuple

from plotkit.editing.adding import replacing_photo, with_layer, without_crop
from plotkit.editing.controls import controlled, upgrade
from plotkit.editing.lists import guest_list
from plotkit.editing.logos import is_svg
from plotkit.editing.new_layers import new_layer
from plotkit.editing.source import Source
from plotkit.editing.text import Edit
from plotkit.errors import InputError
from plotkit.files.inputs import Reader
from plotkit.formats.svg.reader import read_svg
from plotkit.recipe.schema.recipe import Recipe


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
        return Added(without_crop(*replaced, *where), chosen)
    try:
        recipe = source.raw().validate()
    except InputError as error:
        raise InputError(f"correct the recipe first, then add it again. {error}") from None
    index = next((k for k, layer in enumerate(recipe.layers) if layer.name == chosen), None)
    if kind == "list" and file:
        result = _with_list(source, recipe, file, index)
    elif (
        kind == "photo"
        and index is not None
        and recipe.layers[index].kind in ("stipple", "engrave")
    ):
        result = Added(_with_photo_in(source, recipe, index, str(file)), chosen)
    else:
        kind = "drawing" if kind == "logo" and is_svg(str(file)) else kind
        pens = 1
        if kind == "drawing" and file:
            pens = len(read_svg(Reader(source.inputs).read(file), file).pens)
        layer = new_layer("photo" if kind == "logo" else kind, file, recipe, pens)
        result = Added(*with_layer(source.text, layer, *where))
    source.with_text(result.text).job()
    return result


def _with_photo_in(source: Source, recipe: Recipe, index: int, file: str) -> str:
    layer = recipe.layers[index]
    path: list[str | int] = ["layers", index, layer.kind]
    return controlled(source, [Edit(path=[*path, "image"], value=file)])[0]


def _with_list(source: Source, recipe: Recipe, file: str, chosen: int | None) -> Added:
    """Its names go in a template that asks for them, or the chosen lettering, or a new layer."""
    guests = guest_list(Reader(source.inputs).read(file), file)
    text, edits = source.text, [Edit(path=["sweep"], value=guests.sweep)]
    for layer in recipe.layers:
        if layer.text and guests.template.lower() in " ".join(layer.text.template or ()).lower():
            return Added(controlled(source, edits)[0], layer.name, guests.notice)
    if chosen is None or not recipe.layers[chosen].text:
        new = new_layer("text", None, recipe) | {"name": "name"}
        text, name = with_layer(text, new, source.name, source.inputs)
        chosen = len(recipe.layers)
    else:
        name = recipe.layers[chosen].name
    path: list[str | int] = ["layers", chosen, "text"]
    edits.append(Edit(path=[*path, "template"], value=guests.template))
    return Added(controlled(source.with_text(text), edits)[0], name, guests.notice)

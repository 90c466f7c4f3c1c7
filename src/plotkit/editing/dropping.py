"""What becomes of a file that is dropped on a sheet, or a layer that is added to it."""

from typing import NamedTuple

from plotkit.editing.adding import replacing_photo, with_layer, without_crop
from plotkit.editing.controls import controlled, upgrade
from plotkit.editing.lists import guest_list
from plotkit.editing.logos import is_svg
from plotkit.editing.new_layers import new_layer
from plotkit.editing.new_sheets import USUAL_PAPER, new_sheet
from plotkit.editing.source import Source
from plotkit.editing.text import Edit
from plotkit.errors import InputError
from plotkit.files.inputs import Reader
from plotkit.formats.svg.reader import read_svg
from plotkit.recipe.examples import STARTER, example_path
from plotkit.recipe.loading import load_one
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.yaml_reader import read_documents


class Added(NamedTuple):
    text: str
    #: The name of the layer to choose.
    layer: str
    notice: str = ""


def added(source: Source, kind: str, file: str | None, chosen: str) -> Added:
    where = source.name, source.inputs
    if file and kind in ("photo", "logo", "list") and (paper := _paper_if_untouched(source)):
        return started(source, kind, file, paper)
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


def started(source: Source, kind: str, given: str, paper: str = USUAL_PAPER) -> Added:
    """A new sheet in the old one's place."""
    read = Reader(source.inputs).read
    text = new_sheet(kind, given, read, paper)
    layer = source.with_text(text).job().recipe.layers[0]
    return Added(text, layer.name, guest_list(read(given), given).notice if kind == "list" else "")


def _paper_if_untouched(source: Source) -> str | None:
    """For an empty sheet or the starter: the paper that the user has chosen, or the usual one."""
    try:
        data = source.raw().data if read_documents(source.text, source.name) else {}
    except InputError:
        return None
    starter = load_one(example_path(STARTER)).data
    if data.get("layers") and data["layers"] != starter["layers"]:
        return None
    size = data.get("page", {}).get("size")
    is_starters = size == starter["page"]["size"] and data.get("layers")
    return USUAL_PAPER if size is None or is_starters else str(size)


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

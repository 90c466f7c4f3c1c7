"""Applying a control's edits so that the recipe stays sound.

There are three steps, and each calls the next:

1. `apply_controls` adds the edits that a person would expect to come with theirs. For example, the
   layers follow a renamed pen. The rules for this are at the end of the file.
2. `edit_recipe` keeps the seeds, the sweep and the inherited parts right.
3. `_edit_and_clear` removes the keys that the new values rule out. The schema says which those are.
   A typed recipe would be refused for them, but a control has no way to remove them first.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from operator import getitem
from typing import Any

from plotkit.errors import InputError, KeyPath
from plotkit.preview.editing.blanks import fill_typed_blanks
from plotkit.preview.editing.marks import change_mark, is_change_of_mark
from plotkit.preview.editing.source import Keys, Source, find_sound_sweep, find_sweep_fault
from plotkit.preview.editing.sweeps import (
    follow_moves,
    list_places_after,
    list_rivals,
    number_file_names,
)
from plotkit.preview.editing.text import Edit, copy_inherited_layers, edit_text
from plotkit.preview.editing.variations import change_seed
from plotkit.recipe.raw import RawRecipe, pick_random_seed
from plotkit.recipe.schema import parsing
from plotkit.recipe.schema.description import find_caption
from plotkit.recipe.schema.layers import list_layer_names
from plotkit.recipe.schema.marks import Curve, Toned
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import CHAOS_SHAPES
from plotkit.recipe.schema.section import Section, list_parameters, walk_path
from plotkit.recipe.schema.versions import list_changes

#: A rule takes an edit and the recipe before it, and gives the edits to make in its place.
_Rule = Callable[[Edit, Recipe], Iterator[Edit]]


def apply_controls(source: Source, edits: list[Edit]) -> tuple[Source, list[str]]:
    """Apply the edits with their consequences. Also give the captions of the cleared values."""
    cleared: list[str] = []
    waiting: list[Edit] = []
    for edit in edits:
        rule = _find_rule(edit)
        if rule and waiting:  # A rule must see the recipe as the earlier edits leave it.
            with suppress(InputError):  # Those edits may make sense only together with this one.
                after, gone = edit_recipe(source, waiting)
                after.read_recipe()
                source, waiting, cleared = after, [], cleared + gone
        try:
            recipe = source.read_recipe() if rule and not waiting else None
        except InputError:  # This edit may be the one that mends the recipe.
            recipe = None
        try:
            waiting += rule(edit, recipe) if rule and recipe else [edit]
        except LookupError:
            raise InputError("that part is no longer in the recipe. Reload the page.") from None
    source, gone = edit_recipe(source, waiting)
    return source, cleared + gone


def edit_recipe(source: Source, edits: list[Edit]) -> tuple[Source, list[str]]:
    """Apply the edits, and keep the recipe sound. Also give the captions of the cleared values."""
    if _touches(edits, "layers"):
        source = upgrade_recipe(source)
    edits = fill_typed_blanks(source, [_pick_seed(edit) for edit in edits])
    for place, edit in enumerate(edits):
        if is_change_of_mark(edit):
            # The new mark's keys depend on the layer as the earlier edits leave it.
            source, _ = edit_recipe(source, edits[:place])
            return edit_recipe(source, [*change_mark(source, edit), *edits[place + 1 :]])
    edits = [*_keep_pictures(source, edits), *edits]
    source, cleared = _edit_with_sweep_and_bases(source, edits)
    if _touches(edits, "sweep"):
        source = edit_text(source, number_file_names(source.read_raw()))
    return source, cleared


def upgrade_recipe(source: Source) -> Source:
    """Rewrite an older recipe in the current format, so that additions get the current defaults."""
    try:
        changes = list(list_changes(source.read_raw().data))
    except InputError:  # Drawing the recipe will report the fault, with its line.
        return source
    edits = [Edit(path=list(path), value=value) for path, value in changes]
    return edit_text(copy_inherited_layers(source), edits) if edits else source


def name_control(path: Sequence[str | int]) -> str:
    *_, (_, parameter) = walk_path(Recipe, path)
    return find_caption(parameter).text


def set_pens(index: int, pens: list[str]) -> Edit:
    """Make the edit that gives a layer these pens. A single pen is written without brackets."""
    value = pens if len(pens) > 1 else next(iter(pens), None)
    return Edit(path=["layers", index, "pen"], value=value)


# Keeping the seeds, the sweep and the inherited parts right.


def _touches(edits: list[Edit], section: str) -> bool:
    return any(edit.path[0] == section for edit in edits)


def _pick_seed(edit: Edit) -> Edit:
    """Replace the word `random` with a number, or the picture would differ at each opening."""
    is_random = edit.path == ["seed"] and str(edit.value).strip().lower() == "random"
    return Edit(path=["seed"], value=pick_random_seed()) if is_random else edit


def _keep_pictures(source: Source, edits: list[Edit]) -> Iterator[Edit]:
    """Give the edits that keep each layer's seed when layers are renamed, moved or removed.

    A layer is seeded by its name, and a layer without a name gets one from its place.
    """
    of_layers = [x for x in edits if x.path[0] == "layers" and x.path[2:] in ([], ["name"])]
    if not of_layers:
        return
    layers = source.read_raw().data.get("layers", [])
    names = list_layer_names(layers)
    after = list_layer_names(
        edit_text(copy_inherited_layers(source), of_layers).read_raw().data["layers"]
    )
    order = list_places_after(of_layers, len(layers))
    renamed = {int(edit.path[1]) for edit in of_layers if edit.path[2:]}
    for index, new in zip(order, after, strict=False):
        if new == names[index]:
            continue
        old = layers[index].get("seed_name", names[index])
        if index not in renamed:  # The layer has no name of its own, and its place gave it one.
            yield Edit(path=["layers", index, "name"], value=names[index])
        elif _has_chance(layers[index]):
            yield Edit(path=["layers", index, "seed_name"], value=None if old == new else old)


def _has_chance(layer: Keys) -> bool:
    """Say whether the layer may use random numbers."""
    is_plain_curve = "curve" in layer and "tone" not in layer["curve"]
    return "vpype" in layer or not (is_plain_curve or layer.keys() & {"text", "svg", "lines"})


def _edit_with_sweep_and_bases(source: Source, edits: list[Edit]) -> tuple[Source, list[str]]:
    """Make the sweep follow the edits. Refuse those that would break it, or that a base undoes."""
    if not edits or not re.search(r"(?i)extends|sweep", source.text):
        return _edit_and_clear(source, edits)

    before = source.read_raw()
    if before.bases and _touches(edits, "layers"):
        source = copy_inherited_layers(source)
    keeps_sweep = not _touches(edits, "sweep") and find_sound_sweep(before) is not None
    if keeps_sweep:
        edits = [*edits, *follow_moves(before, edits, edit_text(source, edits).read_raw())]
    source, cleared = _edit_and_clear(source, edits)
    after = source.read_raw()
    if any(_is_held_by_a_base(edit, before, after) for edit in edits):
        raise InputError("that comes from the recipe that this one extends. Change it there.")
    after.validate()  # Report a fault of the sheet itself first, or the edition would be blamed.
    if keeps_sweep and find_sweep_fault(after):
        raise InputError("this change would break the edition's sweep. Remove the edition first.")
    return source, cleared


def _is_held_by_a_base(edit: Edit, before: RawRecipe, after: RawRecipe) -> bool:
    """Say whether the value that the edit removes is still there, because it is inherited."""
    if edit.value is not None or edit.path[0] == "layers":
        return False
    old, new = (reduce(_get_key, edit.path, raw.data) for raw in (before, after))
    return new is not None and (new == old or edit.path[:-1] == ["pens"])


def _get_key(holder: Any, key: str | int) -> Any:
    return holder.get(key) if isinstance(holder, dict) else None


# Clearing the keys that an edit rules out.


def _edit_and_clear(source: Source, edits: list[Edit]) -> tuple[Source, list[str]]:
    steps = []
    for edit in edits:
        rivals = list_rivals(edit.path) if edit.value is not None else ()
        steps += [*(Edit(path=list(rival)) for rival in rivals), edit]
    source = edit_text(source, steps)
    data = source.read_raw().data if edits else {}
    gone = [key for edit in edits for key in _clear_along(data, edit.path, edits)]
    # If a section goes because the user removed its last key, they need not be told.
    news = (key for key in gone if not any(_leads_to(key, edit.path) for edit in edits))
    captions = [name_control(key) for key in news]
    return edit_text(source, [Edit(path=list(key)) for key in gone]), captions


def _clear_along(data: Keys, path: list[str | int], edits: list[Edit]) -> Iterator[KeyPath]:
    """Delete and yield the keys that each section on the path rules out. Spare those just set."""
    given = [edit.path for edit in edits if edit.value is not None]
    for depth, parameter in reversed(list(walk_path(Recipe, path))[1:]):
        home, section, name = tuple(path[:depth]), parameter.owner, parameter.name
        # The section may be gone, or hold a bad value, which drawing it will report.
        with suppress(LookupError, AttributeError, InputError):
            while key := _find_ruled_out(
                _read_unchecked(section, _look_up(data, home)), name, home, given
            ):
                del _look_up(data, key[:-1])[key[-1]]
                yield key


def _find_ruled_out(
    section: Section, changed: str, home: KeyPath, given: list[list[str | int]]
) -> KeyPath | None:
    keys = [*(key for key, _ in section.find_exclusions()), *section.find_outdated_keys(changed)]
    whole = ((*home, *key) for key in keys)
    return next((key for key in whole if not any(_leads_to(key, path) for path in given)), None)


def _read_unchecked(section: type[Section], data: Keys) -> Section:
    """Parse each value of a section, but skip the checks of one key against another."""
    values = dict(data)
    for key, value in data.items():
        parameter = list_parameters(section)[key]
        if parameter.value:
            values[key] = parameter.value.parse(value)
        elif parameter.section and not parameter.container:
            values[key] = _read_unchecked(parameter.section, value)
    return section.model_construct(**values)


def _look_up(data: Keys, path: KeyPath) -> Any:
    return reduce(getitem, path, data)  # type: ignore[arg-type]


def _leads_to(key: KeyPath, path: list[str | int]) -> bool:
    return tuple(path[: len(key)]) == key


# The rules for what comes with an edit.


def _find_rule(edit: Edit) -> _Rule | None:
    path = edit.path
    if path[0] == "pens" and path[1:]:
        return _change_pen
    if path[0] != "layers":
        return _FOR_THE_SHEET.get(".".join(map(str, path)))
    return _FOR_A_LAYER.get(".".join(map(str, path[3:] or path[2:])))


def _drop_inventions(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """With a new seed, drop the numbers that the old seed invented."""
    yield from (edit, *change_seed(recipe, 0)[1:])


def _turn_paper(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """Swap the sides of a size such as 200x100mm, since `landscape` does not turn it."""
    yield edit
    if recipe.page.size not in parsing.PAPERS and isinstance(edit.value, bool):
        sides = sorted(recipe.page.dimensions, reverse=edit.value)
        yield Edit(path=["page", "size"], value="x".join(f"{side:g}" for side in sides) + "mm")


def _change_pen(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """Make the layers follow a pen that is renamed or removed."""
    name, first = str(edit.path[1]), next(iter(recipe.pens))
    # The only pen may be the unwritten default. Write it down, or another would displace it.
    if not recipe.pens[first].model_fields_set and edit.path != ["pens", first, "color"]:
        yield Edit(path=["pens", first, "color"], value=recipe.pens[first].color)
    yield edit
    if edit.path[2:] or edit.value is not None:
        return
    if recipe.page.border and recipe.page.border.pen == name:
        yield Edit(path=["page", "border", "pen"], value=edit.rename)
    for index, layer in enumerate(recipe.layers):
        if layer.border and layer.border.pen == name:
            yield Edit(path=["layers", index, "border", "pen"], value=edit.rename)
        if name in layer.pen:
            pens = (edit.rename if pen == name else pen for pen in layer.pen)
            yield set_pens(index, list(filter(None, pens)))


def _mix_pens(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """Start to mix colours when a photo in one ink gets a second pen."""
    yield edit
    layer = recipe.layers[int(edit.path[1])]
    spec, is_more = layer.drawn, isinstance(edit.value, list) and len(set(edit.value)) > 1
    if is_more and isinstance(spec, Toned) and spec.image and spec.separate == "none":
        yield Edit(path=[*edit.path[:2], layer.kind, "separate"])


def _change_inking(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """Drop the layer's pens that do not suit the new way of separating its colours."""
    index = int(edit.path[1])
    pens = list(recipe.layers[index].pen)
    kept = {"none": pens[:1], "auto": pens, "pens": pens if len(pens) > 1 else []}
    yield from (edit, Edit(path=[*edit.path[:3], "inks"]))
    yield set_pens(index, kept.get(str(edit.value), []))


def _color_logo(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """Give a logo a pen for each of its colours, or go back to a single pen."""
    index = int(edit.path[1])
    if edit.value:
        yield Edit(path=["layers", index, "mark"], value="fill")
    else:
        yield from (Edit(path=edit.path), set_pens(index, list(recipe.layers[index].pen[:1])))


def _cut_round_sitters(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """Make a new clip of sitters leave room for their portrait, with a gap round it."""
    yield edit
    if edit.path[2] == "clip" and edit.value and not recipe.layers[int(edit.path[1])].clip:
        yield Edit(path=[*edit.path[:3], "keep"], value="outside")
        yield Edit(path=[*edit.path[:3], "gap"], value=2)


def _change_tone(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """If the layer is drawn in a game's outline, take the new game's outline too."""
    spec = recipe.layers[int(edit.path[1])].drawn
    keeps_outline = isinstance(spec, Toned) and spec.tone and spec.tone.outline
    if keeps_outline and edit.value in CHAOS_SHAPES:
        edit = Edit(path=edit.path, value={"kind": edit.value, "outline": True})
    yield edit


def _change_symmetry(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """Drop an icon's numbers, which suit one symmetry only. The seed then invents new ones."""
    game = recipe.layers[int(edit.path[1])].chaos
    if game and game.shape == "icon" and game.coefficients:
        yield Edit(path=[*edit.path[:3], "coefficients"])
    yield edit


def _cap_at_finest(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    spec = recipe.layers[int(edit.path[1])].drawn
    yield _cap_value(max(spec.iterations or [99]), edit) if isinstance(spec, Curve) else edit


def _cap_at_dot_size(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    layer = recipe.layers[int(edit.path[1])]
    dots = layer.stipple or layer.chaos
    yield _cap_value(dots.mark.size, edit) if dots else edit


def _cap_value(most: float, edit: Edit) -> Edit:
    value: Any = edit.value
    with suppress(InputError):  # Drawing the recipe will report a bad value.
        value = most if value is not None and parsing.read_number(value) > most else value
    return Edit(path=edit.path, value=value)


def _keep_words(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """Refuse to leave a text layer without words."""
    lines = edit.value if isinstance(edit.value, list) else [edit.value or ""]
    text = recipe.layers[int(edit.path[1])].text
    if text and getattr(text, str(edit.path[-1])) and not "".join(map(str, lines)).strip():
        raise InputError("type some words, or remove the layer.")
    yield edit


_FOR_THE_SHEET: dict[str, _Rule] = {"seed": _drop_inventions, "page.landscape": _turn_paper}
#: Each key is the edit's path within the layer's kind, or else within the layer.
_FOR_A_LAYER: dict[str, _Rule] = {
    "pen": _mix_pens,
    "separate": _change_inking,
    "fill.colors": _color_logo,
    "sitters": _cut_round_sitters,
    "tone": _change_tone,
    "symmetry": _change_symmetry,
    "min_iterations": _cap_at_finest,
    "mark.smallest": _cap_at_dot_size,
    "lines": _keep_words,
    "template": _keep_words,
}

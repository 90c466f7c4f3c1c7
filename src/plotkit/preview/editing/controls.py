"""Applying a control's edits so that the recipe stays sound."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from operator import getitem
from typing import Any

from plotkit.errors import InputError, KeyPath
from plotkit.preview.editing.blanks import fill_typed_blanks
from plotkit.preview.editing.marks import change_of_mark, is_change_of_mark
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.sweeps import (
    following,
    list_places_after,
    names_in_order,
    trouble_with_sweep,
)
from plotkit.preview.editing.text import Edit, edited, with_own_layers
from plotkit.recipe.raw import RawRecipe, random_seed
from plotkit.recipe.schema.description import caption_for
from plotkit.recipe.schema.layers import layer_names
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Section, parameters, walk_path
from plotkit.recipe.schema.versions import list_changes

# WAS editing.clearing:
# Applying a control's edits so that the recipe stays sound: what they rule out is cleared.


def edited_and_cleared(source: Source, edits: list[Edit]) -> tuple[str, list[str]]:
    """The new text, and the captions of any other values that had to go."""
    steps = [step for edit in edits for step in (*_rivals(edit), edit)]
    text = edited(source.text, steps, source.name)
    data = source.with_text(text).raw().data if edits else {}
    gone = [key for edit in edits for key in _clear(data, edit.path, edits)]
    # A section that went with its last key is no news.
    news = (key for key in gone if not any(_leads_to(key, edit.path) for edit in edits))
    captions = [name_control(key) for key in news]
    return edited(text, [Edit(path=list(key)) for key in gone], source.name), captions


def _rivals(edit: Edit) -> Iterator[Edit]:
    for depth, parameter in walk_path(Recipe, edit.path) if edit.value is not None else ():
        name = parameter.name
        for group in (group for group in parameter.owner.rivals if name in group):
            yield from (Edit(path=[*edit.path[:depth], key]) for key in group if key != name)


def _clear(data: dict[str, Any], path: list[str | int], edits: list[Edit]) -> Iterator[KeyPath]:
    """Take out of each section along a path what it now rules out, but nothing just given."""
    given = [edit.path for edit in edits if edit.value is not None]
    for depth, parameter in reversed(list(walk_path(Recipe, path))[1:]):
        home, section, name = tuple(path[:depth]), parameter.owner, parameter.name
        # The section may be gone, or hold a bad value, which drawing it will report.
        with suppress(LookupError, AttributeError, InputError):
            while key := _next_to_clear(_unchecked(section, _at(data, home)), name, home, given):
                del _at(data, key[:-1])[key[-1]]
                yield key


def _next_to_clear(
    section: Section, changed: str, home: KeyPath, given: list[list[str | int]]
) -> KeyPath | None:
    keys = [*(key for key, _ in section.exclusions()), *section.outdated_by(changed)]
    whole = ((*home, *key) for key in keys)
    return next((key for key in whole if not any(_leads_to(key, path) for path in given)), None)


def _unchecked(section: type[Section], data: dict[str, Any]) -> Section:
    """With each value read, but not held against the others."""
    values = dict(data)
    for key, value in data.items():
        parameter = parameters(section)[key]
        if parameter.value:
            values[key] = parameter.value.parse(value)
        elif parameter.section and not parameter.container:
            values[key] = _unchecked(parameter.section, value)
    return section.model_construct(**values)


def _at(data: dict[str, Any], path: KeyPath) -> Any:
    return reduce(getitem, path, data)  # type: ignore[arg-type]


def _leads_to(key: KeyPath, path: list[str | int]) -> bool:
    return tuple(path[: len(key)]) == key


def name_control(path: Sequence[str | int]) -> str:
    *_, (_, parameter) = walk_path(Recipe, path)
    return caption_for(parameter).text


# WAS editing.controls:
# A control's edits, with all that must go with them in a recipe that extends or sweeps.


def controlled(source: Source, edits: list[Edit]) -> tuple[str, list[str]]:
    """The new text, and the captions of any other values that had to go."""
    if any(edit.path[0] == "layers" for edit in edits):
        source = upgrade(source)
    edits = fill_typed_blanks(source, [_pick_seed(edit) for edit in edits])
    for edit in edits:
        if is_change_of_mark(edit):
            # What it becomes depends on the layer as the edits before it leave that.
            place = edits.index(edit)
            text, _ = controlled(source, edits[:place])
            source = source.with_text(text)
            return controlled(source, [*change_of_mark(source, edit), *edits[place + 1 :]])
    edits = [*_keep_pictures(source, edits), *edits]
    text, cleared = _with_sweep_and_bases(source, edits)
    if any(edit.path[0] == "sweep" for edit in edits):
        text = edited(text, names_in_order(source.with_text(text).raw()), source.name)
    return text, cleared


def upgrade(source: Source) -> Source:
    """Rewrite an older recipe in the current format, so that additions get today's defaults."""
    try:
        changes = list(list_changes(source.raw().data))
    except InputError:  # Drawing it reports the fault, with its line.
        return source
    if not changes:
        return source
    text = with_own_layers(source.text, source.name, source.inputs)
    edits = [Edit(path=list(path), value=value) for path, value in changes]
    return source.with_text(edited(text, edits, source.name))


def _pick_seed(edit: Edit) -> Edit:
    """The word random would give another picture each time that the recipe is opened."""
    is_random = edit.path == ["seed"] and str(edit.value).strip().lower() == "random"
    return Edit(path=["seed"], value=random_seed()) if is_random else edit


def _keep_pictures(source: Source, edits: list[Edit]) -> Iterator[Edit]:
    """Give the edits that keep each layer's seeding when one is renamed, moved or removed."""
    of_layers = [x for x in edits if x.path[0] == "layers" and x.path[2:] in ([], ["name"])]
    if not of_layers:
        return
    layers = source.raw().data.get("layers", [])
    names = layer_names(layers)
    after = layer_names(source.with_text(_rearrange(source, of_layers)).raw().data["layers"])
    order = list_places_after(of_layers, len(layers))
    renamed = {int(edit.path[1]) for edit in of_layers if edit.path[2:]}
    for index, new in zip(order, after, strict=False):
        if new == names[index]:
            continue
        old = layers[index].get("seed_name", names[index])
        if index not in renamed:  # It had no name of its own, and went by its place.
            yield Edit(path=["layers", index, "name"], value=names[index])
        elif _has_chance(layers[index]):
            yield Edit(path=["layers", index, "seed_name"], value=None if old == new else old)


def _rearrange(source: Source, edits: list[Edit]) -> str:
    return edited(with_own_layers(source.text, source.name, source.inputs), edits, source.name)


def _has_chance(layer: dict[str, Any]) -> bool:
    is_plain_curve = "curve" in layer and "tone" not in layer["curve"]
    return "vpype" in layer or not (is_plain_curve or layer.keys() & {"text", "svg", "lines"})


def _with_sweep_and_bases(source: Source, edits: list[Edit]) -> tuple[str, list[str]]:
    text = source.text
    before = source.raw() if edits and re.search(r"(?i)extends|sweep", text) else None
    if before is None:
        return edited_and_cleared(source, edits)

    if before.bases and any(edit.path[0] == "layers" for edit in edits):
        text = with_own_layers(text, source.name, source.inputs)
    is_swept = before.data.get("sweep") and not trouble_with_sweep(before)
    sets_sweep = any(edit.path[0] == "sweep" for edit in edits)
    if is_swept and not sets_sweep:
        after = source.with_text(edited(text, edits, source.name)).raw()
        edits = [*edits, *following(before, edits, after)]
    text, cleared = edited_and_cleared(source.with_text(text), edits)
    after = source.with_text(text).raw()
    if any(_is_held_by_a_base(edit, before, after) for edit in edits):
        raise InputError("that comes from the recipe that this one extends. Change it there.")
    after.validate()  # A fault of the sheet itself is not the edition's.
    if is_swept and not sets_sweep and trouble_with_sweep(after):
        raise InputError("this change would break the edition's sweep. Remove the edition first.")
    return text, cleared


def _is_held_by_a_base(edit: Edit, before: RawRecipe, after: RawRecipe) -> bool:
    """Whether what the edit takes away is still there."""
    if edit.value is not None or edit.path[0] == "layers":
        return False
    was, now = (reduce(_within, edit.path, raw.data) for raw in (before, after))
    return now is not None and (now == was or edit.path[:-1] == ["pens"])


def _within(holder: Any, key: str | int) -> Any:
    return holder.get(key) if isinstance(holder, dict) else None

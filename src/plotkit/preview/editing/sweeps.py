"""A recipe's sweep, as the controls see it.

The swept keys must follow the layers and pens that an edit renames, moves or removes. A key that
the sweep sets gets no control, since the recipe's own value for it has no effect.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from plotkit.errors import InputError, KeyPath
from plotkit.preview.editing.source import Keys, find_sound_sweep
from plotkit.preview.editing.text import Edit
from plotkit.recipe.dotted import resolve_key
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.layers import list_layer_names
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import walk_path
from plotkit.recipe.sweep import Sweep, is_rows

# This matches the file names that `number_file_names` writes. Any other name is the user's own.
_NUMBERED = re.compile(r"\{name\}_\{index:0\d\}(_([^{}]+)-\{\2\})*")


def follow_moves(before: RawRecipe, edits: list[Edit], after: RawRecipe) -> list[Edit]:
    """Give the edit, if one is needed, that makes the swept keys follow their layers and pens."""
    sweep = before.data["sweep"]
    moved = _map_keys(sweep, partial(_find_key_after, before, edits, after))
    return [] if moved == sweep else [Edit(path=["sweep"], value=moved or None)]


def _map_keys(mapping: Keys, change: Callable[[str], str | None]) -> Keys:
    """Rename each key of a sweep and of its rows. Drop those for which `change` gives None."""
    changed = {}
    for key, value in mapping.items():
        if is_rows(key) and isinstance(value, list):
            changed[key] = [_map_keys(row, change) for row in value]
        elif new := change(key):
            changed[new] = value
    return changed


def _find_key_after(before: RawRecipe, edits: list[Edit], after: RawRecipe, key: str) -> str | None:
    """Give the dotted key as it must read after the edits, or None if its layer or pen is gone."""
    if "*" in key or not key.lower().startswith(("layers.", "pens.")):
        return key
    ((kind, which, *rest), _), *_ = resolve_key(before.data, key)
    if kind == "pens":
        edit = next((x for x in edits if x.path == [kind, which] and x.value is None), None)
        name = edit.rename if edit else str(which)
    else:
        name = _find_name_after(int(which), before, edits, after)
    if name is None:
        return None
    new = ".".join(map(str, [kind, name, *rest]))
    return key if _means_the_same(after, key, new) else new


def _find_name_after(
    index: int, before: RawRecipe, edits: list[Edit], after: RawRecipe
) -> str | None:
    order = list_places_after(edits, len(before.data["layers"]))
    return list_layer_names(after.data["layers"])[order.index(index)] if index in order else None


def list_places_after(edits: list[Edit], count: int) -> list[int]:
    """Give the old place of each layer that is left after the edits, in their new order."""
    order = list(range(count))
    for edit in (edit for edit in edits if edit.path[:-1] == ["layers"]):
        place = int(edit.path[-1])
        if edit.to is not None:
            order[place], order[edit.to] = order[edit.to], order[place]
        elif edit.value is None:
            del order[place]
    return order


def _means_the_same(raw: RawRecipe, key: str, other: str) -> bool:
    try:
        return resolve_key(raw.data, key) == resolve_key(raw.data, other)
    except InputError:
        return False


def number_file_names(after: RawRecipe) -> list[Edit]:
    """Give the edit, if one is needed, that makes an edition's files sort as 01, 02, 10."""
    name = after.data.get("output", {}).get("name")
    if name and not _NUMBERED.fullmatch(name):
        return []
    wanted = None
    sweep = find_sound_sweep(after)
    if sweep is not None and sweep.axes:  # Rows need no name, since theirs start with a number.
        keys = next(iter(sweep)).edition.short_keys
        values = "".join(f"_{key}-{{{key}}}" for key in keys)
        wanted = f"{{name}}_{{index:0{max(len(str(len(sweep))), 2)}}}{values}"
    return [] if wanted == name else [Edit(path=["output", "name"], value=wanted)]


def list_swept_paths(sweep: Sweep, place: int) -> list[KeyPath]:
    """List the keys that the sweep sets on one sheet. `place` counts the sheets from 0."""
    rows = sweep.table.rows
    row = rows[place // (len(sweep) // len(rows))]
    # An empty cell leaves the recipe's own value.
    given = {key: [row[key]] for key in sweep.table.keys if row[key] is not None} | sweep.axes
    return list(dict.fromkeys(x for key in given for x in _find_paths(sweep, key, given[key])))


def is_swept(path: Sequence[str | int], swept: list[KeyPath]) -> bool:
    """Say whether the edition sets this key, or a section round it, or a key inside it."""
    return any(all(a == b for a, b in zip(path, other, strict=False)) for other in swept)


def is_overruled(path: KeyPath, swept: list[KeyPath]) -> bool:
    """Say whether the edition sets this key, or one that cannot stand beside it."""
    paths = [path, *list_rivals(path)]
    if path[-1] == "symmetry":  # An icon's numbers suit one symmetry only.
        paths.append((*path[:-1], "coefficients"))
    return any(is_swept(other, swept) for other in paths)


def list_rivals(path: Sequence[str | int]) -> Iterator[KeyPath]:
    """List the keys that cannot stand beside this key, or beside a section that holds it."""
    for depth, parameter in walk_path(Recipe, path):
        for group in parameter.owner.rivals:
            if parameter.name in group:
                yield from ((*path[:depth], key) for key in group if key != parameter.name)


def _find_paths(sweep: Sweep, key: str, values: list[Any]) -> Iterator[KeyPath]:
    for path, parameter in resolve_key(sweep.base.data, key):
        section = None if parameter.container else parameter.section
        for value in values:
            # A bare value sets one key of a section, and a mapping replaces all of it.
            is_bare = section and value is not None and not isinstance(value, dict)
            yield (*path, str(section.key_for(value))) if section and is_bare else path

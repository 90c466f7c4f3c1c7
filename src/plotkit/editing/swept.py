"""The keys that an edition sets on a sheet, on which the recipe's own values have no effect."""

from collections.abc import Iterator, Sequence
from typing import Any

from plotkit.errors import KeyPath
from plotkit.recipe.dotted import resolve
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import walk_path
from plotkit.recipe.sweep import Sweep


def list_swept_paths(sweep: Sweep, place: int) -> list[KeyPath]:
    """`place` counts the sheets from 0."""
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
    paths = [path]
    for depth, parameter in walk_path(Recipe, path):
        groups = (group for group in parameter.owner.rivals if parameter.name in group)
        paths += [(*path[:depth], x) for group in groups for x in group if x != parameter.name]
    if path[-1] == "symmetry":  # An icon's numbers suit one symmetry only.
        paths.append((*path[:-1], "coefficients"))
    return any(is_swept(other, swept) for other in paths)


def _find_paths(sweep: Sweep, key: str, values: list[Any]) -> Iterator[KeyPath]:
    for path, parameter in resolve(sweep.base.data, key):
        section = None if parameter.container else parameter.section
        for value in values:
            # A bare value sets one key of a section, and a mapping replaces all of it.
            is_bare = section and value is not None and not isinstance(value, dict)
            yield (*path, str(section.key_for(value))) if section and is_bare else path

"""Checking each of several photos on its own, and finding it a name in their folder."""

from dataclasses import replace
from pathlib import Path

from plotkit.recipe.sweep import Sweep
from plotkit.sheet.destination import fold_name, make_safe_name
from plotkit.sheet.earlier_files import find_motif, is_free, list_numbered_names
from plotkit.sheet.job import Job


def name_photo(sweep: Sweep, folder: Path, taken: set[str]) -> Sweep:
    """Refuse a photo that cannot be drawn, or else name it, and add that name to those `taken`.

    Cameras use the same names again and again. So a name gets a number if another picture has it,
    in this run or an earlier one, and a photo finds its own sheet whatever the order.
    """
    motif = find_motif(Job(next(iter(sweep))).embedded)
    stem = next(
        name
        for name in list_numbered_names(make_safe_name(sweep.base.stem))
        if fold_name(name) not in taken and is_free(folder / f"{name}.svg", motif, by_command=True)
    )
    taken.add(fold_name(stem))
    return replace(sweep, base=replace(sweep.base, stem=stem))

"""The files that are already in a folder: whose they are, and how to keep them out of the way."""

import glob
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from plotkit.errors import InputError, OutputError
from plotkit.export.destination import Destination
from plotkit.export.naming import safe
from plotkit.files.inputs import read_bytes
from plotkit.files.names import identity
from plotkit.formats.preview import PNG_SIGNATURE
from plotkit.recipe.embedded import Embedded, read_embedded
from plotkit.recipe.schema.layers import KINDS

#: In an output folder, plotkit keeps its receipts and earlier files here.
OWN_FOLDER = ".plotkit"


def is_foreign(path: Path) -> bool:
    """Say whether a picture is there that plotkit did not draw."""
    if path.suffix not in (".svg", ".png") or not path.is_file():
        return False
    if path.suffix == ".svg":
        return _read_recipe(path) is None
    try:
        return PNG_SIGNATURE not in read_bytes(path)[:100]
    except InputError:
        return True


def shows_other_picture(path: Path, new: Embedded) -> bool:
    """Say whether one of our SVGs was drawn from other files, or from these in another style."""
    old = _read_recipe(path)
    if old is None or not old.inputs:
        return False
    return set(old.inputs.values()).isdisjoint(new.inputs.values()) or _kinds(old) != _kinds(new)


def find_stale_parts(target: Destination, written: Collection[Path]) -> Iterator[Path]:
    """Find the tiles and the pens' files that an earlier sheet of this name had."""
    spared = {*target.protected, *map(identity, written)}
    for whole in target.paths:
        for path in sorted(whole.parent.glob(f"{glob.escape(whole.stem)}-*{whole.suffix}")):
            if identity(path) not in spared and _is_part(path, whole.stem):
                yield path


def move_aside(folder: Path, paths: Iterable[Path]) -> str | None:
    """Move files of this folder into a new one below it. Returns the news, if there is any."""
    if not (paths := list(paths)):
        return None
    numbered = (folder / OWN_FOLDER / "earlier" / str(number) for number in count(1))
    aside = next(place for place in numbered if not place.exists())
    for path in paths:
        place = aside / path.relative_to(folder)
        try:
            place.parent.mkdir(parents=True, exist_ok=True)
            path.rename(place)
        except OSError as error:
            raise OutputError(
                f"cannot move the outdated {path} aside: {error.strerror}. Close or remove it, "
                "and run again."
            ) from None
    return f"Moved the outdated files of an earlier run to {aside}"


def _is_part(path: Path, stem: str) -> bool:
    ending = path.stem.removeprefix(stem)
    if path.suffix == ".png" and is_foreign(path):
        return False
    if part := _read_recipe(path.with_suffix(".svg")):
        tile = f"-tile-{part.tile:02}" if part.tile else ""
        return ending == tile + (f"-{safe(str(part.pen))}" if part.pen else "")
    # Machine code, and the tiles of another program's drawing, carry no recipe.
    return re.fullmatch(r"-tile-\d{2,3}", ending) is not None or path.name == f"{stem}-plan.png"


def _read_recipe(path: Path) -> Embedded | None:
    with suppress(InputError):
        return read_embedded(read_bytes(path), str(path))
    return None


def _kinds(embedded: Embedded) -> list[str]:
    layers = embedded.recipe.get("layers")
    first = layers[0] if isinstance(layers, list) and layers else None
    return [kind for kind in KINDS if isinstance(first, dict) and kind in first]

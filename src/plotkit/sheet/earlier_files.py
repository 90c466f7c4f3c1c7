"""The files that are already in a folder: whose they are, and how to keep them from harm.

Nothing that plotkit did not draw is replaced unasked, and its own outdated files are moved aside
rather than deleted. An SVG is known for plotkit's by the recipe inside it. For any other file, a
receipt in the user's cache says that plotkit wrote it, and what it is a picture of.
"""

import glob
import json
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from plotkit.errors import InputError, OutputError
from plotkit.files import cache
from plotkit.files.inputs import compute_digest, read_bytes
from plotkit.files.names import identify_file
from plotkit.files.writing import write_files
from plotkit.recipe.schema.layers import KINDS
from plotkit.recipe.schema.output import Output
from plotkit.recipe.stored import Embedded, read_embedded
from plotkit.sheet.destination import (
    Destination,
    leaves_name_open,
    make_safe_name,
    resolve_destination,
)

#: In an output folder, plotkit keeps its receipts and earlier files here.
OWN_FOLDER = ".plotkit"


class Motif(NamedTuple):
    """What a sheet is a picture of: the kind of its first layer, and each input's checksum."""

    kind: str
    inputs: Mapping[str, str]

    def may_replace(self, old: "Motif", by_command: bool) -> bool:
        """Say whether this sheet is a new version of the old one, and so may take its name.

        A sheet from a recipe need only share an input's name with the old one, since recipes get
        edited. A sheet from a command's flags must be of the same kind and have all the same
        inputs, since the old picture is kept nowhere else.
        """
        if not old.inputs:
            return True
        if by_command:
            return self.kind == old.kind and set(old.inputs.values()) <= set(self.inputs.values())
        return not old.inputs.keys().isdisjoint(self.inputs)


class _Receipt(NamedTuple):
    motif: Motif
    #: The name of the whole sheet, of which this file may be a tile or a pen's part.
    sheet: str


def find_motif(embedded: Embedded) -> Motif:
    layers = embedded.recipe.get("layers")
    first = layers[0] if isinstance(layers, list) and layers else None
    kind = next((kind for kind in KINDS if isinstance(first, dict) and kind in first), "")
    return Motif(kind, dict(embedded.inputs))


def choose_target(
    output: str | None,
    name: str,
    settings: Output,
    inputs: Collection[Path],
    motif: Motif,
    by_command: bool,
) -> Destination:
    """Choose where a sheet goes.

    If plotkit makes up the name, it adds a number rather than replace a different picture.
    """
    targets = (resolve_destination(output, x, settings, inputs) for x in list_numbered_names(name))
    # Listing the files refuses a name that would overwrite an input.
    return next(
        x
        for x in targets
        if not leaves_name_open(output)
        or all(is_free(path, motif, by_command) for path in x.list_files())
    )


def list_numbered_names(name: str) -> Iterator[str]:
    return chain([name], (f"{name}-{number}" for number in count(2)))


def is_free(path: Path, motif: Motif, by_command: bool) -> bool:
    """Say whether there is no file here, or only an earlier version of this picture."""
    receipt = _read_receipt(path)
    return motif.may_replace(receipt.motif, by_command) if receipt else not path.is_file()


def is_foreign(path: Path) -> bool:
    """Say whether there is a file here that plotkit did not write."""
    return path.is_file() and _read_receipt(path) is None


def write_receipts(target: Destination, files: Mapping[Path, bytes], motif: Motif) -> None:
    def describe(content: bytes) -> bytes:
        return json.dumps([compute_digest(content), motif, target.paths[0].stem]).encode()

    with suppress(OutputError):  # A file without a receipt is merely left alone later.
        write_files({_locate_receipt(path): describe(content) for path, content in files.items()})


def find_stale_parts(target: Destination, written: Collection[Path]) -> Iterator[Path]:
    """Find the tiles and the pens' files that an earlier sheet of this name had."""
    spared = {*target.protected, *map(identify_file, written)}
    for whole in target.paths[:1]:
        for path in sorted(whole.parent.glob(f"{glob.escape(whole.stem)}-*")):
            receipt = None if identify_file(path) in spared else _read_receipt(path)
            is_of_a_format = path.suffix in (".png", *(own.suffix for own in target.paths))
            if receipt and receipt.sheet == whole.stem and is_of_a_format:
                yield path


def move_aside(folder: Path, paths: Iterable[Path]) -> str | None:
    """Move files of this folder into a new one below it. Give a line for the user if any moved."""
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


def _locate_receipt(path: Path) -> Path:
    return cache.find_folder() / "outputs" / compute_digest(os.fsencode(os.path.realpath(path)))


def _read_receipt(path: Path) -> _Receipt | None:
    """Say what a file is a picture of. Give None if it is not known to be plotkit's."""
    with suppress(InputError, OSError, ValueError, TypeError):
        if path.suffix == ".svg" and (own := read_embedded(read_bytes(path), str(path))):
            tile = f"-tile-{own.tile:02}" if own.tile else ""
            ending = tile + (f"-{make_safe_name(str(own.pen))}" if own.pen else "")
            return _Receipt(find_motif(own), path.stem.removesuffix(ending))
        checksum, motif, sheet = json.loads(_locate_receipt(path).read_bytes())
        if checksum == compute_digest(read_bytes(path)):
            return _Receipt(Motif(*motif), sheet)
    return None

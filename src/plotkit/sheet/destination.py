"""What a sheet's files are called, and where they go.

The names are safe on every system and cannot lead out of their folder. A batch resumes by them, so
the rules must not change. That is also why pathvalidate is not used: it spells reserved, long and
dotted names differently.

An output is compared with the inputs by identity and never by name, since most artists' disks
ignore case.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from plotkit.errors import InputError, blame_key
from plotkit.files.inputs import compute_digest
from plotkit.files.names import identify_file
from plotkit.recipe.dotted import find_value, resolve_key
from plotkit.recipe.fields import FIELD, Fields, format_value, normalize_heading
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import Output, find_format
from plotkit.recipe.schema.recipe import Recipe

# Windows takes these names for devices, whatever extension follows.
_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?=\s*(\.|$))")
_LONGEST_BYTES = 120


@dataclass(frozen=True)
class Destination:
    """The files to write for one sheet."""

    #: There is one path for each format, or none for standard output.
    paths: tuple[Path, ...]
    #: The identities of the files that were read, which must not be written over.
    protected: frozenset[object] = frozenset()

    @property
    def formats(self) -> set[str]:
        return {find_format(path) for path in self.paths} or {"svg"}

    def name_tile(self, number: int) -> "Destination":
        named = (path.with_stem(f"{path.stem}-tile-{number:02}") for path in self.paths)
        return replace(self, paths=tuple(named))

    def name_overview(self) -> "Destination":
        """Name the pictures of a whole poster. Machine code for it would run off the bed."""
        shown = (path for path in self.paths if find_format(path) in ("svg", "png"))
        return replace(self, paths=tuple(shown))

    def name_plan(self) -> "Destination":
        """Name the picture that shows how a poster's tiles fit together."""
        named = (path.with_name(f"{path.stem}-plan.png") for path in self.paths[:1])
        return replace(self, paths=tuple(named))

    def list_files(self, split_by: Iterable[str] = ()) -> dict[Path, str | None]:
        """Map each file to the pen that it holds, or to None if it holds the whole sheet."""
        files: dict[Path, str | None] = dict.fromkeys(self.paths)
        taken: dict[str, str] = {}
        for pen in split_by:
            other = taken.setdefault(fold_name(make_safe_name(pen)), pen)
            if other != pen:
                raise InputError(
                    f"the pens {other!r} and {pen!r} have such similar names that they would "
                    "share a file. Rename one."
                )
            plotted = (path for path in self.paths if find_format(path) != "png")
            files |= {path.with_stem(f"{path.stem}-{make_safe_name(pen)}"): pen for path in plotted}
        for path in files:
            if identify_file(path) in self.protected:
                raise InputError(
                    f"this would overwrite the input {path}. Name another file with -o."
                )
        return files


def resolve_destination(
    output: str | None, name: str, settings: Output, inputs: Iterable[Path]
) -> Destination:
    """Work out what `-o` means for one sheet: standard output, a file, or a folder."""
    if output == "-":
        if settings.split:
            raise InputError(
                "-o - prints one file, not one for each pen. Name a file with -o, or use "
                "--no-split."
            )
        if settings.tile:
            raise InputError("-o - prints one file, not tiles. Name a file with -o.")
        return Destination(())
    if output is not None and not leaves_name_open(output):
        try:
            return name_one_file(Path(output), inputs)
        except InputError as error:
            raise InputError(f"{error} For a folder, end it in /.") from None
    paths = (Path(output or "") / f"{name}.{format}" for format in settings.formats)
    return Destination(tuple(paths), frozenset(map(identify_file, inputs)))


def name_one_file(path: Path, inputs: Iterable[Path]) -> Destination:
    """Make the destination for a file that the user named."""
    if "\0" in str(path):
        raise InputError("a file name cannot hold a null character. Remove it.")
    find_format(path)
    return Destination((path,), frozenset(map(identify_file, inputs)))


def leaves_name_open(output: str | None) -> bool:
    """Say whether `-o` is missing or a folder, so that plotkit names the files."""
    if output is None or output == "-":
        return output is None
    path = Path(output)
    return path.is_dir() or output.endswith(("/", "\\")) or not (path.suffix or path.exists())


def name_sheet(recipe: Recipe, raw: RawRecipe) -> str:
    """Name a sheet by `output.name`, or else by its recipe's file and its swept values."""
    stem, edition = raw.stem, replace(raw.edition, words=drop_folders(dict(raw.edition.words)))
    if raw.gang_name:
        return make_safe_name(raw.gang_name)
    if recipe.output.name is not None:
        with raw.blame(), blame_key("output", "name"):
            fields = Fields(recipe, stem, edition)
            return make_safe_name(
                FIELD.sub(lambda x: drop_folders(fields.fill_field(x)), recipe.output.name)
            )
    shown = describe_sheet(raw, recipe)
    named = (x for x in edition.short_keys.items() if x[1] not in edition.in_step)
    parts = [f"{short}-{format_value(shown[key])}" if key in shown else "" for short, key in named]
    if "" in parts:  # A hidden layer's value is left out, so a number must tell the sheets apart.
        parts.insert(0, str(edition.index))
    row = edition.row_name
    # The row may be named after a hidden column. If so, use its number and first shown column.
    if any(key not in shown for key in (*edition.in_step, *edition.words)):
        first = next((format_value(x) for key, x in shown.items() if key in edition.words), "")
        row = "-".join(filter(None, [row.partition("-")[0], first]))
    return make_safe_name("_".join(filter(None, [stem, row, *parts])))


def describe_sheet(raw: RawRecipe, recipe: Recipe) -> dict[str, Any]:
    """Give what a sweep asks of a sheet, by key or column, without folders or hidden layers."""
    edition = raw.edition
    if not edition.swept and not edition.words:
        return {}
    # Only the recipe as it was typed still has each `auto`, and every field in its template.
    asked = raw.validate() if edition.swept or any(x.hidden for x in recipe.layers) else recipe
    hidden = {("layers", index) for index, layer in enumerate(asked.layers) if layer.hidden}

    def is_hidden(key: str) -> bool:
        paths = [path for path, _ in resolve_key(raw.data, key)]
        return all(path[:2] in hidden and path[2:] != ("hidden",) for path in paths)

    def find_fields(is_hidden: bool) -> set[str]:
        texts = (x.text for x in asked.layers if x.text and x.hidden == is_hidden)
        lines = [line for text in texts for line in text.template or ()]
        lines += [] if is_hidden else [asked.output.name or ""]
        return {
            normalize_heading(field.partition(":")[0]) for field in FIELD.findall(" ".join(lines))
        }

    secret = find_fields(True) - find_fields(False)
    values = {str(key): find_value(asked, key) for key in edition.swept if not is_hidden(key)}
    words = {key: x for key, x in edition.words.items() if normalize_heading(key) not in secret}
    return dict(drop_folders(values | words))


def make_safe_name(name: str) -> str:
    """Turn any text into a file name that every system accepts.

    >>> make_safe_name("../a/b: c?"), make_safe_name("CON"), make_safe_name("")
    ('a-b- c', '_CON', 'sheet')
    """
    name = "".join(c if c.isprintable() else "-" for c in unicodedata.normalize("NFC", name))
    name = re.sub(r'[<>:"/\\|?*]+|\.\.+', "-", name).strip(" .-") or "sheet"
    if len(encoded := name.encode()) > _LONGEST_BYTES:
        name = (
            f"{encoded[: _LONGEST_BYTES - 9].decode(errors='ignore')}-{compute_digest(encoded)[:8]}"
        )
    return "_" + name if _DEVICES.match(name) else name


def fold_name(name: str) -> str:
    """Give a form that is equal for any two names that some disk takes for one file."""
    return unicodedata.normalize("NFC", name).casefold()


def drop_folders(value: Any) -> Any:
    """Cut each path that leads out of the recipe's folder down to its file's name.

    >>> drop_folders(["/jobs/Smith/a.jpg", "C:/Smith/b.jpg", "../c.jpg", "photos/d.jpg", "1/2"])
    ['a.jpg', 'b.jpg', 'c.jpg', 'photos/d.jpg', '1/2']
    """
    if isinstance(value, dict):
        return {key: drop_folders(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(drop_folders, value))
    if not isinstance(value, str):
        return value
    path = PureWindowsPath(value.strip(' "'))  # It reads both kinds of slash.
    climbs = path.suffix and {"~", "..", "file:"} & set(path.parts[:-1])
    return path.name if (path.root or climbs) and path.name else value

"""Where a sheet's files go, under names that are safe on every system."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from plotkit.errors import InputError, under
from plotkit.files.inputs import digest
from plotkit.files.names import identity
from plotkit.recipe.dotted import resolve, value_at
from plotkit.recipe.fields import FIELD, Fields, as_text, column_name
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import Output, format_of
from plotkit.recipe.schema.recipe import Recipe

# WAS export.naming:
# File names that are safe on every system and stay in their folder.

_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?=\s*(\.|$))")
_LONGEST_BYTES = 120


def safe(name: str) -> str:
    """
    >>> safe("../a/b: c?"), safe("CON"), safe("")
    ('a-b- c', '_CON', 'sheet')
    """
    name = "".join(c if c.isprintable() else "-" for c in unicodedata.normalize("NFC", name))
    name = re.sub(r'[<>:"/\\|?*]+|\.\.+', "-", name).strip(" .-") or "sheet"
    if len(encoded := name.encode()) > _LONGEST_BYTES:
        name = f"{encoded[: _LONGEST_BYTES - 9].decode(errors='ignore')}-{digest(encoded)[:8]}"
    return "_" + name if _DEVICES.match(name) else name


def same_on_any_system(name: str) -> str:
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


def sheet_name(recipe: Recipe, raw: RawRecipe) -> str:
    """From `output.name`, or else from the recipe's file name and the swept values."""
    stem, edition = raw.stem, replace(raw.edition, words=drop_folders(dict(raw.edition.words)))
    if raw.gang_name:
        return safe(raw.gang_name)
    if recipe.output.name is not None:
        with raw.blame(), under("output", "name"):
            fields = Fields(recipe, stem, edition)
            return safe(FIELD.sub(lambda x: drop_folders(fields.text_of(x)), recipe.output.name))
    shown = describe_sheet(raw, recipe)
    named = (x for x in edition.short_keys.items() if x[1] not in edition.in_step)
    values = (f"{short}-{as_text(shown[key])}" if key in shown else "" for short, key in named)
    parts = [*values]
    if "" in parts:  # Its number tells it apart, in place of what a hidden layer has.
        parts.insert(0, str(edition.index))
    row = edition.row_name
    if any(key not in shown for key in (*edition.in_step, *edition.words)):
        first = next((as_text(x) for key, x in shown.items() if key in edition.words), "")
        row = "-".join(filter(None, [row.partition("-")[0], first]))
    return safe("_".join(filter(None, [stem, row, *parts])))


def describe_sheet(raw: RawRecipe, recipe: Recipe) -> dict[str, Any]:
    """Give what a sweep asks of a sheet, by key or column, without folders or hidden layers."""
    edition = raw.edition
    if not edition.swept and not edition.words:
        return {}
    # Only here is `auto` still itself, and are all fields still in their templates.
    asked = raw.validate() if edition.swept or any(x.hidden for x in recipe.layers) else recipe
    hidden = {("layers", index) for index, layer in enumerate(asked.layers) if layer.hidden}

    def is_hidden(key: str) -> bool:
        paths = [path for path, _ in resolve(raw.data, key)]
        return all(path[:2] in hidden and path[2:] != ("hidden",) for path in paths)

    def find_fields(is_hidden: bool) -> set[str]:
        texts = (x.text for x in asked.layers if x.text and x.hidden == is_hidden)
        lines = [line for text in texts for line in text.template or ()]
        lines += [] if is_hidden else [asked.output.name or ""]
        return {column_name(field.partition(":")[0]) for field in FIELD.findall(" ".join(lines))}

    secret = find_fields(True) - find_fields(False)
    values = {str(key): value_at(asked, key) for key in edition.swept if not is_hidden(key)}
    words = {key: x for key, x in edition.words.items() if column_name(key) not in secret}
    return dict(drop_folders(values | words))


# WAS export.destination:
# Where a sheet's files go.


@dataclass(frozen=True)
class Destination:
    #: A file for each format. None at all means standard output.
    paths: tuple[Path, ...]
    #: The files that were read, each by its identity.
    protected: frozenset[object] = frozenset()

    @property
    def formats(self) -> set[str]:
        return {format_of(path) for path in self.paths} or {"svg"}

    def tile(self, number: int) -> "Destination":
        named = (path.with_stem(f"{path.stem}-tile-{number:02}") for path in self.paths)
        return replace(self, paths=tuple(named))

    def overview(self) -> "Destination":
        """For a poster as a whole. Machine code for that would only run off the bed."""
        shown = (path for path in self.paths if format_of(path) in ("svg", "png"))
        return replace(self, paths=tuple(shown))

    def plan(self) -> "Destination":
        named = (path.with_name(f"{path.stem}-plan.png") for path in self.paths[:1])
        return replace(self, paths=tuple(named))

    def files(self, split_by: Iterable[str] = ()) -> dict[Path, str | None]:
        """Each file, and the pen that it holds, or None for the whole sheet."""
        files: dict[Path, str | None] = dict.fromkeys(self.paths)
        taken: dict[str, str] = {}
        for pen in split_by:
            other = taken.setdefault(same_on_any_system(safe(pen)), pen)
            if other != pen:
                raise InputError(
                    f"the pens {other!r} and {pen!r} have such similar names that they would "
                    "share a file. Rename one."
                )
            plotted = (path for path in self.paths if format_of(path) != "png")
            files |= {path.with_stem(f"{path.stem}-{safe(pen)}"): pen for path in plotted}
        for path in files:
            if identity(path) in self.protected:
                raise InputError(
                    f"this would overwrite the input {path}. Name another file with -o."
                )
        return files


def one_file(path: Path, inputs: Iterable[Path]) -> Destination:
    """A file that the user named."""
    if "\0" in str(path):
        raise InputError("a file name cannot hold a null character. Remove it.")
    format_of(path)
    return Destination((path,), frozenset(map(identity, inputs)))


def leaves_name_open(output: str | None) -> bool:
    """Say whether `-o` is missing or a folder, so that plotkit names the files."""
    if output is None or output == "-":
        return output is None
    path = Path(output)
    return path.is_dir() or output.endswith(("/", "\\")) or not (path.suffix or path.exists())


def destination(
    output: str | None, name: str, settings: Output, inputs: Iterable[Path]
) -> Destination:
    """What `-o` means for one sheet."""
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
            return one_file(Path(output), inputs)
        except InputError as error:
            raise InputError(f"{error} For a folder, end it in /.") from None
    paths = (Path(output or "") / f"{name}.{format}" for format in settings.formats)
    return Destination(tuple(paths), frozenset(map(identity, inputs)))

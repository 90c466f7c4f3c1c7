"""The blanks in a sheet's lettering, such as {Guest}, which a list's columns fill."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from plotkit.errors import InputError, suggest
from plotkit.files.lists.tables import Reading
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.text import Edit
from plotkit.recipe.fields import list_fields, normalize_heading
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.rows import join_lines, judge_list, starts_as_key
from plotkit.recipe.saved_lists import is_name_heading
from plotkit.recipe.schema.values import PATH, SWEEP
from plotkit.recipe.sweep import is_rows, split_sweep

# Other braces, as in { } or {♥}, are meant to be drawn.
_FIELD = r"\{[^\W_][^{}\n]*\}"
_PLAIN_FIELD = r"\{[^{}:]+\}"
# A run of fields with only a space between them, such as {First} {Last}, is one blank.
_RUN = re.compile(rf"\{{\{{|\}}\}}|({_PLAIN_FIELD}(?: {_PLAIN_FIELD})*|\{{[^{{}}]+\}})")
_FIELD_OR_BRACE = re.compile(rf"(\{{\{{|\}}\}}|{_FIELD})|[{{}}]")


@dataclass(frozen=True)
class _Lettering:
    """A layer's words, or the name of the output files, written as a template."""

    #: The path of the key that takes the template.
    path: tuple[str | int, ...]
    words: str
    #: The short names of the keys that the recipe sweeps.
    swept: frozenset[str]
    #: Whether the words are under `lines`, where braces are drawn as typed.
    is_plain: bool = False

    @property
    def is_drawn(self) -> bool:
        return self.path[0] == "layers"


def find_list(raw: RawRecipe) -> tuple[str, Reading] | None:
    """Give the file of a recipe's list, and how it is read."""
    keys, reading = split_sweep(SWEEP.parse(raw.data.get("sweep") or {}))
    given = next((value for key, value in keys.items() if is_rows(key)), None)
    return (PATH.parse(given), reading) if isinstance(given, str) else None


def list_blanks(raw: RawRecipe) -> list[str]:
    """List each blank once, as it is first written. The blank for people's names comes first."""
    blanks: dict[str, str] = {}
    for lettering in _list_lettering(raw):
        for run in filter(None, _RUN.findall(lettering.words)):
            for blank in _split_blanks(run, lettering):
                blanks.setdefault(normalize_heading(blank), blank)
    return sorted(blanks.values(), key=lambda x: not any(map(is_name_heading, list_fields(x))))


def fill_blanks(raw: RawRecipe, columns: Mapping[str, list[str]]) -> Iterator[Edit]:
    """Give the edits that point each blank at its columns, and keep all other words."""
    wanted = {normalize_heading(blank): names for blank, names in columns.items()}
    for lettering in _list_lettering(raw):
        has_blanks, words = _point_blanks(lettering, wanted)
        if words != lettering.words or (has_blanks and lettering.is_plain):
            value = words.split("\n") if "\n" in words else words
            yield Edit(path=list(lettering.path), value=value)


def fill_typed_blanks(source: Source, edits: list[Edit]) -> list[Edit]:
    """Make typed words a template if their blanks can be filled, and else leave them plain."""
    if any(edit.path[0] == "sweep" for edit in edits):  # These bring finished templates.
        return edits
    return [_place_words(source, edit) if _may_have_blanks(edit) else edit for edit in edits]


def _point_blanks(lettering: _Lettering, wanted: Mapping[str, list[str]]) -> tuple[bool, str]:
    """Say whether the words have any blanks, and give them with the wanted columns filled in."""
    found = []

    def point(match: re.Match[str]) -> str:
        run = match[0]
        for blank in _split_blanks(match[1] or "", lettering):
            found.append(blank)
            names = wanted[normalize_heading(blank)]
            if list(map(normalize_heading, names)) != list(
                map(normalize_heading, list_fields(blank))
            ):
                _, colon, padding = blank.removesuffix("}").partition(":")
                run = run.replace(blank, " ".join(f"{{{x}{colon}{padding}}}" for x in names))
        return run

    words = _RUN.sub(point, lettering.words)
    return bool(found), words


def _split_blanks(run: str, lettering: _Lettering) -> list[str]:
    """Split a run of fields into blanks. Leave out the fields that a sheet fills by itself."""

    def hide_own(match: re.Match[str]) -> str:
        (field,) = list_fields(match[0])
        # In the name of an output file, {name} stands for the design's name.
        is_own = _is_own(field) or (normalize_heading(field) == "name" and not lettering.is_drawn)
        return "\0" if is_own or normalize_heading(field) in lettering.swept else match[0]

    parts = re.sub(r"\{[^{}]+\}", hide_own, run).split("\0")
    return [part.strip() for part in parts if part.strip()]


def _is_own(field: str) -> bool:
    """Say whether a sheet can fill this field with no list, as it can {index} or {seed}."""
    return normalize_heading(field) in ("index", "count") or starts_as_key(field)


def _list_lettering(raw: RawRecipe) -> Iterator[_Lettering]:
    swept = _list_short_keys(raw)
    for index, layer in enumerate(raw.data.get("layers", [])):
        text, path = layer.get("text", {}), ("layers", index, "text", "template")
        if "template" in text:
            yield _Lettering(path, join_lines(text["template"]), swept)
        elif "lines" in text:
            yield _Lettering(path, _escape_braces(join_lines(text["lines"])), swept, is_plain=True)
    if name := raw.data.get("output", {}).get("name"):
        yield _Lettering(("output", "name"), str(name), swept)


def _list_short_keys(raw: RawRecipe) -> frozenset[str]:
    """List the short forms of the swept keys, such as {size} for `page.size`."""
    keys = [key.split(".") for key in raw.data.get("sweep") or {} if "." in key]
    return frozenset(normalize_heading(".".join(key[k:])) for key in keys for k in range(len(key)))


def _escape_braces(words: str) -> str:
    """Turn plain words into a template, by doubling each brace that is no part of a field.

    >>> _escape_braces("{Guest} :-}")
    '{Guest} :-}}'
    """
    return _FIELD_OR_BRACE.sub(lambda match: match[1] or 2 * match[0], words)


def _may_have_blanks(edit: Edit) -> bool:
    is_words = edit.path[2:] in (["text", "lines"], ["text", "template"])
    return is_words and "{" in join_lines(edit.value)


def _place_words(source: Source, edit: Edit) -> Edit:
    """Send typed words to `template` or to `lines`. Refuse a column that the list lacks."""
    raw, words = source.read_raw(), join_lines(edit.value)
    template = _escape_braces(words) if edit.path[-1] == "lines" else words
    if not (fields := list_fields(template)):
        return edit
    swept = _list_short_keys(raw)
    asked = [x for x in fields if not _is_own(x) and normalize_heading(x) not in swept]
    columns = _list_columns(raw)
    if asked and columns is None:
        # Without a list, {name} in a template stands for the design's name.
        is_filled = edit.path[-1] == "template" and {*map(normalize_heading, asked)} == {"name"}
        return edit if is_filled else Edit(path=[*edit.path[:-1], "lines"], value=edit.value)
    known = set(map(normalize_heading, columns or ()))
    for field in asked:
        if normalize_heading(field) not in known and not normalize_heading(field).startswith(
            "column "
        ):
            raise InputError(
                f"the list has no column called {field}. {suggest(field, columns or ())} "
                "To draw a brace, type it twice."
            )
    return Edit(path=[*edit.path[:-1], "template"], value=template.split("\n"))


def _list_columns(raw: RawRecipe) -> list[str] | None:
    """List the headings of the recipe's rows of words. Give None if it has no such rows."""
    if saved := find_list(raw):
        file, reading = saved
        return list(judge_list(file, raw, reading).headings.values())
    typed: Any = next((x for key, x in (raw.data.get("sweep") or {}).items() if is_rows(key)), [])
    return [key for row in typed for key in row if not starts_as_key(key)] or None

"""What the preview works on: a folder of designs, and the files that are dropped on the page."""

import json
import os
import posixpath
import threading
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from plotkit.errors import InputError
from plotkit.files.inputs import Inputs, Reader, decode, digest, read_bytes, read_recipe_text
from plotkit.files.names import split_entry
from plotkit.files.writing import write_files
from plotkit.formats.svg.logo.region import read_region
from plotkit.limits import MAX_RECIPE_BYTES
from plotkit.preview.editing.designs import Designs, DesignState, is_named_after
from plotkit.preview.editing.dropping import Added, added
from plotkit.preview.editing.new_layers import kind_of_file
from plotkit.preview.editing.new_sheets import Equipment, find_subject, make_sheet, name_subject
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.store import AddedFiles, find_mentions
from plotkit.preview.editing.text import Edit, edited
from plotkit.preview.editing.variations import Stars
from plotkit.recipe.examples import STARTER, example_inputs, example_path
from plotkit.recipe.loading import load_one, only, parse, raw_recipe_of, write_stored
from plotkit.recipe.schema.section import file_names
from plotkit.recipe.stored import Embedded, read_embedded
from plotkit.recipe.yaml_text import read_documents
from plotkit.sheet.destination import safe


class Studio:
    """It holds no design itself, so any number of tabs can use it, also after a restart."""

    def __init__(self, recipe: Path | None) -> None:
        if recipe and recipe.suffix.lower() == ".svg":
            raise InputError("the preview edits YAML recipes. Name one, or none to start afresh.")
        if recipe:
            read_recipe_text(recipe, MAX_RECIPE_BYTES)
        self.folder = recipe.parent if recipe else Path()
        #: It tells this folder from others that were served at the same address.
        self.folder_key = digest(os.fsencode(self.folder.resolve()))[:16]
        #: The design to open first, if the user named one.
        self.given = recipe.name if recipe else None
        self.designs, self.stars = Designs(self.folder, self.given), Stars(self.folder)
        #: Whoever changes the folder holds this, since a check and its write must go together.
        self.lock = threading.Lock()
        self._added, self._equipment = AddedFiles(self.folder), Equipment(self.folder)
        self._added.release_old(lambda x: self.designs.mentions(x) or self.stars.mentions(x))
        self._inputs: dict[str, list[Path]] = {}

    def example(self, name: str) -> str:
        path = example_path(name)
        text = path.read_text(encoding="utf-8")
        for needed in example_inputs(path):
            text = text.replace(needed.name, self._added.add(needed.name, needed.read_bytes()))
        return text

    def add_file(self, name: str, content: bytes) -> dict[str, object]:
        """Its kind and the name that it is held under; or for a recipe, its text."""
        kind = kind_of_file(name, content)
        if kind == "recipe":
            return {"kind": kind, "text": decode(content, name)}
        if kind == "drawing" and (embedded := read_embedded(content, name)):
            return {"kind": "recipe", **self._recipe_in(embedded, name)}
        held: dict[str, object] = {"kind": kind, "name": self._added.add(safe(name), content)}
        return held | {"logo": read_region(content, name).has_paint} if kind == "drawing" else held

    def add_layer(
        self,
        text: str,
        kind: str,
        file: str | None,
        chosen: str,
        choice: dict[str, Any] | None = None,
        name: str = "",
    ) -> Added:
        """On an empty sheet or the starter, a file starts a design of its own instead."""
        source = self.source(text, file, name=name)
        if file and kind in ("photo", "logo", "list") and _is_untouched(source):
            return self.new_sheet(kind, file, choice)
        result = added(source, kind, file, chosen, choice or {})
        # One person's portrait must not be lost to another's.
        before, after = _find_portrait(source), _find_portrait(source.with_text(result.text))
        if before and after != before:
            return result._replace(name=self.designs.name_new(name_subject("photo", str(after))))
        return result

    def new_sheet(self, kind: str, given: str, choice: dict[str, Any] | None = None) -> Added:
        name = self.designs.name_new(name_subject(kind, given))
        source = self.source("", given, name=name)
        text = make_sheet(
            kind, given, Reader(source.inputs).read, self._equipment.read(), choice or {}
        )
        return Added(text, source.with_text(text).job().recipe.layers[0].name, name=name)

    def source(
        self, text: str, *more: object, name: str = "", seed: int = 0, sheet: int | None = None
    ) -> Source:
        """With the added files that the text, or anything `more`, may name."""
        name, words = name or self.given or "sketch.yaml", f"{text}{more}"
        # A name may be escaped in the text, and an extended recipe may use any.
        is_plain = not any(sign in words.lower() for sign in ("\\", "''", "extends"))
        held = {
            file: self._added.read(file)
            for file in self._added.names()
            if (file in words or not is_plain) and not self._has_its_own(name, file)
        }
        return Source(text, name, Inputs(self.folder, held=held, confined=True), seed, sheet)

    def suggest_name(self, work: DesignState) -> str | None:
        """Until a design is saved or renamed, its name follows its subject."""
        if work.opened is not None or work.named_by == "user":
            return None
        source = self.source(work.text, name=work.name)
        subject = _find_subject(source)
        if not subject or is_named_after(work.name, subject):
            return None
        if work.named_by == "example" and subject == _find_subject(source.with_text(work.origin)):
            return None
        return self.designs.name_new(subject)

    def note_equipment(self, work: DesignState) -> None:
        self._equipment.note(self.source(work.text, name=work.name), work.origin, work.key)

    def save(self, work: DesignState) -> tuple[str, str]:
        """Write a design with its added files, all or none. Returns its name and text as saved."""
        name, source = self.designs.choose_place(work), self.source(work.text, name=work.name)
        self._refuse_if_incomplete(source, work.opened or "")
        text, files = _pin_seed(source, work.seed), {}
        for file in _list_added_in_use(source):
            content, saved_as = source.inputs.held[file], file
            if self._added.is_displaced(file):
                saved_as = self._added.find_name(file, content)
                text = _rename_file(text, file, saved_as)
            files[self.folder / saved_as] = content
        path = self.designs.path(name)
        has_crlf = path.is_file() and b"\r\n" in read_bytes(path)
        # The recipe is moved in last, so that it never names a file that is not there.
        write_files(files | {path: (text.replace("\n", "\r\n") if has_crlf else text).encode()})
        self._added.release(file.name for file in files)
        return name, text

    def watch(self, name: str, inputs: list[Path]) -> None:
        self._inputs[name] = inputs or self._inputs.get(name, [])

    def stamps(self, name: str) -> dict[Path, tuple[int, int]]:
        """This changes whenever the design's file, or one that it uses, does."""
        stamps = {}
        for path in (self.designs.path(name), *self._inputs.get(name, [])[1:]):
            with suppress(OSError):
                stamps[path] = path.stat().st_mtime_ns, path.stat().st_size
        return stamps

    def _refuse_if_incomplete(self, source: Source, saved: str) -> None:
        """A recipe that has lost a file must not replace one that draws."""
        for file in _list_files(source) or ():
            if not (
                file in saved or file in source.inputs.held or source.inputs.path(file).exists()
            ):
                raise InputError(f"{file} is missing. Drop it on the page, and then save.")

    def _has_its_own(self, design: str, file: str) -> bool:
        """Say whether a saved design means the folder's file of this name, not the added one."""
        with suppress(InputError):
            return (self.folder / file).exists() and file in (self.designs.read(design) or "")
        return False

    def _recipe_in(self, embedded: Embedded, name: str) -> dict[str, object]:
        """Give its text, its files that are here with other content, and its withheld G-code."""
        data, changed = json.dumps(embedded.recipe), []
        for path, recorded in embedded.inputs.items():
            is_within = not PurePosixPath(path).is_absolute() and ".." not in path
            holds = is_within and (self.folder / path).is_file()
            local = path if holds else posixpath.basename(path)
            data = data.replace(json.dumps(path)[:-1], json.dumps(local)[:-1])
            with suppress(InputError):
                if digest(Reader(self.source("", local).inputs).read(local)) != recorded:
                    changed.append(local)
        raw = raw_recipe_of(replace(embedded, recipe=json.loads(data)), Path(name))
        return {
            "text": write_stored(raw.choose_again()),
            "changed": changed,
            "code": list(raw.untrusted),
        }


def _is_untouched(source: Source) -> bool:
    try:
        data = source.raw().data if read_documents(source.text, source.name) else {}
    except InputError:
        return False
    return (
        not data.get("layers") or data["layers"] == load_one(example_path(STARTER)).data["layers"]
    )


def _find_subject(source: Source) -> str | None:
    with suppress(InputError):
        return find_subject(source.raw().validate())
    return None


def _find_portrait(source: Source) -> str | None:
    """Give the photo that a design is built on, which is that of its first layer."""
    with suppress(InputError):
        return getattr(source.raw().validate().layers[0].drawn, "image", None)
    return None


def _pin_seed(source: Source, seed: int) -> str:
    """Write the seed that is on show in place of `random`, so that the picture stays."""
    with suppress(InputError):
        if only(parse(source.text, source.name, source.inputs)).wants_seed:
            return edited(source.text, [Edit(path=["seed"], value=seed)], source.name)
    return source.text


def _list_files(source: Source) -> set[str] | None:
    """List the files that the layers name, or give None for a recipe that cannot be read."""
    try:
        recipes = [raw.validate() for raw in parse(source.text, source.name, source.inputs)]
    except InputError:
        return None
    return {posixpath.normpath(split_entry(x)[0]) for recipe in recipes for x in file_names(recipe)}


def _list_added_in_use(source: Source) -> list[str]:
    named = _list_files(source)
    if named is None:  # A recipe that is saved half-typed will still want its photos.
        return [file for file in source.inputs.held if find_mentions(file).search(source.text)]
    swept = str([raw.data.get("sweep") for raw in parse(source.text, source.name, source.inputs)])
    return [file for file in source.inputs.held if file in named or repr(file)[:-1] in swept]


def _rename_file(text: str, old: str, new: str) -> str:
    mention = find_mentions(old)
    while mention.search(text):
        text = mention.sub(lambda match: match[1] + new, text)
    return text

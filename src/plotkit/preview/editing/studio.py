"""What the preview works on: a folder of designs, and the files that are dropped on the page."""

import json
import os
import posixpath
import threading
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath

from plotkit.errors import InputError
from plotkit.files.inputs import Inputs, compute_digest, decode, read_bytes, read_recipe_text
from plotkit.files.names import split_entry
from plotkit.files.writing import write_files
from plotkit.formats.svg.logo.region import read_region
from plotkit.limits import MAX_RECIPE_BYTES
from plotkit.preview.editing.designs import Designs, DesignState, is_named_after
from plotkit.preview.editing.dropping import Added, add_to_sheet, check_addition, identify_file
from plotkit.preview.editing.marks import find_photo
from plotkit.preview.editing.new_sheets import Equipment, find_subject, make_sheet, name_subject
from plotkit.preview.editing.source import Keys, Source
from plotkit.preview.editing.store import AddedFiles, match_mentions
from plotkit.preview.editing.text import Edit, edit_text
from plotkit.preview.editing.variations import Stars
from plotkit.recipe.examples import STARTER, find_example, list_example_inputs
from plotkit.recipe.loading import load_embedded, load_one_recipe, require_one, write_stored_recipe
from plotkit.recipe.schema.section import list_file_names
from plotkit.recipe.stored import Embedded, read_embedded
from plotkit.sheet.destination import make_safe_name


class Studio:
    """A folder of designs.

    The studio holds no open design: each request brings its own text. So any number of tabs can use
    it, even across a restart.
    """

    def __init__(self, recipe: Path | None) -> None:
        if recipe and recipe.suffix.lower() == ".svg":
            raise InputError("the preview edits YAML recipes. Name one, or none to start afresh.")
        if recipe:
            read_recipe_text(recipe, MAX_RECIPE_BYTES)
        self.folder = recipe.parent if recipe else Path()
        #: The page sends this back, so that a tab left over from another folder is refused.
        self.folder_key = compute_digest(os.fsencode(self.folder.resolve()))[:16]
        #: The design to open first, if the user named one.
        self.given = recipe.name if recipe else None
        self.designs, self.stars = Designs(self.folder, self.given), Stars(self.folder)
        #: Hold this to change the folder, so that nothing comes between a check and its write.
        self.lock = threading.Lock()
        self._added, self._equipment = AddedFiles(self.folder), Equipment(self.folder)
        self._added.release_old(lambda x: self.designs.mentions(x) or self.stars.mentions(x))
        self._inputs: dict[str, list[Path]] = {}

    def open_example(self, name: str) -> str:
        """Give an example's text, and add the files that it needs."""
        path = find_example(name)
        text = path.read_text(encoding="utf-8")
        for needed in list_example_inputs(path):
            text = text.replace(needed.name, self._added.add(needed.name, needed.read_bytes()))
        return text

    def add_file(self, name: str, content: bytes) -> dict[str, object]:
        """Keep a dropped file, and give its kind and its name here. For a recipe, give its text."""
        kind = identify_file(name, content)
        if kind == "recipe":
            return {"kind": kind, "text": decode(content, name)}
        if kind == "drawing" and (embedded := read_embedded(content, name)):
            return {"kind": "recipe", **self._extract_recipe(embedded, name)}
        held: dict[str, object] = {
            "kind": kind,
            "name": self._added.add(make_safe_name(name), content),
        }
        return held | {"logo": read_region(content, name).has_paint} if kind == "drawing" else held

    def add_layer(
        self,
        text: str,
        kind: str,
        file: str | None,
        chosen: str,
        choice: Keys | None = None,
        name: str = "",
    ) -> Added:
        """Add a layer or a file to a design. On an empty sheet or the starter, start a new one."""
        source = self.make_source(text, file, name=name)
        if file and kind in ("photo", "logo", "list") and _is_untouched(source):
            return self.start_sheet(kind, file, choice)
        result = add_to_sheet(source, kind, file, chosen, choice or {})
        # A new portrait starts a new design, so that saving it does not replace the old one.
        before, after = _find_portrait(source), _find_portrait(source.with_text(result.text))
        if before and after != before:
            return result._replace(name=self.designs.name_new(name_subject("photo", str(after))))
        return result

    def start_sheet(self, kind: str, given: str, choice: Keys | None = None) -> Added:
        name = self.designs.name_new(name_subject(kind, given))
        source = self.make_source("", given, name=name)
        text = make_sheet(kind, given, source.read_file, self._equipment.read(), choice or {})
        source = source.with_text(text)
        check_addition(source, given if kind == "photo" else None)
        return Added(text, source.read_recipe().layers[0].name, name=name)

    def make_source(
        self, text: str, *more: object, name: str = "", seed: int = 0, sheet: int | None = None
    ) -> Source:
        """Bundle a text with the added files that it may name, or that anything in `more` may."""
        name, words = name or self.given or "sketch.yaml", f"{text}{more}"
        # Load every added file if a name may be escaped, or may come from an extended recipe.
        is_plain = not any(sign in words.lower() for sign in ("\\", "''", "extends"))
        held = {
            file: self._added.read(file)
            for file in self._added.list_names()
            if (file in words or not is_plain) and not self._uses_own_file(name, file)
        }
        return Source(text, name, Inputs(self.folder, held=held, confined=True), seed, sheet)

    def suggest_name(self, work: DesignState) -> str | None:
        """Give a new name if the design's subject has changed, until it is saved or renamed."""
        if work.opened is not None or work.named_by == "user":
            return None
        source = self.make_source(work.text, name=work.name)
        subject = _find_subject(source)
        if not subject or is_named_after(work.name, subject):
            return None
        if work.named_by == "example" and subject == _find_subject(source.with_text(work.origin)):
            return None
        return self.designs.name_new(subject)

    def note_equipment(self, work: DesignState) -> None:
        self._equipment.note(self.make_source(work.text, name=work.name), work.origin, work.key)

    def save(self, work: DesignState) -> tuple[str, str]:
        """Write a design with its added files, all or none. Give its name and text as saved."""
        name, source = self.designs.choose_place(work), self.make_source(work.text, name=work.name)
        self._refuse_if_incomplete(source, work.opened or "")
        text, files = _write_seed(source, work.seed), {}
        for file in _list_added_in_use(source):
            content, saved_as = source.inputs.held[file], file
            if self._added.is_displaced(file):
                saved_as = self._added.find_name(file, content)
                text = _rename_file(text, file, saved_as)
            files[self.folder / saved_as] = content
        path = self.designs.locate(name)
        has_crlf = path.is_file() and b"\r\n" in read_bytes(path)
        # The recipe is moved in last, so that it never names a file that is not there.
        write_files(files | {path: (text.replace("\n", "\r\n") if has_crlf else text).encode()})
        self._added.release(file.name for file in files)
        return name, text

    def watch_inputs(self, name: str, inputs: list[Path]) -> None:
        """Note the files that a design's last draft read. A draft that failed gives none."""
        self._inputs[name] = inputs or self._inputs.get(name, [])

    def read_stamps(self, name: str) -> dict[Path, tuple[int, int]]:
        """Give the time and size of the design's file, and of each file that it uses."""
        stamps = {}
        for path in (self.designs.locate(name), *self._inputs.get(name, [])[1:]):
            with suppress(OSError):
                stamps[path] = path.stat().st_mtime_ns, path.stat().st_size
        return stamps

    def _refuse_if_incomplete(self, source: Source, saved: str) -> None:
        """Refuse to save a recipe that names a new file which is missing."""
        for file in _list_files(source) or ():
            if not (
                file in saved
                or file in source.inputs.held
                or source.inputs.find_path(file).exists()
            ):
                raise InputError(f"{file} is missing. Drop it on the page, and then save.")

    def _uses_own_file(self, design: str, file: str) -> bool:
        """Say whether a saved design means the folder's file of this name, not the added one."""
        with suppress(InputError):
            return (self.folder / file).exists() and file in (self.designs.read(design) or "")
        return False

    def _extract_recipe(self, embedded: Embedded, name: str) -> dict[str, object]:
        """Give an SVG's recipe, its inputs that differ here, and the keys of withheld G-code."""
        data, changed = json.dumps(embedded.recipe), []
        for path, recorded in embedded.inputs.items():
            is_within = not PurePosixPath(path).is_absolute() and ".." not in path
            holds = is_within and (self.folder / path).is_file()
            local = path if holds else posixpath.basename(path)
            data = data.replace(json.dumps(path)[:-1], json.dumps(local)[:-1])
            with suppress(InputError):
                if compute_digest(self.make_source("", local).read_file(local)) != recorded:
                    changed.append(local)
        raw = load_embedded(replace(embedded, recipe=json.loads(data)), Path(name))
        return {
            "text": write_stored_recipe(raw.restore_auto()),
            "changed": changed,
            "code": list(raw.untrusted),
        }


def _is_untouched(source: Source) -> bool:
    """Say whether the sheet has no layers, or only those of the starter."""
    try:
        layers = source.read_keys().get("layers")
    except InputError:
        return False
    return not layers or layers == load_one_recipe(find_example(STARTER)).data["layers"]


def _find_subject(source: Source) -> str | None:
    with suppress(InputError):
        return find_subject(source.read_recipe())
    return None


def _find_portrait(source: Source) -> str | None:
    """Give the photo that a design is built on, which is that of its first layer."""
    with suppress(InputError):
        return find_photo(source.read_recipe().layers[0])
    return None


def _write_seed(source: Source, seed: int) -> str:
    """Write the seed that is on show in place of `random`, so that the picture stays."""
    with suppress(InputError):
        if require_one(source.parse()).wants_seed:
            return edit_text(source, [Edit(path=["seed"], value=seed)]).text
    return source.text


def _list_files(source: Source) -> set[str] | None:
    """List the files that the layers name, or give None for a recipe that cannot be read."""
    try:
        recipes = [raw.validate() for raw in source.parse()]
    except InputError:
        return None
    return {
        posixpath.normpath(split_entry(x)[0]) for recipe in recipes for x in list_file_names(recipe)
    }


def _list_added_in_use(source: Source) -> list[str]:
    named = _list_files(source)
    if named is None:  # A recipe that is saved half-typed will still want its photos.
        return [file for file in source.inputs.held if match_mentions(file).search(source.text)]
    swept = str([raw.data.get("sweep") for raw in source.parse()])
    return [file for file in source.inputs.held if file in named or repr(file)[:-1] in swept]


def _rename_file(text: str, old: str, new: str) -> str:
    mention = match_mentions(old)
    while mention.search(text):
        text = mention.sub(lambda match: match[1] + new, text)
    return text

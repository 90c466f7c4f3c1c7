"""What the preview works on: one recipe file, its folder, and files dropped on the page."""

import json
import os
import posixpath
import re
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path, PurePosixPath

from plotkit.editing.dropping import Added, added, started
from plotkit.editing.new_layers import kind_of_file
from plotkit.editing.source import Source
from plotkit.errors import InputError
from plotkit.export.naming import safe, same_on_any_system
from plotkit.files.atomic import write_files
from plotkit.files.inputs import Inputs, Reader, decode, digest, read_bytes, read_recipe_text
from plotkit.formats.svg.region import read_region
from plotkit.limits import MAX_RECIPE_BYTES
from plotkit.recipe.embedded import Embedded, read_embedded
from plotkit.recipe.examples import STARTER, example_inputs, example_path
from plotkit.recipe.loading import parse, raw_recipe_of, write_stored
from plotkit.recipe.raw import random_seed
from plotkit.recipe.schema.section import file_names

_MOST_HELD_BYTES = 500_000_000


class Studio:
    def __init__(self, recipe: Path | None) -> None:
        self._held: dict[str, bytes] = {}
        self._folder = recipe.parent if recipe else Path()
        self.path = recipe or self._folder / self._unused("sketch.yaml")
        if recipe and recipe.suffix.lower() == ".svg":
            raise InputError("the preview edits YAML recipes. Name one, or none to start afresh.")
        if recipe:
            read_recipe_text(recipe, MAX_RECIPE_BYTES)
        self._seed = random_seed()
        self._inputs: list[Path] = []

    def read(self) -> str:
        return (
            read_recipe_text(self.path, MAX_RECIPE_BYTES)
            if self.path.exists()
            else self.example(STARTER)
        )

    def example(self, name: str) -> str:
        path = example_path(name)
        text = path.read_text(encoding="utf-8")
        for needed in example_inputs(path):
            text = text.replace(needed.name, self._hold(needed.name, needed.read_bytes()))
        return text

    def add_file(self, name: str, content: bytes) -> dict[str, object]:
        """Its kind and the name that it is held under; or for a recipe, its text."""
        kind = kind_of_file(name, content)
        if kind == "recipe":
            return {"kind": kind, "text": decode(content, name)}
        if kind == "drawing" and (embedded := read_embedded(content, name)):
            return {"kind": "recipe", **self._recipe_in(embedded, name)}
        held: dict[str, object] = {"kind": kind, "name": self._hold(safe(name), content)}
        return held | {"logo": read_region(content, name).has_paint} if kind == "drawing" else held

    def add_layer(self, text: str, kind: str, file: str | None, chosen: str) -> Added:
        return added(self.source(text, file), kind, file, chosen)

    def new_sheet(self, kind: str, given: str) -> Added:
        return started(self.source("", given), kind, given)

    def source(self, text: str, *more: object, sheet: int | None = None) -> Source:
        """With the held files that the text, or anything `more`, may name."""
        words = f"{text}{more}"
        # A name may be escaped in the text, and an extended recipe may use any.
        is_plain = not re.search(r"(?i)\\|''|extends", words)
        held = {name: x for name, x in self._held.items() if name in words or not is_plain}
        return Source(text, self.path.name, replace(self._readable(), held=held), self._seed, sheet)

    def watch(self, inputs: list[Path]) -> None:
        self._inputs = inputs or self._inputs

    def save(self, text: str) -> None:
        """Write the text as it stands, with the line ends that the file had, and its files."""
        if self.path.is_file() and b"\r\n" in read_bytes(self.path):
            text = text.replace("\n", "\r\n")
        files = {self._folder / name: self._held[name] for name in self._held_in_use(text)}
        files = {path: data for path, data in files.items() if not os.path.lexists(path)}
        write_files(files | {self.path: text.encode()})
        for path in files:
            del self._held[path.name]

    def stamps(self) -> dict[Path, tuple[int, int]]:
        """Changes whenever the recipe's file, or one that it uses, does."""
        stamps = {}
        for path in (self.path, *self._inputs[1:]):
            with suppress(OSError):
                stamps[path] = path.stat().st_mtime_ns, path.stat().st_size
        return stamps

    def _readable(self) -> Inputs:
        return Inputs(self._folder, held=self._held, confined=True)

    def _held_in_use(self, text: str) -> list[str]:
        try:
            recipes = [raw.validate() for raw in parse(text, self.path.name, self._readable())]
        except InputError:
            # A recipe that is saved half-typed will still want its photos once it is corrected.
            return [name for name in self._held if _mentions(text, name)]
        named = [name for recipe in recipes for name in file_names(recipe)]
        # A Fractint file is named as FILE:NAME.
        used = {posixpath.normpath(name.partition(":")[0]) for name in named}
        swept = str([recipe.sweep for recipe in recipes])
        return [name for name in self._held if name in used or repr(name) in swept]

    def _recipe_in(self, embedded: Embedded, name: str) -> dict[str, object]:
        """Give its text, its files that are here with other content, and its withheld G-code."""
        data, changed = json.dumps(embedded.recipe), []
        for path, recorded in embedded.inputs.items():
            is_within = not PurePosixPath(path).is_absolute() and ".." not in path
            holds = is_within and (self._folder / path).is_file()
            local = path if holds else posixpath.basename(path)
            data = data.replace(json.dumps(path)[:-1], json.dumps(local)[:-1])
            with suppress(InputError):
                if digest(Reader(self._readable()).read(local)) != recorded:
                    changed.append(local)
        raw = raw_recipe_of(replace(embedded, recipe=json.loads(data)), Path(name))
        return {"text": write_stored(raw), "changed": changed, "code": list(raw.untrusted)}

    def _hold(self, name: str, content: bytes) -> str:
        name = self._unused(name, content)
        if not (self._folder / name).exists():
            if sum(map(len, self._held.values())) + len(content) > _MOST_HELD_BYTES:
                raise InputError("too many files are unsaved. Save, and start the preview again.")
            self._held[name] = content
        return name

    def _unused(self, name: str, content: bytes | None = None) -> str:
        """This name, or a numbered one, that no file with other content has."""

        def free(name: str) -> bool:
            path = self._folder / name
            if path.is_symlink() or path.is_dir():
                return False
            # On most disks, a held name that differs only in case would be saved over this one.
            if same_on_any_system(name) in map(same_on_any_system, self._held.keys() - {name}):
                return False
            return (read_bytes(path) if path.exists() else self._held.get(name, content)) == content

        numbered = (f"{Path(name).stem}-{n}{Path(name).suffix}" for n in count(2))
        return name if free(name) else next(filter(free, numbered))


def _mentions(text: str, name: str) -> bool:
    """Whether a text that may not be YAML has this name as a value, outside its comments."""
    before_any_comment = r"^(?!#)(?:(?!\s#).)*"
    start_of_value = r"""[:,\[]\s*["']?(?:\./)?"""
    end_of_value = r"""(?=["':,\]}]|\s+#|\s*$)"""
    pattern = before_any_comment + start_of_value + re.escape(name) + end_of_value
    return re.search(pattern, text, re.MULTILINE) is not None

"""The designs in a folder: saved recipes, the unsaved work on them, and those that were removed.

A design goes by the name of its recipe's file, and a new one has that name before it is saved.

Each visit of the page keeps its work under a key of its own: at once in the browser, and then in
`.plotkit`. So two tabs never write the same record, and a restart forgets nothing. A save replaces
a file only if that is still as the tab opened it.
"""

import re
import secrets
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from plotkit.errors import InputError, OutputError
from plotkit.files.inputs import Inputs, read_bytes, read_recipe_text
from plotkit.files.names import identify_file
from plotkit.files.writing import write_files
from plotkit.limits import MAX_RECIPE_BYTES
from plotkit.preview.editing.store import Shelf, find_free_name, match_mentions
from plotkit.sheet.destination import fold_name, make_safe_name

_SUFFIXES = (".yaml", ".yml")
_HAS_LAYERS = re.compile(r"(?i)\b(layers|extends)\W?\s*:")


class DesignState(BaseModel):
    """The state of a design in one tab."""

    key: str
    name: str
    text: str
    #: The controls' edits that have not reached the text yet.
    edits: list[dict[str, Any]] = []
    #: The file's text when it was opened or last saved. A new design has none.
    opened: str | None = None
    #: The text that plotkit started the design with. Whatever differs is the user's own choice.
    origin: str = ""
    #: The number that `seed: random` stands for.
    seed: int = 0
    #: What a new design is named after: its subject, an example or the user's own word.
    named_by: Literal["subject", "example", "user"] = "user"
    #: When it last changed, in seconds since 1970.
    time: float = 0


class Designs:
    def __init__(self, folder: Path, given: str | None) -> None:
        """`given` is the recipe that the user started the preview on, whatever its name."""
        self._folder, self._given = folder, given
        self._work, self._removed = Shelf(folder, "work"), Shelf(folder, "removed")

    def locate(self, name: str) -> Path:
        """Give the path of a design's file. Refuse anything but a recipe in this folder."""
        if name == self._given:
            return self._folder / name
        if Path(name).name != name or not name.lower().endswith(_SUFFIXES) or "\0" in name:
            raise InputError(f"{name} is not a recipe in this folder. Reload the page.")
        return Inputs(self._folder, confined=True).find_path(name)

    def read(self, name: str) -> str | None:
        path = self.locate(name)
        return read_recipe_text(path, MAX_RECIPE_BYTES) if path.exists() else None

    def list_saved(self) -> list[dict[str, Any]]:
        """List the folder's recipes, newest first."""
        saved = [
            {"name": name, "text": text, "time": (self._folder / name).stat().st_mtime}
            for name, text in self._read_all().items()
            if _HAS_LAYERS.search(text) or name == self._given
        ]
        return _sort_newest_first(saved)

    def list_unsaved(self) -> list[dict[str, Any]]:
        """List the work that differs from its file. Two tabs with the same work count once."""
        saved = self._read_all()
        distinct: dict[str, dict[str, Any]] = {}
        for work in _sort_newest_first([work for _, work in self._work.list_records()]):
            if work["edits"] or work["text"] != saved.get(work["name"]):
                distinct.setdefault(_summarize_work(work), work)
        return list(distinct.values())

    def list_removed(self) -> list[dict[str, Any]]:
        return _sort_newest_first(
            [
                {"key": key, "name": x["name"], "time": x["time"]}
                for key, x in self._removed.list_records()
            ]
        )

    def mentions(self, file: str) -> bool:
        """Say whether unsaved or removed work may need this file."""
        return any(file in str(record) for record in self._list_records())

    def name_new(self, subject: str) -> str:
        """Name a new design after its subject. Avoid the names of all others, even removed ones."""
        taken = {fold_name(record["name"]) for record in self._list_records()}
        return find_free_name(
            _make_file_name(subject),
            lambda x: fold_name(x) not in taken and self.is_free(x),
        )

    def is_free(self, name: str) -> bool:
        return fold_name(name) not in map(fold_name, self._list_names())

    def find_work(self, key: str) -> dict[str, Any] | None:
        return self._work.read(key)

    def keep(self, work: DesignState) -> None:
        """Record a tab's work, unless a newer state is there: requests can overtake each other."""
        self.locate(work.name)  # This refuses a name outside the folder.
        if work.time >= (self._work.read(work.key) or {}).get("time", 0):
            self._work.write(work.key, work.model_dump())

    def forget(self, key: str, until: float) -> None:
        """Drop a record that was saved or taken over, unless it changed after the time `until`."""
        if (self._work.read(key) or {}).get("time", 0) <= until:
            self._work.delete(key)

    def choose_place(self, work: DesignState) -> str:
        """Give the name to save under. It is a new one if the file changed after it was opened."""
        with suppress(InputError):
            if self.read(work.name) in (work.opened, work.text, None):
                return work.name
        return self.name_new(Path(work.name).stem)

    def rename(self, name: str, wanted: str, key: str | None) -> str:
        """Rename a saved design and all work on it. With a `key`, rename one that is not saved."""
        new = _make_file_name(wanted, Path(name).suffix)
        is_twin = self.locate(new).exists() and identify_file(self.locate(new)) != identify_file(
            self.locate(name)
        )
        is_respelt = key is None and fold_name(new) == fold_name(name)
        if is_twin or not (self.is_free(new) or is_respelt):
            raise InputError(f"there is a design {Path(new).stem!r} already. Choose another name.")
        if key is None:
            self._refuse_if_extended(name)
            _move_file(self.locate(name), self.locate(new))
        for own, work in self._work.list_records():
            if own == key or (key is None and work["name"] == name and work["opened"] is not None):
                self._work.write(own, work | {"name": new, "named_by": "user"})
        return new

    def copy(self, name: str) -> str:
        new = self.name_new(f"{Path(name).stem} copy")
        write_files({self.locate(new): read_bytes(self.locate(name))})
        return new

    def remove(self, name: str) -> None:
        """Move a saved design into `.plotkit`, from where it can be put back."""
        self._refuse_if_extended(name)
        key = secrets.token_hex(8)
        self._removed.write(key, {"name": name, "time": time.time(), "text": self.read(name)})
        _move_file(self.locate(name), self._removed.locate(f"{key}.yaml"))

    def discard(self, key: str) -> None:
        """Remove unsaved work, along with any other tab's record of the same work."""
        if work := self._work.read(key):
            record = {"name": work["name"], "time": time.time(), "work": work}
            self._removed.write(secrets.token_hex(8), record)
            for own, other in self._work.list_records():
                if _summarize_work(other) == _summarize_work(work):
                    self._work.delete(own)

    def put_back(self, key: str) -> None:
        if not (record := self._removed.read(key)):
            return
        if "work" in record:
            self._work.write(key, record["work"] | {"key": key})
        else:
            name = find_free_name(record["name"], self.is_free)
            _move_file(self._removed.locate(f"{key}.yaml"), self.locate(name))
        self._removed.delete(key)

    def _list_records(self) -> list[dict[str, Any]]:
        return [
            record for shelf in (self._work, self._removed) for _, record in shelf.list_records()
        ]

    def _list_names(self) -> list[str]:
        return [path.name for path in self._folder.iterdir()]

    def _read_all(self) -> dict[str, str]:
        texts = {}
        for name in self._list_names():
            with suppress(
                InputError
            ):  # Skip other files, and recipes that the preview may not read.
                if not name.startswith(".") and (text := self.read(name)) is not None:
                    texts[name] = text
        return texts

    def _refuse_if_extended(self, name: str) -> None:
        for other, text in self._read_all().items():
            if "extends" in text.lower() and match_mentions(name).search(text):
                raise InputError(f"{other} builds on {name}. Change its `extends` first.")


def is_named_after(name: str, subject: str) -> bool:
    """Say whether a design has the name that `name_new` would give to this subject.

    >>> is_named_after("cat-2.yaml", "cat"), is_named_after("cats.yaml", "cat")
    (True, False)
    """
    return (
        re.fullmatch(rf"{re.escape(make_safe_name(subject))}(-\d+)?", Path(name).stem) is not None
    )


def _make_file_name(subject: str, suffix: str = ".yaml") -> str:
    return make_safe_name(re.sub(r"(?i)\.ya?ml$", "", subject.strip())) + suffix


def _summarize_work(work: dict[str, Any]) -> str:
    """Give a text that is the same for two records of the same work."""
    return repr([work["name"], work["text"], work["edits"]])


def _sort_newest_first(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return sorted(records, key=lambda record: -record["time"])


def _move_file(old: Path, new: Path) -> None:
    try:
        old.rename(new)
    except OSError as error:
        raise OutputError(
            f"cannot move {old.name}: {error.strerror}. Close it in any other program, and try "
            "again."
        ) from None

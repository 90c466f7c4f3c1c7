"""The designs in a folder: saved recipes, the unsaved work on them, and those that were removed.

A design goes by the name of its recipe's file, which a new one has before it is saved. Each visit
of the page keeps its work under a key of its own, so no two tabs ever write the same record.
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
from plotkit.files.names import identity
from plotkit.files.writing import write_files
from plotkit.limits import MAX_RECIPE_BYTES
from plotkit.preview.editing.store import Shelf, find_mentions, number_until
from plotkit.sheet.destination import safe, same_on_any_system

_SUFFIXES = (".yaml", ".yml")
_DRAWS = re.compile(r"(?i)\b(layers|extends)\W?\s*:")


class DesignState(BaseModel):
    """The state of a design in one tab."""

    key: str
    name: str
    text: str
    #: The controls' edits that have not reached the text yet.
    edits: list[dict[str, Any]] = []
    #: The file's text when it was opened or last saved. A new design has none.
    opened: str | None = None
    #: The text that plotkit started it with. What differs from this is the user's own choice.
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

    def path(self, name: str) -> Path:
        if name == self._given:
            return self._folder / name
        if Path(name).name != name or not name.lower().endswith(_SUFFIXES) or "\0" in name:
            raise InputError(f"{name} is not a recipe in this folder. Reload the page.")
        return Inputs(self._folder, confined=True).path(name)

    def read(self, name: str) -> str | None:
        path = self.path(name)
        return read_recipe_text(path, MAX_RECIPE_BYTES) if path.exists() else None

    def list_saved(self) -> list[dict[str, Any]]:
        """List them with the newest first."""
        saved = [
            {"name": name, "text": text, "time": (self._folder / name).stat().st_mtime}
            for name, text in self._read_all().items()
            if _DRAWS.search(text) or name == self._given
        ]
        return _newest_first(saved)

    def list_unsaved(self) -> list[dict[str, Any]]:
        """Two tabs that show the same are listed once."""
        saved = self._read_all()
        distinct: dict[str, dict[str, Any]] = {}
        for work in _newest_first([work for _, work in self._work.items()]):
            if work["edits"] or work["text"] != saved.get(work["name"]):
                distinct.setdefault(_essence(work), work)
        return list(distinct.values())

    def list_removed(self) -> list[dict[str, Any]]:
        return _newest_first(
            [{"key": key, "name": x["name"], "time": x["time"]} for key, x in self._removed.items()]
        )

    def mentions(self, file: str) -> bool:
        """Say whether unsaved or removed work may need this file."""
        return any(file in str(record) for record in self._list_records())

    def name_new(self, subject: str) -> str:
        """Name a design after its subject, apart from all others, even removed ones."""
        taken = {same_on_any_system(record["name"]) for record in self._list_records()}
        return number_until(
            _file_name(subject), lambda x: same_on_any_system(x) not in taken and self.is_free(x)
        )

    def is_free(self, name: str) -> bool:
        return same_on_any_system(name) not in map(same_on_any_system, self._list_names())

    def find_work(self, key: str) -> dict[str, Any] | None:
        return self._work.read(key)

    def keep(self, work: DesignState) -> None:
        """Requests can overtake each other, so an older state never replaces a newer one."""
        self.path(work.name)
        if work.time >= (self._work.read(work.key) or {}).get("time", 0):
            self._work.write(work.key, work.model_dump())

    def forget(self, key: str, until: float) -> None:
        """Drop a record that is saved or taken over, unless it has changed after that time."""
        if (self._work.read(key) or {}).get("time", 0) <= until:
            self._work.delete(key)

    def choose_place(self, work: DesignState) -> str:
        """Give the design's own name, or a new one if that file is not the one that was opened."""
        with suppress(InputError):
            if self.read(work.name) in (work.opened, work.text, None):
                return work.name
        return self.name_new(Path(work.name).stem)

    def rename(self, name: str, wanted: str, key: str | None) -> str:
        """Rename a saved design with all work on it, or with a `key`, one that was never saved."""
        new = _file_name(wanted, Path(name).suffix)
        is_twin = self.path(new).exists() and identity(self.path(new)) != identity(self.path(name))
        is_respelt = key is None and same_on_any_system(new) == same_on_any_system(name)
        if is_twin or not (self.is_free(new) or is_respelt):
            raise InputError(f"there is a design {Path(new).stem!r} already. Choose another name.")
        if key is None:
            self._refuse_if_extended(name)
            _move(self.path(name), self.path(new))
        for own, work in self._work.items():
            if own == key or (key is None and work["name"] == name and work["opened"] is not None):
                self._work.write(own, work | {"name": new, "named_by": "user"})
        return new

    def copy(self, name: str) -> str:
        new = self.name_new(f"{Path(name).stem} copy")
        write_files({self.path(new): read_bytes(self.path(name))})
        return new

    def remove(self, name: str) -> None:
        self._refuse_if_extended(name)
        key = secrets.token_hex(8)
        self._removed.write(key, {"name": name, "time": time.time(), "text": self.read(name)})
        _move(self.path(name), self._removed.path(f"{key}.yaml"))

    def discard(self, key: str) -> None:
        """Remove unsaved work, and any other tab's record of just the same."""
        if work := self._work.read(key):
            record = {"name": work["name"], "time": time.time(), "work": work}
            self._removed.write(secrets.token_hex(8), record)
            for own, other in self._work.items():
                if _essence(other) == _essence(work):
                    self._work.delete(own)

    def put_back(self, key: str) -> None:
        if not (record := self._removed.read(key)):
            return
        if "work" in record:
            self._work.write(key, record["work"] | {"key": key})
        else:
            name = number_until(record["name"], self.is_free)
            _move(self._removed.path(f"{key}.yaml"), self.path(name))
        self._removed.delete(key)

    def _list_records(self) -> list[dict[str, Any]]:
        return [record for shelf in (self._work, self._removed) for _, record in shelf.items()]

    def _list_names(self) -> list[str]:
        return [path.name for path in self._folder.iterdir()]

    def _read_all(self) -> dict[str, str]:
        texts = {}
        for name in self._list_names():
            with suppress(InputError):  # It is no recipe, or not one that the preview may read.
                if not name.startswith(".") and (text := self.read(name)) is not None:
                    texts[name] = text
        return texts

    def _refuse_if_extended(self, name: str) -> None:
        for other, text in self._read_all().items():
            if "extends" in text.lower() and find_mentions(name).search(text):
                raise InputError(f"{other} builds on {name}. Change its `extends` first.")


def is_named_after(name: str, subject: str) -> bool:
    """
    >>> is_named_after("cat-2.yaml", "cat"), is_named_after("cats.yaml", "cat")
    (True, False)
    """
    return re.fullmatch(rf"{re.escape(safe(subject))}(-\d+)?", Path(name).stem) is not None


def _file_name(subject: str, suffix: str = ".yaml") -> str:
    return safe(re.sub(r"(?i)\.ya?ml$", "", subject.strip())) + suffix


def _essence(work: dict[str, Any]) -> str:
    return repr([work["name"], work["text"], work["edits"]])


def _newest_first(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return sorted(records, key=lambda record: -record["time"])


def _move(old: Path, new: Path) -> None:
    try:
        old.rename(new)
    except OSError as error:
        raise OutputError(
            f"cannot move {old.name}: {error.strerror}. Close it in any other program, and try "
            "again."
        ) from None

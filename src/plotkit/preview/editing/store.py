"""The preview's own folder, `.plotkit`, which holds whatever is not yet in a saved recipe."""

import json
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import Any

from plotkit.errors import InputError
from plotkit.files.inputs import Inputs, read_bytes
from plotkit.files.writing import write_files
from plotkit.sheet.destination import fold_name
from plotkit.sheet.earlier_files import OWN_FOLDER

NOT_UNDERSTOOD = "the request is not understood. Reload the page."
# An undo can bring back a file that no text names any more, so such a file is kept for a while.
_SECONDS_KEPT = 30 * 24 * 3600


class Shelf:
    """A subfolder for records of one kind. Each is a JSON file, written whole or not at all."""

    def __init__(self, folder: Path, kind: str) -> None:
        self._inputs, self._kind = Inputs(folder, confined=True), kind

    def locate(self, name: str = "") -> Path:
        """Give the path of a file on the shelf. Refuse a link that leaves the designs' folder."""
        return self._inputs.find_path(f"{OWN_FOLDER}/{self._kind}/{name}")

    def read(self, key: str) -> dict[str, Any] | None:
        with suppress(OSError, ValueError, TypeError, InputError):
            return dict(json.loads(self._locate_record(key).read_bytes()))
        return None

    def write(self, key: str, record: dict[str, Any]) -> None:
        write_files({self._locate_record(key): json.dumps(record).encode()})

    def delete(self, key: str) -> None:
        with suppress(OSError):
            self._locate_record(key).unlink()

    def list_records(self) -> Iterator[tuple[str, dict[str, Any]]]:
        for path in sorted(self.locate().glob("*.json")):
            if record := self.read(path.stem):
                yield path.stem, record

    def _locate_record(self, key: str) -> Path:
        if not re.fullmatch(r"[\w-]{1,64}", key, re.ASCII):
            raise InputError(NOT_UNDERSTOOD)
        return self.locate(f"{key}.json")


class AddedFiles:
    """The files that were dropped on the page. They wait here until a saved design needs them."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._shelf = folder, Shelf(folder, "files")

    def list_names(self) -> list[str]:
        return [x.name for x in self._shelf.locate().glob("[!.]*") if not x.is_symlink()]

    def read(self, name: str) -> bytes:
        return read_bytes(self._shelf.locate(name))

    def add(self, name: str, content: bytes) -> str:
        """Keep a file, and return the name by which a recipe can use it."""
        name = self.find_name(name, content)
        if not (self._folder / name).exists():
            write_files({self._shelf.locate(name): content})
        return name

    def find_name(self, name: str, content: bytes) -> str:
        """Give this name, or a numbered one, that no file with other content has."""
        waiting = {fold_name(other): other for other in self.list_names()}

        def is_free(name: str) -> bool:
            # On most disks, a name that differs only in case would be saved over this one.
            if waiting.get(fold_name(name), name) != name:
                return False
            places = filter(os.path.lexists, (self._folder / name, self._shelf.locate(name)))
            return all(_has_content(place, content) for place in places)

        return find_free_name(name, is_free)

    def is_displaced(self, name: str) -> bool:
        """Say whether another file has since taken this one's name in the designs' folder."""
        path = self._folder / name
        return os.path.lexists(path) and not _has_content(path, self.read(name))

    def release(self, names: Iterable[str]) -> None:
        """Delete these files from the shelf."""
        for name in names:
            with suppress(OSError):
                self._shelf.locate(name).unlink()

    def release_old(self, is_needed: Callable[[str], bool]) -> None:
        since = time.time() - _SECONDS_KEPT
        old = (
            name for name in self.list_names() if self._shelf.locate(name).stat().st_mtime < since
        )
        self.release([name for name in old if not is_needed(name)])


def find_free_name(name: str, is_free: Callable[[str], bool]) -> str:
    """Give this name if it is free, or else the first free one with a number.

    >>> find_free_name("cat.jpg", lambda name: name not in ("cat.jpg", "cat-2.jpg"))
    'cat-3.jpg'
    """
    path = Path(name)
    numbered = (f"{path.stem}-{number}{path.suffix}" for number in count(2))
    return next(filter(is_free, chain([name], numbered)))


def match_mentions(name: str) -> re.Pattern[str]:
    """Make a pattern that finds a file's name as a value, outside comments.

    It works on half-typed text too. Its first group is the line up to the name.
    """
    before_any_comment = r"^(?!#)(?:(?!\s#).)*?"
    start_of_value = r"""(?:[:,\[]|- )\s*["']?(?:\./)?"""
    end_of_value = r"""(?=["':,\]}]|\s+#|\s*$)"""
    pattern = f"({before_any_comment}{start_of_value}){re.escape(name)}{end_of_value}"
    return re.compile(pattern, re.MULTILINE)


def _has_content(path: Path, content: bytes) -> bool:
    is_alike = not path.is_symlink() and path.is_file() and path.stat().st_size == len(content)
    return is_alike and read_bytes(path) == content

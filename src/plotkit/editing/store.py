"""The preview's own folder, `.plotkit`, which holds all that is not yet in a saved recipe."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from plotkit.errors import InputError
from plotkit.export.earlier_files import OWN_FOLDER
from plotkit.files.atomic import write_files
from plotkit.files.inputs import Inputs


class Shelf:
    """Records of one kind, each a JSON file that is written whole or not at all."""

    def __init__(self, folder: Path, kind: str) -> None:
        self._inputs, self._kind = Inputs(folder, confined=True), kind

    def path(self, name: str = "") -> Path:
        """Find a file on the shelf. A link may not lead out of the designs' folder."""
        return self._inputs.path(f"{OWN_FOLDER}/{self._kind}/{name}")

    def read(self, key: str) -> dict[str, Any] | None:
        with suppress(OSError, ValueError, TypeError, InputError):
            return dict(json.loads(self._record(key).read_bytes()))
        return None

    def write(self, key: str, record: dict[str, Any]) -> None:
        write_files({self._record(key): json.dumps(record).encode()})

    def delete(self, key: str) -> None:
        with suppress(OSError):
            self._record(key).unlink()

    def items(self) -> Iterator[tuple[str, dict[str, Any]]]:
        for path in sorted(self.path().glob("*.json")):
            if record := self.read(path.stem):
                yield path.stem, record

    def _record(self, key: str) -> Path:
        if not re.fullmatch(r"[\w-]{1,64}", key, re.ASCII):
            raise InputError("the request is not understood. Reload the page.")
        return self.path(f"{key}.json")

"""What an output folder remembers, so that a run can resume: a receipt for each whole sheet."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from plotkit.errors import InputError
from plotkit.files.atomic import remove_scraps, write_files
from plotkit.files.inputs import digest
from plotkit.recipe.raw import random_seed

MANIFEST, CONTACT_SHEET = "manifest.json", "index.html"


def thumbnail_name(sheet: str) -> str:
    return f"thumbnails/{sheet}.png"


class Ledger:
    def __init__(self, folder: Path, force: bool) -> None:
        self.folder, self._force = folder, force
        self._home = folder / ".plotkit"
        self.seeds: dict[str, int] = {}
        self._old_seeds = self._read("seeds")

    def seed(self, key: str) -> int:
        """A random seed, but the same as last time for the same key."""
        key = digest(key.encode())
        return self.seeds.setdefault(key, self._old_seeds.get(key, random_seed()))

    def open(self) -> None:
        """Make sure the folder can be written before any time is spent."""
        write_files({self._home / "seeds.json": json.dumps(self._old_seeds | self.seeds).encode()})
        for folder in (self.folder, self._home, (self.folder / thumbnail_name("")).parent):
            remove_scraps(folder)

    def record(
        self, name: str, fingerprint: str, files: Mapping[str, bytes], entry: dict[str, Any]
    ) -> None:
        """Write a sheet's files, with the receipt last."""
        hashes = {file: digest(content) for file, content in files.items()}
        receipt = json.dumps({"fingerprint": fingerprint, "files": hashes, "entry": entry})
        contents = {self.folder / file: content for file, content in files.items()}
        write_files(contents | {self._home / f"sheet-{name}.json": receipt.encode()})

    def finished(self, name: str, fingerprint: str) -> dict[str, Any] | None:
        """The sheet's manifest entry, if it was drawn from the same inputs and is still intact."""
        receipt = self._read(f"sheet-{name}")
        try:
            if receipt["fingerprint"] == fingerprint and all(
                digest((self.folder / file).read_bytes()) == expected
                for file, expected in receipt["files"].items()
            ):
                return dict(receipt["entry"])
        except (OSError, KeyError):
            pass
        return None

    def check_reports_are_ours(self) -> None:
        for path in (self.folder / MANIFEST, self.folder / CONTACT_SHEET):
            if path.is_file():
                with path.open("rb") as file:
                    if b'"plotkit"' not in file.read(200):
                        raise InputError(
                            f"{path} was not made by plotkit, and would be overwritten. Name "
                            "another folder with -o."
                        )

    def _read(self, name: str) -> dict[str, Any]:
        try:
            return (
                {} if self._force else dict(json.loads((self._home / f"{name}.json").read_bytes()))
            )
        except (OSError, ValueError, TypeError):
            return {}

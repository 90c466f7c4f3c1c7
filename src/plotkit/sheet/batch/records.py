"""What a batch leaves beside its sheets: receipts to resume by, a manifest and a contact sheet."""

import json
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from plotkit.errors import InputError, printable
from plotkit.files.inputs import digest
from plotkit.files.names import identity
from plotkit.files.writing import remove_scraps, write_files
from plotkit.machines.stats import duration
from plotkit.recipe.raw import random_seed
from plotkit.sheet.earlier_files import OWN_FOLDER, is_foreign, move_aside
from plotkit.version import __version__

# WAS batch.ledger:
# What an output folder remembers, so that a run can resume: a receipt for each whole sheet.

MANIFEST, CONTACT_SHEET = "manifest.json", "index.html"
_OWN_FILE = re.compile(r"(thumbnails/)?[^/\\:\0]+")


def thumbnail_name(sheet: str) -> str:
    return f"thumbnails/{sheet}.png"


class Ledger:
    def __init__(self, folder: Path, force: bool) -> None:
        self.folder, self._force = folder, force
        self._home = folder / OWN_FOLDER
        self.seeds: dict[str, int] = {}
        self._old_seeds = {} if force else self._read("seeds")
        #: What to tell the user about files that were moved aside.
        self.news: list[str] = []
        #: The files that the batch reads, each by its identity. These are never touched.
        self.inputs: set[object] = set()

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
        receipt = {} if self._force else self._read(f"sheet-{name}")
        try:
            if receipt["fingerprint"] == fingerprint and all(
                digest((self.folder / file).read_bytes()) == expected
                for file, expected in receipt["files"].items()
            ):
                return dict(receipt["entry"])
        except (OSError, KeyError):
            pass
        return None

    def clear_away(self, wanted: Collection[str]) -> None:
        """Move aside the files of earlier runs that are not wanted, or that drawing would spoil.

        A file that someone has changed is theirs. It stays, unless a new one needs its name.
        """
        names, outdated = set(wanted), []
        for name, checksums in self._recorded_files().items():
            path = self.folder / name
            if not path.is_file() or identity(path) in self.inputs:
                continue
            content = path.read_bytes()
            is_unchanged = not checksums or digest(content) in checksums
            is_retouched = not is_unchanged and (path.suffix != ".svg" or b"</svg>" in content)
            if is_retouched if name in names else is_unchanged:
                outdated.append(path)
        self.news += filter(None, [move_aside(self.folder, outdated)])

    def check_room(self, names: Collection[str]) -> None:
        """Refuse to write these files, or the reports, over an input or someone else's file."""
        recorded = self._recorded_files()
        for name in names:
            path = self.folder / name
            if identity(path) in self.inputs:
                raise InputError(
                    f"this would overwrite the input {path}. Name another folder with -o."
                )
            if name not in recorded and is_foreign(path):
                raise _not_ours(path)
        for path in (self.folder / MANIFEST, self.folder / CONTACT_SHEET):
            if path.is_file():
                with path.open("rb") as file:
                    if b'"plotkit"' not in file.read(200):
                        raise _not_ours(path)

    def _recorded_files(self) -> dict[str, set[str]]:
        """Collect the checksums that the receipts give for each file within the folder."""
        files: dict[str, set[str]] = {}
        for receipt in sorted(self._home.glob("sheet-*.json")):
            with suppress(KeyError, TypeError, AttributeError):
                for name, checksum in self._read(receipt.stem)["files"].items():
                    files.setdefault(name, set()).add(checksum)
        with suppress(OSError, ValueError, KeyError, TypeError):
            # A folder that was copied may have lost its receipts, and still has its manifest.
            for sheet in json.loads((self.folder / MANIFEST).read_bytes())["sheets"]:
                for name in (*sheet.get("files", ()), thumbnail_name(sheet["name"])):
                    files.setdefault(name, set())
        return {name: x for name, x in files.items() if _OWN_FILE.fullmatch(name)}

    def _read(self, name: str) -> dict[str, Any]:
        try:
            return dict(json.loads((self._home / f"{name}.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}


def _not_ours(path: Path) -> InputError:
    return InputError(
        f"{path} was not made by plotkit, and would be overwritten. Name another folder with -o."
    )


# WAS batch.contact_sheet:
# A batch's two reports: `manifest.json` for programs and `index.html` for choosing by eye.

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="plotkit">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Contact sheet</title>
<style>
body { margin: 40px; font: 14px/1.5 system-ui, sans-serif; background: #e9e6e0; color: #24221f }
h1 { font-size: 18px; font-weight: 500; margin-bottom: 24px }
main { display: grid; gap: 32px; grid-template-columns: repeat(auto-fill, minmax(240px, 1fr)) }
figure { margin: 0; overflow-wrap: anywhere }
img { display: block; width: 100%; margin-bottom: 10px; box-shadow: 0 2px 10px #0003 }
p { margin: 0; color: #5c574f }
a { color: inherit }
.trouble { color: #a3261a }
</style>
"""


def manifest(entries: list[dict[str, Any]]) -> bytes:
    return (json.dumps({"plotkit": __version__, "sheets": entries}, indent=1) + "\n").encode()


def contact_sheet(entries: list[dict[str, Any]]) -> bytes:
    figures = "\n".join(map(_figure, entries))
    return f"{_HEAD}<h1>Contact sheet</h1>\n<main>\n{figures}\n</main>\n".encode()


def _text(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    return escape(printable(f"{value:g}" if isinstance(value, float) else str(value)))


def _figure(entry: dict[str, Any]) -> str:
    picture = ""
    lines = [f"<p>{_text(key)}: {_text(value)}</p>" for key, value in entry["values"].items()]
    if "error" not in entry:
        stats, name = entry["stats"], _text(entry["name"])
        image = f'<img src="{quote(entry["thumbnail"])}" alt="{name}" loading="lazy">'
        picture = f'<a href="{quote(entry["files"][0])}">{image}</a>'
        cost = f"{stats['pen_lifts']:,} lifts · {stats['pen_down_mm'] / 1000:.1f} m of ink"
        links = (
            f'<a href="{quote(file)}">{_text(file.removeprefix(entry["name"])[1:])}</a>'
            for file in entry["files"]
        )
        lines += [f"<p>{duration(stats['seconds'])} · {cost}</p>", f"<p>{' '.join(links)}</p>"]
        for match in entry.get("matches", ()):
            known = (
                f"{key} {match[key]:.0%}" for key in ("tone", "detail") if match[key] is not None
            )
            lines.append(f"<p>{' · '.join(known)}</p>")
    troubles = [f"Failed: {entry['error']}"] if "error" in entry else entry["warnings"]
    lines += [f'<p class="trouble">{_text(trouble)}</p>' for trouble in troubles]
    caption = f"<figcaption><b>{_text(entry['name'])}</b>{''.join(lines)}</figcaption>"
    return f"<figure>{picture}{caption}</figure>"

"""What a batch leaves beside its sheets: receipts to resume by, a manifest and a contact sheet."""

import json
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from plotkit.errors import InputError, make_printable
from plotkit.files.inputs import compute_digest
from plotkit.files.names import identify_file
from plotkit.files.writing import remove_scraps, write_files
from plotkit.machines.stats import format_duration
from plotkit.recipe.raw import pick_random_seed
from plotkit.sheet.earlier_files import OWN_FOLDER, is_foreign, move_aside
from plotkit.version import __version__

#: An entry describes one sheet in the manifest.
Entry = dict[str, Any]
MANIFEST, CONTACT_SHEET = "manifest.json", "index.html"
# A receipt is believed only about files in the batch's own two folders.
_OWN_FILE = re.compile(r"(thumbnails/)?[^/\\:\0]+")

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


class Ledger:
    """What an output folder remembers between runs: its seeds, and a receipt for each sheet."""

    def __init__(self, folder: Path, force: bool, is_shared: bool = False) -> None:
        """In a folder that `is_shared` with other runs, only this run's sheets get outdated."""
        self.folder, self._force, self._is_shared = folder, force, is_shared
        #: The names of this run's sheets.
        self.sheets: set[str] = set()
        self._home = folder / OWN_FOLDER
        self.seeds: dict[str, int] = {}
        self._old_seeds = {} if force else self._read("seeds")
        #: These lines tell the user about files that were moved aside.
        self.news: list[str] = []
        #: The identities of the files that the batch reads. Those files are never touched.
        self.inputs: set[object] = set()

    def choose_seed(self, key: str) -> int:
        """Choose a random seed, or the one that this key had in the last run."""
        key = compute_digest(key.encode())
        return self.seeds.setdefault(key, self._old_seeds.get(key, pick_random_seed()))

    def open(self) -> None:
        """Save the seeds, which tests that the folder can be written, and clear away scraps."""
        write_files({self._home / "seeds.json": json.dumps(self._old_seeds | self.seeds).encode()})
        for folder in (self.folder, self._home, (self.folder / name_thumbnail("")).parent):
            remove_scraps(folder)

    def write_sheet(
        self, name: str, fingerprint: str, files: Mapping[str, bytes], entry: Entry
    ) -> None:
        """Write a sheet's files, with the receipt last."""
        hashes = {file: compute_digest(content) for file, content in files.items()}
        receipt = json.dumps({"fingerprint": fingerprint, "files": hashes, "entry": entry})
        contents = {self.folder / file: content for file, content in files.items()}
        write_files(contents | {self._home / f"sheet-{name}.json": receipt.encode()})

    def find_entry(self, name: str, fingerprint: str) -> Entry | None:
        """Give a sheet's manifest entry if it was drawn from the same inputs and is intact."""
        receipt = {} if self._force else self._read(f"sheet-{name}")
        with suppress(OSError, KeyError):
            if receipt["fingerprint"] == fingerprint and all(
                compute_digest((self.folder / file).read_bytes()) == expected
                for file, expected in receipt["files"].items()
            ):
                return dict(receipt["entry"])
        return None

    def clear_away(self, wanted: Collection[str]) -> None:
        """Move aside the files of earlier runs that are not wanted, or that drawing would spoil.

        A file that someone has changed is theirs. It stays, unless a new file needs its name.
        """
        names, outdated = set(wanted), []
        for name, checksums in self._list_recorded_files().items():
            path = self.folder / name
            if not path.is_file() or identify_file(path) in self.inputs:
                continue
            content = path.read_bytes()
            is_unchanged = not checksums or compute_digest(content) in checksums
            # An SVG that was cut short is damaged, not retouched, so it may be written over.
            is_retouched = not is_unchanged and (path.suffix != ".svg" or b"</svg>" in content)
            if is_retouched if name in names else is_unchanged:
                outdated.append(path)
        self.news += filter(None, [move_aside(self.folder, outdated)])

    def check_room(self, names: Collection[str]) -> None:
        """Refuse to write these files, or the reports, over an input or someone else's file."""
        recorded = self._list_recorded_files()
        for name in names:
            path = self.folder / name
            if identify_file(path) in self.inputs:
                raise InputError(
                    f"this would overwrite the input {path}. Name another folder with -o."
                )
            if name not in recorded and is_foreign(path):
                raise _refuse_foreign_file(path)
        for path in (self.folder / MANIFEST, self.folder / CONTACT_SHEET):
            if path.is_file():
                with path.open("rb") as file:
                    if b'"plotkit"' not in file.read(200):
                        raise _refuse_foreign_file(path)

    def _list_recorded_files(self) -> dict[str, set[str]]:
        """Collect the checksums that the receipts give for each file within the folder."""
        files: dict[str, set[str]] = {}
        for receipt in sorted(self._home.glob("sheet-*.json")):
            if not self._owns(receipt.stem.removeprefix("sheet-")):
                continue
            with suppress(KeyError, TypeError, AttributeError):
                for name, checksum in self._read(receipt.stem)["files"].items():
                    files.setdefault(name, set()).add(checksum)
        with suppress(OSError, ValueError, KeyError, TypeError):
            # A folder that was copied may have lost its receipts, and still has its manifest.
            for sheet in json.loads((self.folder / MANIFEST).read_bytes())["sheets"]:
                if not self._owns(sheet["name"]):
                    continue
                for name in (*sheet.get("files", ()), name_thumbnail(sheet["name"])):
                    files.setdefault(name, set())
        return {name: x for name, x in files.items() if _OWN_FILE.fullmatch(name)}

    def _owns(self, sheet: str) -> bool:
        return not self._is_shared or sheet in self.sheets

    def _read(self, name: str) -> dict[str, Any]:
        try:
            return dict(json.loads((self._home / f"{name}.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}


def write_reports(folder: Path, entries: list[Entry]) -> None:
    """Write the manifest, for programs, and the contact sheet, for choosing by eye."""
    manifest = json.dumps({"plotkit": __version__, "sheets": entries}, indent=1) + "\n"
    figures = "\n".join(map(_write_figure, entries))
    page = f"{_HEAD}<h1>Contact sheet</h1>\n<main>\n{figures}\n</main>\n"
    write_files({folder / MANIFEST: manifest.encode(), folder / CONTACT_SHEET: page.encode()})


def name_thumbnail(sheet: str) -> str:
    return f"thumbnails/{sheet}.png"


def _refuse_foreign_file(path: Path) -> InputError:
    return InputError(
        f"{path} was not made by plotkit, and would be overwritten. Name another folder with -o."
    )


def _escape(value: object) -> str:
    """Write a value as HTML text."""
    if isinstance(value, list):
        return ", ".join(map(_escape, value))
    return escape(make_printable(f"{value:g}" if isinstance(value, float) else str(value)))


def _write_figure(entry: Entry) -> str:
    """Write one sheet's part of the contact sheet."""
    picture = ""
    lines = [f"<p>{_escape(key)}: {_escape(value)}</p>" for key, value in entry["values"].items()]
    if "error" not in entry:
        stats, name = entry["stats"], _escape(entry["name"])
        image = f'<img src="{quote(entry["thumbnail"])}" alt="{name}" loading="lazy">'
        picture = f'<a href="{quote(entry["files"][0])}">{image}</a>'
        cost = f"{stats['pen_lifts']:,} lifts · {stats['pen_down_mm'] / 1000:.1f} m of ink"
        links = (
            f'<a href="{quote(file)}">{_escape(file.removeprefix(entry["name"])[1:])}</a>'
            for file in entry["files"]
        )
        time = format_duration(stats["seconds"])
        lines += [f"<p>{time} · {cost}</p>", f"<p>{' '.join(links)}</p>"]
    troubles = [f"Failed: {entry['error']}"] if "error" in entry else entry["warnings"]
    lines += [f'<p class="trouble">{_escape(x)}</p>' for x in (*troubles, *entry.get("advice", ()))]
    caption = f"<figcaption><b>{_escape(entry['name'])}</b>{''.join(lines)}</figcaption>"
    return f"<figure>{picture}{caption}</figure>"

"""The user's cache folder, and its notes of where pictures' input files lie.

An SVG is for sharing, so it does not say where its files lie. On the machine that drew it,
a note leads from the file's checksum to that path.
"""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from plotkit.errors import OutputError
from plotkit.files.names import with_home
from plotkit.files.writing import write_files


def chosen_folder() -> Path | None:
    chosen = os.environ.get("PLOTKIT_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen) if chosen else None


def folder() -> Path:
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    return chosen_folder() or Path(os.environ.get(variable) or with_home("~/.cache"), "plotkit")


def note_place(checksum: str, path: Path) -> None:
    """Add a place to the note. The places of other copies stay for as long as those exist."""
    noted, path = noted_places(checksum), Path(os.path.realpath(path))
    if path not in noted:
        places = [path, *filter(os.path.isfile, noted)]
        with suppress(OutputError):
            write_files({folder() / "inputs" / checksum: b"\0".join(map(os.fsencode, places))})


def noted_places(checksum: object) -> list[Path]:
    with suppress(OSError, ValueError):
        if re.fullmatch(r"[0-9a-f]{64}", str(checksum)):
            note = (folder() / "inputs" / str(checksum)).read_bytes()
            return [Path(os.fsdecode(place)) for place in note.split(b"\0")]
    return []

"""The user's cache folder, and the notes in it of where input files lie.

An SVG is meant for sharing, so it records each input's checksum and not its folder. On the computer
that drew it, a note in the cache leads from that checksum back to the file.
"""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from plotkit.errors import OutputError
from plotkit.files.names import expand_home
from plotkit.files.writing import write_files


def find_chosen_folder() -> Path | None:
    """Return the cache folder that an environment variable names, if one does."""
    chosen = os.environ.get("PLOTKIT_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen) if chosen else None


def find_folder() -> Path:
    """Return the cache folder. On a Mac it is in ~/.cache too, where users' receipts lie."""
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    return find_chosen_folder() or Path(
        os.environ.get(variable) or expand_home("~/.cache"), "plotkit"
    )


def note_place(checksum: str, path: Path) -> None:
    """Note where the file with this checksum lies, and keep the places of its other copies."""
    noted, path = list_noted_places(checksum), Path(os.path.realpath(path))
    if path not in noted:
        places = [path, *filter(os.path.isfile, noted)]
        with suppress(OutputError):
            write_files({find_folder() / "inputs" / checksum: b"\0".join(map(os.fsencode, places))})


def list_noted_places(checksum: object) -> list[Path]:
    """The checksum comes from an SVG, so it is checked before it is used as a file's name."""
    with suppress(OSError, ValueError):
        if re.fullmatch(r"[0-9a-f]{64}", str(checksum)):
            note = (find_folder() / "inputs" / str(checksum)).read_bytes()
            return [Path(os.fsdecode(place)) for place in note.split(b"\0")]
    return []

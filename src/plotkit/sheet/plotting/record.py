"""The record of how far the last plot has come, and the lock that lets only one run."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from plotkit.drawing import Drawing
from plotkit.errors import InputError
from plotkit.files.settings import find_settings_folder
from plotkit.files.writing import write_files


@dataclass(frozen=True)
class Bookmark:
    #: The checksum of the drawing's strokes.
    drawing: str
    #: The file that it came from, and the number that its `seed: random` stood for.
    source: str
    seed: int | None
    #: All is drawn up to this point of this layer.
    layer: int = 0
    point: int = 0


def identify_drawing(drawing: Drawing) -> str:
    checksum = hashlib.sha256(repr(tuple(map(float, drawing.size))).encode())
    for layer in drawing.plotted:
        checksum.update(layer.strokes.points.round(3).tobytes() + layer.strokes.offsets.tobytes())
    return checksum.hexdigest()


def read_bookmark() -> Bookmark | None:
    with suppress(OSError, ValueError, TypeError):
        return Bookmark(**json.loads(_locate_bookmark().read_bytes()))
    return None


def write_bookmark(bookmark: Bookmark) -> None:
    write_files({_locate_bookmark(): json.dumps(asdict(bookmark)).encode()})


def drop_bookmark() -> None:
    _locate_bookmark().unlink(missing_ok=True)


def take_lock() -> BaseFileLock:
    """Take the lock. The system gives it back if this process dies."""
    find_settings_folder().mkdir(parents=True, exist_ok=True)
    lock = FileLock(find_settings_folder() / "plot.lock", thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError("another plot is running. Let it finish, or stop it first.") from None
    return lock


def _locate_bookmark() -> Path:
    return find_settings_folder() / "plot.json"

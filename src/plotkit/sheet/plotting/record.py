"""What outlasts a plot: how far it came and its zero. And the lock that lets only one run."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from plotkit.drawing import Drawing
from plotkit.errors import InputError, OutputError
from plotkit.files.settings import find_settings_folder
from plotkit.files.writing import write_files

# So many stopped plots are remembered.
_MOST_BOOKMARKS = 50


@dataclass(frozen=True)
class Bookmark:
    #: The checksum of the drawing's strokes.
    drawing: str
    #: The file that it came from, and the number that its `seed: random` stood for.
    source: str
    seed: int | None
    #: Words for the kind of machine, and for where the paper lay on it.
    place: str
    #: All is drawn up to this point of this layer.
    layer: int = 0
    point: int = 0


def identify_drawing(drawing: Drawing) -> str:
    checksum = hashlib.sha256(repr(tuple(map(float, drawing.size))).encode())
    for layer in drawing.plotted:
        checksum.update(layer.strokes.points.round(3).tobytes() + layer.strokes.offsets.tobytes())
    return checksum.hexdigest()


def find_bookmark(source: str, drawing: str = "") -> Bookmark | None:
    """Find the stopped plot of this drawing, or else of any drawing from this file."""
    known = _read_bookmarks()
    found = [x for x in known if x.drawing == drawing] or [x for x in known if x.source == source]
    return next(iter(found), None)


def write_bookmark(new: Bookmark) -> None:
    """Replace what is known of this drawing and file. One at the very start only erases that."""
    others = [x for x in _read_bookmarks() if x.drawing != new.drawing and x.source != new.source]
    kept = [new] * bool(new.layer or new.point) + others
    _write("plot.json", [asdict(x) for x in kept[:_MOST_BOOKMARKS]])


def write_zero(code: str, zero: list[float]) -> None:
    """Note the zero that a machine has after some start code."""
    _write("zero.json", [code, zero])


def is_last_zero(code: str, zero: list[float]) -> bool:
    return bool(_read("zero.json") == [code, zero])


def take_lock() -> BaseFileLock:
    """Take the lock. The system gives it back if this process dies."""
    folder = find_settings_folder()
    lock = FileLock(folder / "plot.lock", thread_local=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError("another plot is running. Let it finish, or stop it first.") from None
    except OSError as error:
        raise OutputError(
            f"cannot keep a plot's progress in {folder}: {error.strerror}. Set "
            "PLOTKIT_SETTINGS_DIR to a folder that you can write to."
        ) from None
    return lock


def _read_bookmarks() -> list[Bookmark]:
    with suppress(TypeError):
        return [Bookmark(**keys) for keys in _read("plot.json")]
    return []


def _read(name: str) -> Any:
    with suppress(OSError, ValueError):
        return json.loads((find_settings_folder() / name).read_bytes())
    return None


def _write(name: str, content: object) -> None:
    write_files({find_settings_folder() / name: json.dumps(content).encode()})

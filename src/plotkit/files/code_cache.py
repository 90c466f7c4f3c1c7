"""Keeping Numba's compiled code between runs.

Numba trusts its cache, so a damaged file could crash it, and two processes can mix up its entries.
So it gets a private folder each time. What lasts is a zip of that folder, which has checksums and
is replaced whole.
"""

import inspect
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from plotkit.errors import OutputError
from plotkit.files import cache
from plotkit.files.atomic import write_files
from plotkit.files.inputs import digest

Function = Callable[..., object]


def holds(function: Function) -> bool:
    return bool(_stored(function))


@contextmanager
def unpacked(function: Function) -> Iterator[Path]:
    """A folder with what is kept of the function's code. Whatever is added to it is kept too."""
    stored = _stored(function)
    with TemporaryDirectory(prefix="plotkit-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        for name, content in stored.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
        yield folder
        files = {
            f"{path.parent.name}/{path.name}": path.read_bytes() for path in folder.glob("*/*")
        }
    if files != stored:
        _store(function, files)


def _stored(function: Function) -> dict[str, bytes]:
    """The fullest, since what is added to a read-only place's code is kept in the next place."""
    found: list[dict[str, bytes]] = []
    for path in _places(function):
        # Damage shows as any of half a dozen errors, and each is only a miss.
        with suppress(Exception), ZipFile(path) as archive:
            found.append({name: archive.read(name) for name in archive.namelist()})
    return max(found, key=len, default={})


def _store(function: Function, files: dict[str, bytes]) -> None:
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    for path in _places(function):
        with suppress(OutputError):
            write_files({path: buffer.getvalue()})
            return


def _places(function: Function) -> list[Path]:
    """Beside the package's own compiled files, or where that is read-only, in the user's cache."""
    name = f"{function.__name__.strip('_')}-{_fingerprint(function)}.kernel"
    own = [] if cache.chosen_folder() else [Path(__file__).with_name("__pycache__")]
    return [folder / name for folder in (*own, cache.folder())]


def _fingerprint(function: Function) -> str:
    """What makes Numba compile afresh; and bounds checking, which its own cache overlooks."""
    from numba import __version__

    source = Path(inspect.getfile(function))
    setting = __version__, sys.version, os.environ.get("NUMBA_BOUNDSCHECK")
    return digest(repr((source, source.stat().st_mtime_ns, setting)).encode())[:24]

"""Handle file names as people type them, on any system.

Compare files with `identify_file`, never by name: most artists' disks ignore case, and take
Logo.svg and logo.svg for one file.
"""

import glob
import os
import posixpath
import re
import shlex
import sys
from contextlib import suppress
from itertools import chain, count
from pathlib import Path, PureWindowsPath

BACKSLASH_ADVICE = (
    "in double quotes, a backslash starts a code such as \\n. "
    "Write the path with / instead, or in single quotes."
)


def identify_file(path: Path) -> object:
    """Return a value that is equal for any two names of one file."""
    with suppress(OSError, ValueError):
        status = path.stat()
        if status.st_ino:  # Some network disks do not number their files.
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))


def expand_home(name: str) -> str:
    """Replace a leading ~ with the user's home folder. Leave a name such as ~draft.svg alone."""
    return os.path.expanduser(name) if re.match(r"~($|[/\\])", name) else name  # noqa: PTH111


def expand_wildcards(pattern: str) -> list[str]:
    """List the files that match, or else the pattern. Windows' shells leave this to programs."""
    name = expand_home(pattern)
    if os.path.lexists(name):
        return [name]
    return sorted(glob.glob(name, recursive=True)) or [name]  # noqa: PTH207 - it may be absolute


def rebase_name(folder: str, name: str) -> str:
    """Rewrite a name from a recipe in `folder`, so that it works from outside that folder.

    >>> [rebase_name("base", name) for name in ("a.jpg", "~/a.jpg", "C:/a.jpg")]
    ['base/a.jpg', '~/a.jpg', 'C:/a.jpg']
    """
    return name if _is_rooted(name) else posixpath.join(folder, name)


class SharedNames:
    """Gives a recipe's files names that tell nothing of the folders that they lie in.

    With `keeps_folders`, folders below the recipe's own are kept, as in photos/cat.jpg, so that the
    SVG still redraws when they all move together. A second file of one name becomes 2/cat.jpg.
    """

    def __init__(self, *, keeps_folders: bool) -> None:
        self._keeps_folders = keeps_folders
        self._owners: dict[str, str] = {}

    def __call__(self, name: str) -> str:
        file, entry = split_entry(name)
        short = self._shorten(file)
        numbered = (f"{number}/{short}" for number in count(2))
        free = (x for x in chain([short], numbered) if self._owners.setdefault(x, file) == file)
        return next(free) + entry

    def _shorten(self, name: str) -> str:
        if self._keeps_folders and not _is_rooted(name) and ".." not in name.split("/"):
            return name
        short = PureWindowsPath(name).name
        return short if "." in short else f"./{short}"  # A bare word would be a built-in font.


def split_entry(name: str) -> tuple[str, str]:
    """Split a file's name from the name of an entry in that file, which follows a colon.

    >>> split_entry("C:/art/pack.flame:Study 3/4"), split_entry("a.jpg")
    (('C:/art/pack.flame', ':Study 3/4'), ('a.jpg', ''))
    """
    parts = re.fullmatch(r"(?s)(.+?\.\w+)(:.*)", name)
    return (parts[1], parts[2]) if parts else (name, "")


def quote_for_shell(path: os.PathLike[str]) -> str:
    """Quote a name for a command that the user may paste. cmd.exe knows only double quotes."""
    name = os.fspath(path)
    if sys.platform != "win32":
        return shlex.quote(name)
    return name if re.fullmatch(r"[\w./\\:-]+", name) else f'"{name}"'


def _is_rooted(name: str) -> bool:
    return name.startswith("~/") or bool(PureWindowsPath(name).anchor)

"""File names as people type them, on any system, and which file a name really means."""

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


def identity(path: Path) -> object:
    """The same for two names of one file. Most disks take Logo.svg and logo.svg for one."""
    with suppress(OSError, ValueError):
        status = path.stat()
        if status.st_ino:  # Some network disks give none.
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))


def with_home(name: str) -> str:
    """With a leading ~ as the user's home folder."""
    return os.path.expanduser(name) if re.match(r"~($|[/\\])", name) else name  # noqa: PTH111


def matches(pattern: str) -> list[str]:
    """The files that a word with wildcards means, since Windows' shells leave that to programs."""
    name = with_home(pattern)
    if os.path.lexists(name):
        return [name]
    return sorted(glob.glob(name, recursive=True)) or [name]  # noqa: PTH207 - it may be absolute


def within(folder: str, name: str) -> str:
    """A name from a recipe in that folder, as seen from outside it.

    >>> within("base", "a.jpg"), within("base", "~/a.jpg"), within("base", "C:/a.jpg")
    ('base/a.jpg', '~/a.jpg', 'C:/a.jpg')
    """
    return name if _is_rooted(name) else posixpath.join(folder, name)


class SharedNames:
    """Gives a recipe's files names that tell nothing of the folders that they lie in.

    With `keeps_folders`, a way down from the recipe's own folder stays, as in photos/cat.jpg, so
    that the SVG still redraws when that folder is moved as a whole.
    """

    def __init__(self, *, keeps_folders: bool) -> None:
        self._keeps_folders = keeps_folders
        self._owners: dict[str, str] = {}

    def __call__(self, name: str) -> str:
        file, entry = split_entry(name)
        short = self._shortened(file)
        numbered = (f"{number}/{short}" for number in count(2))
        free = (x for x in chain([short], numbered) if self._owners.setdefault(x, file) == file)
        return next(free) + entry

    def _shortened(self, name: str) -> str:
        if self._keeps_folders and not _is_rooted(name) and ".." not in name.split("/"):
            return name
        short = PureWindowsPath(name).name
        return short if "." in short else f"./{short}"  # A bare word would be a built-in font.


def split_entry(name: str) -> tuple[str, str]:
    """
    >>> split_entry("C:/art/pack.flame:Study 3/4"), split_entry("a.jpg")
    (('C:/art/pack.flame', ':Study 3/4'), ('a.jpg', ''))
    """
    parts = re.fullmatch(r"(?s)(.+?\.\w+)(:.*)", name)
    return (parts[1], parts[2]) if parts else (name, "")


def for_the_shell(path: os.PathLike[str]) -> str:
    """Quoted where need be, for a command that the user may paste. cmd.exe keeps single quotes."""
    name = os.fspath(path)
    if sys.platform != "win32":
        return shlex.quote(name)
    return name if re.fullmatch(r"[\w./\\:-]+", name) else f'"{name}"'


def _is_rooted(name: str) -> bool:
    return name.startswith("~/") or bool(PureWindowsPath(name).anchor)

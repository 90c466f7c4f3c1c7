"""File names as people type them, on any system, and which file a name really means."""

import glob
import os
import posixpath
import re
import shlex
import sys
from contextlib import suppress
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
    """The files that a word with * or ? means, since Windows' shells leave that to programs."""
    name = with_home(pattern)
    if os.path.lexists(name) or not re.search(r"[*?]", name):
        return [name]
    return sorted(glob.glob(name, recursive=True)) or [name]  # noqa: PTH207 - it may be absolute


def within(folder: str, name: str) -> str:
    """A name from a recipe in that folder, as seen from outside it.

    >>> within("base", "a.jpg"), within("base", "~/a.jpg"), within("base", "C:/a.jpg")
    ('base/a.jpg', '~/a.jpg', 'C:/a.jpg')
    """
    return name if _is_rooted(name) else posixpath.join(folder, name)


def without_outer_folders(name: str, folder: Path) -> str:
    """A name from a recipe in that folder, with no folder above the recipe's or the working one."""
    if not _is_rooted(name) and ".." not in name.split("/"):
        return name
    path = Path(os.path.normpath(folder.absolute() / with_home(name)))
    for home in (Path(os.path.normpath(folder.absolute())), Path.cwd()):
        if home in path.parents:
            return path.relative_to(home).as_posix()
    return path.name


def for_the_shell(path: os.PathLike[str]) -> str:
    """Quoted where need be, for a command that the user may paste. cmd.exe keeps single quotes."""
    name = os.fspath(path)
    if sys.platform != "win32":
        return shlex.quote(name)
    return name if re.fullmatch(r"[\w./\\:-]+", name) else f'"{name}"'


def _is_rooted(name: str) -> bool:
    return name.startswith("~/") or bool(PureWindowsPath(name).anchor)

"""Reading the files that a recipe names, and decoding text however it was saved."""

import codecs
import errno
import hashlib
import os
import re
import stat
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from plotkit.errors import InputError
from plotkit.files.cache import noted_places
from plotkit.files.kinds import refuse_other_kind
from plotkit.files.names import BACKSLASH_ADVICE, split_entry, with_home

MAX_FILE_BYTES = 500_000_000
# A run of four accented letters, a byte that Windows-1252 lacks, a piece of UTF-8, or two kana
# in Shift JIS.
NOT_WESTERN = re.compile(
    rb"[^\x00-\x7f\x85\x91-\x97\xa0]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\xa1-\xbf]|\xe2\x80"
    rb"|(?:[\x82\x83][A-Za-z\x80-\xf1]){2}"
)


@dataclass(frozen=True)
class Inputs:
    """Where a recipe's file names lead."""

    folder: Path = Path()
    #: SHA-256 of each file as it was when the SVG that holds this recipe was drawn.
    recorded: Mapping[str, str] = field(default_factory=dict)
    #: Files that exist only in memory.
    held: Mapping[str, bytes] = field(default_factory=dict)
    #: Refuse any name that leads out of the folder.
    confined: bool = False

    def content(self, name: str, limit: int = MAX_FILE_BYTES) -> bytes:
        return self.held[name] if name in self.held else read_bytes(self.path(name), limit)

    def path(self, name: str) -> Path:
        path = self.folder / with_home(name)
        if self.confined and not Path(os.path.realpath(path)).is_relative_to(self.folder.resolve()):
            raise InputError(
                f"the preview reads only the recipe's own folder. Copy {name} into it."
            )
        if name not in self.recorded:
            return path
        # An SVG rarely stays beside its recipe, so look where its inputs are likely to be.
        places = [
            path,
            self.folder / Path(name).name,
            Path(name),
            *noted_places(self.recorded[name]),
        ]
        found = [place for place in places if place.is_file()]
        if not found:
            raise InputError(
                f"the recipe in this SVG needs {name!r}, which is missing. "
                "Copy that file into the SVG's folder."
            )
        return next((p for p in found if digest(read_bytes(p)) == self.recorded[name]), found[0])

    def as_found(self, name: str) -> str:
        """A name for the same file that needs no looking for."""
        file, entry = split_entry(name)
        with suppress(InputError):
            if (path := self.path(file)) != self.folder / file:
                return path.absolute().as_posix() + entry
        return name


class Reader:
    """Reads one sheet's input files, and keeps note of them."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.digests: dict[str, str] = {}
        self.paths: list[Path] = []

    def read(self, name: str) -> bytes:
        self.paths.append(self._inputs.path(name))
        content = self._inputs.content(name)
        self.digests[name] = digest(content)
        return content

    @property
    def warnings(self) -> list[str]:
        return [
            f"{name} has changed since this SVG was drawn, so the picture may differ."
            for name, found in self.digests.items()
            if self._inputs.recorded.get(name, found) != found
        ]


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path} is not a file. Name a file instead.")
        if status.st_size > limit:
            raise InputError(f"{path} is over the limit of {limit // 10**6} MB. Use a smaller one.")
        return path.read_bytes()
    except (OSError, ValueError) as error:
        if re.search(r"[\a-\r\x1b\x85\u2028\u2029]", str(path)):
            raise InputError(f"cannot read {path}: {BACKSLASH_ADVICE}") from None
        # Windows calls a name invalid if it holds a wildcard that matched nothing.
        if getattr(error, "errno", None) in (errno.ENOENT, errno.EINVAL):
            raise InputError(f"{path} does not exist. Check its name and folder.") from None
        cause = getattr(error, "strerror", error)
        raise InputError(
            f"cannot read {path}: {cause}. Check its name, and that you may open it."
        ) from None


def read_recipe_text(path: Path, limit: int) -> str:
    with suppress(OSError, ValueError):  # `read_bytes` says what is wrong with such a path.
        if path.is_file():
            with path.open("rb") as file:  # Before the limit, which any photograph is over.
                refuse_other_kind(path, file.read(2000), "a recipe")
    return decode(read_bytes(path, limit), str(path))


def decode(content: bytes, source: str | None = None) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or Windows-1252, with line ends made plain.

    Given a `source` to blame, it refuses what is more likely some other code page.
    """
    codec = unicode_codec(content)
    if source and not codec and (odd := NOT_WESTERN.search(content)):
        line = content.count(b"\n", 0, odd.start()) + 1
        raise InputError(
            f"{source}:{line}: some letters cannot be read. Save the file again with the encoding "
            "UTF-8."
        )
    return plain_lines(content.decode(codec or "cp1252", errors="replace"))


def unicode_codec(content: bytes) -> str | None:
    """The form of Unicode that the text is in, if any."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        codec = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        codec = "utf-16"
    elif b"\0" in content[:2]:
        codec = "utf-16-be" if content[0] == 0 else "utf-16-le"
    else:
        codec = "utf-8-sig"
    try:
        content.decode(codec)
    except UnicodeDecodeError:
        return None
    return codec


def plain_lines(text: str) -> str:
    # A Ctrl-Z ends a DOS file.
    return text.partition("\x1a")[0].replace("\r\n", "\n").replace("\r", "\n")

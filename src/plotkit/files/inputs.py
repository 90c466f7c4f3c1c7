"""Reading the files that a recipe names, and turning their bytes into text."""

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

from plotkit.errors import InputError, quote, suggest
from plotkit.files.cache import noted_places
from plotkit.files.kinds import refuse_other_kind
from plotkit.files.names import BACKSLASH_ADVICE, split_entry, with_home

# WAS files.code_pages:
# The code pages that spreadsheets save text in, and their names.

#: Python's codec for each.
CODE_PAGES = {
    "western": "cp1252",
    "central-european": "cp1250",
    "cyrillic": "cp1251",
    "greek": "cp1253",
    "turkish": "cp1254",
    "baltic": "cp1257",
    "mac-roman": "mac-roman",
    "shift-jis": "cp932",
    "gbk": "gb18030",
    "big5": "cp950",
    "korean": "cp949",
    "hebrew": "cp1255",
    "arabic": "cp1256",
    "thai": "cp874",
    "vietnamese": "cp1258",
    "dos-western": "cp850",
    "dos-us": "cp437",
    "dos-central-european": "cp852",
    "dos-cyrillic": "cp866",
    "dos-greek": "cp737",
    "dos-turkish": "cp857",
    "dos-baltic": "cp775",
    "mac-central-european": "mac-latin2",
    "mac-cyrillic": "mac-cyrillic",
    "mac-greek": "mac-greek",
    "mac-turkish": "mac-turkish",
    "iso-8859-2": "iso8859-2",
    "koi8": "koi8-u",
    "euc-jp": "euc-jp",
}
# Windows goes by these standards' names, but saves more letters than they have.
_WIDER = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "euc_kr": "cp949",
}


def codec_of(name: str) -> str:
    """Python's codec for one of our names, or for a standard one.

    >>> codec_of("Central European"), codec_of("windows-1250"), codec_of("latin1")
    ('cp1250', 'cp1250', 'cp1252')
    """
    plain = re.sub(r"[\s_]+", "-", name.strip().lower())
    if plain in CODE_PAGES:
        return CODE_PAGES[plain]
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(re.sub(r"^windows-", "cp", plain)).name
        b"\xe9\xe9\xe9\xe9".decode(codec, "replace")  # Python also has codecs that make no text.
        return _WIDER.get(codec, codec)
    import webencodings

    # The web has names that Python lacks, such as x-mac-cyrillic.
    known = webencodings.lookup(plain) if plain.isascii() else None
    if known and known.name not in ("replacement", "x-user-defined"):
        return str(known.codec_info.name)
    raise InputError(
        f"unknown encoding {quote(name)}. {suggest(plain, CODE_PAGES)} "
        "A standard name works too, such as windows-1250."
    )


# WAS files.inputs:
# Reading the files that a recipe names, and turning their bytes into text.

MAX_FILE_BYTES = 500_000_000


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


def decode(
    content: bytes,
    source: str,
    encoding: str = "UTF-8",
    fix: str = "Save the file again with the encoding UTF-8.",
) -> str:
    """Turn bytes into text with plain line ends. A byte-order mark wins over `encoding`."""
    import webencodings

    def refusal(before: bytes) -> InputError:
        line = 1 + max(before.count(b"\n"), before.count(b"\r"))
        return InputError(f"{source}:{line}: this line is not in the encoding {encoding}. {fix}")

    codec = webencodings.Encoding(encoding, codecs.lookup(codec_of(encoding)))
    try:
        text: str = webencodings.decode(content, codec, errors="strict")[0]
    except UnicodeDecodeError as error:
        raise refusal(error.object[: error.start]) from None
    if "\0" in text:  # No text has one, but UTF-16 that lacks its mark is full of them.
        raise refusal(text.partition("\0")[0].encode(errors="replace"))
    # A Ctrl-Z ends a DOS file.
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")

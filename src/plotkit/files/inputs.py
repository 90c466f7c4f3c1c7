"""Find and read the files that a recipe names, and turn their bytes into text.

All bytes become text in one strict call, `decode`. A byte-order mark wins over a named encoding,
and nothing is guessed.
"""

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
from plotkit.files.cache import list_noted_places
from plotkit.files.held import find_held
from plotkit.files.kinds import HEAD_BYTES, refuse_other_kind
from plotkit.files.names import BACKSLASH_ADVICE, expand_home, split_entry

MAX_FILE_BYTES = 500_000_000
#: The code pages that spreadsheets save text in, by plotkit's name, with Python's codec for each.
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
# Windows uses these standards' names for code pages that have more letters than the standards.
_WIDER = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "euc_kr": "cp949",
}


@dataclass(frozen=True)
class Inputs:
    """Says which file each name in a recipe means."""

    folder: Path = Path()
    #: For a recipe from an SVG: the SHA-256 that each file had when that SVG was drawn.
    recorded: Mapping[str, str] = field(default_factory=dict)
    #: Files that exist only in memory.
    held: Mapping[str, bytes] = field(default_factory=dict)
    #: Whether to refuse any name that leads out of the folder.
    confined: bool = False

    def read_content(self, name: str, limit: int = MAX_FILE_BYTES) -> bytes:
        if name in self.held:
            return self.held[name]
        return find_held(name) or read_bytes(self.find_path(name), limit)

    def find_path(self, name: str) -> Path:
        path = self.folder / expand_home(name)
        if self.confined and not Path(os.path.realpath(path)).is_relative_to(self.folder.resolve()):
            raise InputError(
                f"the preview reads only the recipe's own folder. Copy {name} into it."
            )
        if name not in self.recorded or find_held(name):
            return path
        # An SVG rarely stays beside its recipe, so look where its inputs are likely to be.
        places = [
            path,
            self.folder / Path(name).name,
            Path(name),
            *list_noted_places(self.recorded[name]),
        ]
        found = [place for place in places if place.is_file()]
        if not found:
            raise InputError(
                f"the recipe in this SVG needs {name!r}, which is missing. "
                "Copy that file into the SVG's folder."
            )
        return next(
            (p for p in found if compute_digest(read_bytes(p)) == self.recorded[name]), found[0]
        )

    def resolve_name(self, name: str) -> str:
        """Return the name, or an absolute one if the file was found somewhere else."""
        file, entry = split_entry(name)
        with suppress(InputError):
            if (path := self.find_path(file)) != self.folder / file:
                return path.absolute().as_posix() + entry
        return name


class Reader:
    """Reads one sheet's input files, and records the path and checksum of each."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.digests: dict[str, str] = {}
        self.paths: list[Path] = []
        #: What went amiss in making sense of the files.
        self.notices: list[str] = []

    def read(self, name: str) -> bytes:
        self.paths.append(self._inputs.find_path(name))
        content = self._inputs.read_content(name)
        self.digests[name] = compute_digest(content)
        return content

    @property
    def warnings(self) -> list[str]:
        return self.notices + [
            f"{name} has changed since this SVG was drawn, so the picture may differ."
            for name, found in self.digests.items()
            if self._inputs.recorded.get(name, found) != found
        ]


def compute_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """Read a file of at most `limit` bytes, or raise an InputError that says what to do."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path} is not a file. Name a file instead.")
        if status.st_size > limit:
            raise InputError(f"{path} is over the limit of {limit // 10**6} MB. Use a smaller one.")
        return path.read_bytes()
    except (OSError, ValueError) as error:
        # YAML makes these characters of a Windows path in double quotes, such as "art\new.jpg".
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
            # Check the kind before the size, or a photograph would only be called too large.
            with path.open("rb") as file:
                refuse_other_kind(path, file.read(HEAD_BYTES), "a recipe")
    return decode(read_bytes(path, limit), str(path))


def decode(
    content: bytes,
    source: str,
    encoding: str = "UTF-8",
    fix: str = "Save the file again with the encoding UTF-8.",
) -> str:
    """Turn bytes into text with plain line ends. A byte-order mark wins over `encoding`."""
    import webencodings

    def make_refusal(before: bytes) -> InputError:
        line = 1 + max(before.count(b"\n"), before.count(b"\r"))
        return InputError(f"{source}:{line}: this line is not in the encoding {encoding}. {fix}")

    codec = webencodings.Encoding(encoding, codecs.lookup(find_codec(encoding)))
    try:
        text: str = webencodings.decode(content, codec, errors="strict")[0]
    except UnicodeDecodeError as error:
        raise make_refusal(error.object[: error.start]) from None
    if "\0" in text:  # No text has one, but UTF-16 that lacks its mark is full of them.
        raise make_refusal(text.partition("\0")[0].encode(errors="replace"))
    # A Ctrl-Z ends a DOS file.
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def find_codec(name: str) -> str:
    """Find Python's codec for a name in `CODE_PAGES`, or for a standard name.

    >>> find_codec("Central European"), find_codec("windows-1250"), find_codec("latin1")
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

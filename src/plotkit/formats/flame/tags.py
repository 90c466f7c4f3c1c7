"""Finding the flames of a file, and the tags of a flame.

The files look like XML but often are not: they lack a root, repeat attributes and leave `&` and
`<` bare in names. Scanning for the few tags that matter reads those too, keeps a bad flame from
spoiling the rest, and expands no entity that a file defines.
"""

import html
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import PurePath

import webencodings

from plotkit.errors import InputError, quote
from plotkit.files.kinds import refuse_other_kind
from plotkit.formats.ifs import NUMBER

MAX_BYTES = 20_000_000
MAX_FLAMES = 10_000
MAX_FLAME_CHARACTERS = 1_000_000

# If a declaration can be read as ASCII, the file is not UTF-16 or UTF-32, whatever it declares.
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["'](?!utf)([\w-]+)""", re.IGNORECASE)
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_START = re.compile(r"<(?:jwf-)?flame(?=[\s>/])", re.IGNORECASE)
_END = re.compile(r"</(?:jwf-)?flame\s*>", re.IGNORECASE)
_VALUE = r"""=\s*+(?:"([^"]*+)"|'([^']*+)')"""
_TAG = re.compile(
    r"<(?:jwf-)?(?P<name>flame|layer|xform|finalxform|symmetry)(?=[\s>/])"
    r"""(?P<inside>(?:[^<>=]++|=\s*+"[^"]*+"|=\s*+'[^']*+'|=)*+)(?P<end>>?)""",
    re.IGNORECASE,
)
_ATTRIBUTE = re.compile(rf"""(?<![^\s"'])([^\s="']++)\s*+{_VALUE}""")
_NAME = re.compile(rf"\sname\s*+{_VALUE}", re.IGNORECASE)
_ENTITY = re.compile(r"&(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});")


@dataclass(frozen=True)
class Tag:
    """One opening tag. `where` is its file and line, and `inside` is all after its name."""

    name: str
    where: str
    inside: str

    @cached_property
    def attributes(self) -> dict[str, str]:
        """The attributes in the order written, by their names in lower case."""
        found = _ATTRIBUTE.findall(self.inside)
        return {key.lower(): (double or single).strip() for key, double, single in found}

    @property
    def junk(self) -> str:
        """Whatever in the tag is not of the form name="value"."""
        return _ATTRIBUTE.sub("", self.inside).strip().removesuffix("/").strip()

    @property
    def swallowed_keys(self) -> list[str]:
        """The keys that a stray quote has kept from being read."""
        written = re.findall(r"""(?<=\s)(\w{1,40})\s*=\s*["']""", self.inside) if self.junk else []
        return [key for key in written if key.lower() not in self.attributes]

    def read_numbers(
        self, key: str, count: int | None = None, most: float = math.inf
    ) -> list[float]:
        """Read an attribute as `count` numbers, or any count, none larger than `most`."""
        # A program writes decimal commas on a computer that uses them.
        words = self.attributes[key].replace(",", ".").split()
        shown = f"{key}={quote(self.attributes[key])}"
        if not all(NUMBER.fullmatch(word) and math.isfinite(float(word)) for word in words):
            raise self.explain_refusal(f"has {shown}. Use ordinary numbers only")
        if count is not None and len(words) != count:
            wanted = "one number" if count == 1 else f"{count} numbers, with spaces between"
            raise self.explain_refusal(f"has {shown}. Give {wanted}")
        if any(abs(float(word)) > most for word in words):
            raise self.explain_refusal(f"has {shown}. Use numbers up to {most:,.0f} only")
        return [float(word) for word in words]

    def read_number(self, key: str, default: float = 0.0, most: float = math.inf) -> float:
        return self.read_numbers(key, 1, most)[0] if key in self.attributes else default

    def is_set(self, key: str) -> bool:
        """Say whether the attribute is there, and says something other than zero or no."""
        value = self.attributes.get(key, "").lower().replace(",", ".")
        if NUMBER.fullmatch(value):
            return float(value) != 0
        return value not in ("", "none", "off", "false")

    def explain_refusal(self, cause: str) -> InputError:
        return InputError(f"{self.where}: this <{self.name}> {cause}.")


@dataclass(frozen=True)
class FlameEntry:
    """One flame's text. It is parsed only when asked for, so a bad one spoils no other."""

    source: str
    line: int
    text: str

    @cached_property
    def name(self) -> str:
        head = _TAG.match(self.text)
        found = _NAME.search(head["inside"]) if head else None
        written = (found[1] or found[2] or "")[:200] if found else ""
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), written).strip()

    def read_tags(self) -> Iterator[Tag]:
        """Yield the <flame> itself, and then what it holds."""
        flame = Tag("flame", f"{self.source}:{self.line}", "")
        end = _END.search(self.text)
        if not end:
            raise flame.explain_refusal("never ends. Add its </flame>, or get the whole file again")
        if end.start() > MAX_FLAME_CHARACTERS:
            raise flame.explain_refusal(
                f"is over {MAX_FLAME_CHARACTERS:,} characters long. Simplify it"
            )
        line, counted = self.line, 0
        for match in _TAG.finditer(self.text, 0, end.start()):
            line += self.text.count("\n", counted, match.start())
            counted = match.start()
            tag = Tag(match["name"].lower(), f"{self.source}:{line}", match["inside"])
            if not match["end"]:
                raise tag.explain_refusal("is not closed. Check its quotes and its final >")
            yield tag


def read_entries(content: bytes, source: str) -> list[FlameEntry]:
    if len(content) > MAX_BYTES:
        raise InputError(
            f"{source} is over the limit of {MAX_BYTES // 10**6} MB for a flame file. "
            "Save the flame that you want in a file of its own."
        )
    # A comment's line ends are kept, so that lines keep their numbers.
    text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), _decode(content))
    if "<!ENTITY" in text:
        raise InputError(
            f"{source} defines XML entities, as no flame file does. Remove its <!ENTITY> lines, "
            "or save it again from your flame editor."
        )
    starts = [match.start() for match in islice(_START.finditer(text), MAX_FLAMES + 1)]
    if not starts:
        refuse_other_kind(PurePath(source), content, "a flame file")
        raise InputError(
            f"{source} holds no <flame>. Use a .flame file from flam3, Apophysis or JWildfire."
        )
    if len(starts) > MAX_FLAMES:
        raise InputError(f"{source} holds more than {MAX_FLAMES:,} flames. Split it.")
    entries, line = [], 1 + text.count("\n", 0, starts[0])
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        entries.append(FlameEntry(source, line, text[start:end]))
        line += text.count("\n", start, end)
    return entries


def _decode(content: bytes) -> str:
    """Only names have letters outside ASCII, so a byte that cannot be read spoils no picture."""
    declared = _DECLARED.match(content[:200])
    encoding = declared and webencodings.lookup(declared[1].decode())
    return str(webencodings.decode(content, encoding or "utf-8", errors="replace")[0])

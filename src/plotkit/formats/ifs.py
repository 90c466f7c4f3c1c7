"""Fractint's .ifs files: entries `name { a b c d e f p ... }`, with `;` comments."""

import re
from dataclasses import dataclass

from plotkit.errors import InputError, quote, suggest
from plotkit.files.inputs import decode
from plotkit.limits import MAX_VERTICES

NUMBER = re.compile(r"[+-]?(\d++(\.\d*+)?|\.\d++)([eE][+-]?\d++)?", re.ASCII)


@dataclass(frozen=True)
class IfsEntry:
    """One entry's text. It is parsed only when asked for, so a bad one spoils no other."""

    name: str
    where: str
    body: str
    closed: bool
    three_d: bool

    def read_rows(self) -> list[tuple[float, ...]]:
        words = self.body.replace(",", " ").split()
        if self.three_d:
            raise self.explain_refusal(
                "is a 3D system, and a plotter draws in two. Choose another entry"
            )
        if not self.closed:
            raise self.explain_refusal("never ends. Add its closing }")
        for word in words:
            if not NUMBER.fullmatch(word) or abs(float(word)) > 1e6:
                raise self.explain_refusal(f"holds {quote(word)}. Use numbers up to a million only")
        if not words or len(words) % 7 or len(words) > 7 * MAX_VERTICES:
            raise self.explain_refusal(
                f"has {len(words)} numbers. Give seven (a b c d e f p) for each of up to "
                f"{MAX_VERTICES} maps"
            )
        rows = [tuple(map(float, words[i : i + 7])) for i in range(0, len(words), 7)]
        if any(row[6] < 0 for row in rows):
            raise self.explain_refusal("has a negative weight. Make each p zero or more")
        return rows

    def explain_refusal(self, cause: str) -> InputError:
        return InputError(f"{self.where}: the entry {self.name!r} {cause}.")


def split_reference(reference: str) -> tuple[str, str | None]:
    """Split a recipe's `ifs` into a file and the name of an entry in it, if any.

    >>> split_reference("C:/art/fractint.ifs:fern"), split_reference("C:/art/one.ifs")
    (('C:/art/fractint.ifs', 'fern'), ('C:/art/one.ifs', None))
    """
    file, _, name = reference.rpartition(":")
    named = file.lower().endswith(".ifs") or (len(file) > 1 and "/" not in name)
    return (file, name.strip() or None) if named else (reference, None)


def read_entries(content: bytes, source: str) -> list[IfsEntry]:
    before, *bodies = re.sub(r";.*", "", decode(content, source)).split("{")
    entries, line = [], 1 + before.count("\n")
    for text in bodies:
        head = before.rstrip().rpartition("\n")[2]
        body, brace, after = text.partition("}")
        name, marks = re.subn(r"(?i)\(\s*3d\s*\)", "", head)
        if name.strip().lower() != "comment":
            entries.append(
                IfsEntry(name.strip(), f"{source}:{line}", body, bool(brace), bool(marks))
            )
        before, line = after if brace else body, line + text.count("\n")
    if not entries:
        raise InputError(f"{source} holds no entry. Write one as: name {{ a b c d e f p ... }}")
    return entries


def find_entry(entries: list[IfsEntry], name: str) -> IfsEntry:
    for entry in entries:
        if entry.name.lower() == name.lower():
            return entry
    raise InputError(f"there is no entry {name!r}. {suggest(name, (e.name for e in entries))}")

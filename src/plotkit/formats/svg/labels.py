"""Layer labels, which AxiDraw's software reads as commands and vpype reads as numbers."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import count

from plotkit.drawing import Layer, Pen
from plotkit.errors import printable

_PARTS = re.compile(r"(?is)\s*([!%]?)\s*(?:\d+((?:\+[hsd]\d+)*)(?=\s|$))?\s*(.*)")


def label(layer: Layer, number: int) -> str:
    """The label that the layer came with, or else its number and name."""
    return layer.label or f"{'!' * bool(layer.pause)}{number} {_defused(layer.name)}"


def _defused(name: str) -> str:
    return re.sub(r"(?i)\+(?=[hsd]\d)", "+ ", printable(name))


@dataclass(frozen=True)
class Source:
    """One pen's share of a group in another program's file."""

    group: int
    label: str | None
    id: str
    pen: Pen


def assign_labels(sources: list[Source]) -> tuple[list[tuple[str, str]], list[str]]:
    """A name and a label for each, and any warnings.

    A group keeps its label. Its further pens, and groups without one, get unused numbers.
    """
    given = {source.group: source.label for source in sources if source.label}
    taken = Counter(int(n[0][:9]) for text in given.values() if (n := re.search(r"\d+", text)))
    free = (number for number in count(1) if number not in taken)
    shares = Counter(source.group for source in sources)
    named = []
    for source in sources:
        if kept := given.pop(source.group, None):
            named.append((kept, kept))
            continue
        parts = _PARTS.fullmatch(source.label or "")
        assert parts is not None
        lead, codes, rest = parts.groups("")
        shared = shares[source.group] > 1
        name = " ".join(filter(None, [rest or source.id, source.pen.color * shared])) or "drawing"
        named.append((name, f"{lead}{next(free)}{codes} {_defused(name)}"))
    warnings = [
        f"{uses} layers have the number {number} in their labels. They stay apart here, but "
        "vpype would merge them and AxiDraw may plot them together."
        for number, uses in taken.items()
        if uses > 1
    ]
    return named, warnings


def without_number(text: str) -> str:
    """The name in one of plotkit's own labels."""
    return text.partition(" ")[2] or text

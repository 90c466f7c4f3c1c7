"""Break text into rows that fit a box, and find the largest size at which they do.

The places where a line may break follow the core of Unicode's rules. The full rules, as in uniseg,
would also break within a Korean name, "AC/DC" and "12–14". There is no dictionary, so words are
neither hyphenated nor found in Thai.
"""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from plotkit.draw.text.runs import Line, find_levels
from plotkit.geometry.strokes import Bounds

SOFT_HYPHEN = "\N{SOFT HYPHEN}"

_GLUE = "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{FIGURE SPACE}\N{NON-BREAKING HYPHEN}"
_GLUE += "\N{WORD JOINER}\N{ZERO WIDTH NO-BREAK SPACE}\N{ZERO WIDTH JOINER}"
_DASHES = "-\N{HYPHEN}\N{EN DASH}\N{EM DASH}\N{HEBREW PUNCTUATION MAQAF}"
_CLOSING = ".,:;!?%…»’”"
_OPENING = "¿¡«‘“"
_WIDE_CLOSING = "、。，．：；！？・ー〜々ゝゞヽヾぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ"

# `_BREAK` is matched against a string with one code for each character. The codes are a space,
# g for glue, - for a dash, s for a soft hyphen, 1 for a digit, a for a letter, I for an ideograph,
# ( and ) for what opens and closes, and [ and ] for their wide forms.
_KINDS = {"\N{ZERO WIDTH SPACE}": " ", SOFT_HYPHEN: "s"}
_KINDS |= dict.fromkeys(_GLUE, "g") | dict.fromkeys(_DASHES, "-")
_KINDS |= dict.fromkeys(_OPENING, "(") | dict.fromkeys(_CLOSING, ")")
_KINDS |= dict.fromkeys(_WIDE_CLOSING, "]")

_BREAK = re.compile(
    r"""
      (?<=\ ) (?!\ )               # After spaces,
      (?<!^\(\ ) (?<!\ \(\ )       # but not those that follow a lone quote,
      (?![)\]]+(?:\ |$))           # or lead to lone punctuation, as in French.
    | (?<=[a1I)\]]-) (?=[aI(\[])   # After a dash, but not within a number.
    | (?<=s) (?=[aI])              # After a soft hyphen.
    | (?<=[I\]]) (?=[aI1(\[])      # After an ideograph, and before one.
    | (?<=[a1)]) (?=[I\[])
    """,
    re.VERBOSE,
)

#: The search for the largest size stops within this ratio of it.
_CLOSE = 1.001
#: The search gives up below this share of the size at which it starts.
_SMALLEST = 1e-4

#: A measure gives the bounds of each inked glyph of a row, in capital heights.
Measure = Callable[[Line], list[Bounds]]


class Row(NamedTuple):
    line: Line
    #: The bounds of the row's ink in capital heights, or None if it has no ink.
    bounds: Bounds | None
    #: Whether the row ends in the middle of a word.
    is_split: bool = False

    @property
    def width(self) -> float:
        return self.bounds[2] - self.bounds[0] if self.bounds else 0


class Paragraph:
    """One line as it was typed. `swaps` has stand-ins for the characters that the font lacks."""

    def __init__(
        self, characters: Sequence[str], swaps: Mapping[str, str], measure: Measure
    ) -> None:
        self._characters, self._swaps, self._measure = characters, swaps, measure
        levels = find_levels("".join(characters))
        self._levels = [levels[end - 1] for end in accumulate(map(len, characters))]
        self._rows: dict[tuple[int, int], Row] = {}

    @property
    def unbroken(self) -> Row:
        return self._make_row(0, len(self._characters))

    @cached_property
    def _breaks(self) -> list[int]:
        return [*_find_breaks(self._characters), len(self._characters)]

    def break_rows(self, width: float) -> Iterator[Row]:
        """Fill each row as far as it goes. Split a word only if it is wider than a row."""
        start = 0
        if not self._characters:
            yield self.unbroken
        while start < len(self._characters):
            ends = self._breaks[bisect_right(self._breaks, start) :]
            end = word_end = self._find_row_end(start, ends, width)
            if self._make_row(start, end).width > width:
                within = _find_breaks_within_word(self._characters[start:end])
                end = self._find_row_end(start, [*(start + x for x in within), end], width)
            yield self._make_row(start, end)._replace(is_split=end < word_end)
            start = end

    def _find_row_end(self, start: int, ends: list[int], width: float) -> int:
        """Find the last of the `ends` at which the row fits, or else return the first."""

        def overflows(end: int) -> bool:
            return self._make_row(start, end).width > width

        # Doubling keeps the rows that are measured short, however long the paragraph.
        tried = 1
        while tried < len(ends) and not overflows(ends[tried]):
            tried *= 2
        fitting = bisect_left(ends, True, tried // 2, min(tried, len(ends)), key=overflows)
        return ends[max(fitting - 1, 0)]

    def _make_row(self, start: int, end: int) -> Row:
        if (start, end) not in self._rows:
            drawn = [self._swaps.get(x, x) for x in self._characters[start:end]]
            if end < len(self._characters) and drawn[-1] == SOFT_HYPHEN:
                drawn[-1] = self._swaps.get("-", "-")
            # Spaces at the end could otherwise turn up in the middle of a row of two directions.
            text = "".join(drawn).rstrip()
            levels = [self._levels[index] for index, x in enumerate(drawn, start) for _ in x]
            line = Line(text, levels[: len(text)])
            self._rows[start, end] = Row(line, _merge_bounds(self._measure(line)))
        return self._rows[start, end]


class Wrapping(NamedTuple):
    """Paragraphs in a box. A size is the height of capitals, in the same unit as the box."""

    paragraphs: list[Paragraph]
    width: float
    height: float
    line_spacing: float

    def break_rows(self, size: float) -> Iterator[Row]:
        return (
            row for paragraph in self.paragraphs for row in paragraph.break_rows(self.width / size)
        )

    def find_filling_size(self, rows: Sequence[Row]) -> float:
        """Find the size at which these rows just fit, however they were broken."""
        inked = [(n * self.line_spacing, row.bounds) for n, row in enumerate(rows) if row.bounds]
        top = min((baseline + box[1] for baseline, box in inked), default=0)
        bottom = max((baseline + box[3] for baseline, box in inked), default=0)
        widest = max((row.width for row in rows), default=0)
        return 1 / max(widest / self.width, (bottom - top) / self.height, 1e-12)

    def find_largest_size(self, limit: float, may_split: bool) -> float:
        """Find the largest size, up to `limit`, at which the text fits once it is wrapped."""
        if self._fits(limit, may_split):
            return limit
        low, high = limit / 2, limit
        while low > limit * _SMALLEST and not self._fits(low, may_split):
            low, high = low / 2, low
        while high > low * _CLOSE:
            middle = (low + high) / 2
            low, high = (middle, high) if self._fits(middle, may_split) else (low, middle)
        return low

    def _fits(self, size: float, may_split: bool) -> bool:
        top, bottom = float("inf"), -float("inf")
        for number, row in enumerate(self.break_rows(size)):
            if row.bounds:
                baseline = number * self.line_spacing
                top = min(top, baseline + row.bounds[1])
                bottom = max(bottom, baseline + row.bounds[3])
            is_too_wide = row.width > self.width / size or (row.is_split and not may_split)
            if is_too_wide or bottom - top > self.height / size:
                return False
        return True


def _find_breaks(characters: Sequence[str]) -> list[int]:
    """List the index of each character that may start a new line.

    >>> _find_breaks("a well-kept « pen » !")
    [2, 7, 12]
    """
    kinds = "".join(map(_classify_character, characters))
    indent = len(kinds) - len(kinds.lstrip())
    return [match.start() for match in _BREAK.finditer(kinds.rstrip()) if match.start() > indent]


def _find_breaks_within_word(characters: Sequence[str]) -> list[int]:
    """List where to split a word that fits on no line. Punctuation stays with its letter."""
    kinds = "".join(map(_classify_character, characters))
    return [match.start() for match in re.finditer(r"(?<=[^(\[])(?=[^- s)\]])", kinds)]


def _classify_character(character: str) -> str:
    """Return the character's code for `_BREAK`."""
    first = character[0]
    if first in _KINDS:
        return _KINDS[first]
    category = unicodedata.category(first)
    if category == "Zs":
        return " "
    is_wide = unicodedata.east_asian_width(first) in ("W", "F")
    if category in ("Ps", "Pe"):
        return ("[]" if is_wide else "()")[category == "Pe"]
    if category == "Nd":
        return "1"
    # Korean has spaces between its words.
    return "I" if is_wide and not unicodedata.name(first, "").startswith("HANGUL") else "a"


def _merge_bounds(boxes: list[Bounds]) -> Bounds | None:
    if not boxes:
        return None
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)

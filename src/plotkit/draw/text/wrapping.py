"""Breaking text into rows that fit a box."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from plotkit.draw.text.runs import Line, find_levels
from plotkit.geometry.strokes import Bounds

# WAS formats.fonts.breaks:
# Where a line of text may break.
#
# This is the core of Unicode's rules. It has no dictionary, so it neither hyphenates words nor
# finds them in Thai.

SOFT_HYPHEN = "\N{SOFT HYPHEN}"

_GLUE = "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{FIGURE SPACE}\N{NON-BREAKING HYPHEN}"
_GLUE += "\N{WORD JOINER}\N{ZERO WIDTH NO-BREAK SPACE}\N{ZERO WIDTH JOINER}"
_DASHES = "-\N{HYPHEN}\N{EN DASH}\N{EM DASH}\N{HEBREW PUNCTUATION MAQAF}"
_CLOSING = ".,:;!?%…»’”"
_OPENING = "¿¡«‘“"
_WIDE_CLOSING = "、。，．：；！？・ー〜々ゝゞヽヾぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ"

# Each character has a kind: a space, glue, a dash, a soft hyphen, a digit, a letter, an ideograph,
# and what opens or closes, in a narrow form or a wide one.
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


def breaks(characters: Sequence[str]) -> list[int]:
    """The index of each character that may start a new line.

    >>> breaks("a well-kept « pen » !")
    [2, 7, 12]
    """
    kinds = "".join(map(_kind_of, characters))
    indent = len(kinds) - len(kinds.lstrip())
    return [match.start() for match in _BREAK.finditer(kinds.rstrip()) if match.start() > indent]


def breaks_within_words(characters: Sequence[str]) -> list[int]:
    """For a word that fits on no line. Punctuation still stays with its letter."""
    kinds = "".join(map(_kind_of, characters))
    return [match.start() for match in re.finditer(r"(?<=[^(\[])(?=[^- s)\]])", kinds)]


def _kind_of(character: str) -> str:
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


# WAS formats.fonts.wrapping:
# Breaking text into rows that fit a box, and finding the largest size at which they do.

#: The bounds of each inked glyph of a row, in capital heights.
Measure = Callable[[Line], list[Bounds]]

#: How near the search comes to the largest size, as a ratio.
_CLOSE = 1.001
_SMALLEST = 1e-4  # Of the largest size.


class Row(NamedTuple):
    line: Line
    #: Of its ink, in capital heights. None, if it has none.
    bounds: Bounds | None
    #: Whether it ends in the middle of a word.
    is_split: bool = False

    @property
    def width(self) -> float:
        return self.bounds[2] - self.bounds[0] if self.bounds else 0


class Paragraph:
    """One line as it was typed. `swaps` has what is drawn for characters that the font lacks."""

    def __init__(
        self, characters: Sequence[str], swaps: Mapping[str, str], measure: Measure
    ) -> None:
        self._characters, self._swaps, self._measure = characters, swaps, measure
        levels = find_levels("".join(characters))
        self._levels = [levels[end - 1] for end in accumulate(map(len, characters))]
        self._rows: dict[tuple[int, int], Row] = {}

    @property
    def unbroken(self) -> Row:
        return self._row(0, len(self._characters))

    @cached_property
    def _breaks(self) -> list[int]:
        return [*breaks(self._characters), len(self._characters)]

    def rows(self, width: float) -> Iterator[Row]:
        """Each as full as it can be. A word is split only if it is wider than a row."""
        start = 0
        if not self._characters:
            yield self.unbroken
        while start < len(self._characters):
            ends = self._breaks[bisect_right(self._breaks, start) :]
            end = word_end = self._farthest(start, ends, width)
            if self._row(start, end).width > width:
                within = breaks_within_words(self._characters[start:end])
                end = self._farthest(start, [*(start + x for x in within), end], width)
            yield self._row(start, end)._replace(is_split=end < word_end)
            start = end

    def _farthest(self, start: int, ends: list[int], width: float) -> int:
        """The last end at which the row fits, or else the first."""

        def overflows(end: int) -> bool:
            return self._row(start, end).width > width

        # Doubling keeps the rows that are measured short, however long the paragraph.
        tried = 1
        while tried < len(ends) and not overflows(ends[tried]):
            tried *= 2
        fitting = bisect_left(ends, True, tried // 2, min(tried, len(ends)), key=overflows)
        return ends[max(fitting - 1, 0)]

    def _row(self, start: int, end: int) -> Row:
        if (start, end) not in self._rows:
            drawn = [self._swaps.get(x, x) for x in self._characters[start:end]]
            if end < len(self._characters) and drawn[-1] == SOFT_HYPHEN:
                drawn[-1] = self._swaps.get("-", "-")
            # Spaces at the end could otherwise turn up in the middle of a row of two directions.
            text = "".join(drawn).rstrip()
            levels = [self._levels[index] for index, x in enumerate(drawn, start) for _ in x]
            line = Line(text, levels[: len(text)])
            self._rows[start, end] = Row(line, _around(self._measure(line)))
        return self._rows[start, end]


class Wrapping(NamedTuple):
    """Paragraphs in a box. Its sides and the sizes of capitals are in one unit."""

    paragraphs: list[Paragraph]
    width: float
    height: float
    line_spacing: float

    def rows(self, size: float) -> Iterator[Row]:
        return (row for paragraph in self.paragraphs for row in paragraph.rows(self.width / size))

    def size_to_fill(self, rows: Sequence[Row]) -> float:
        """Give the size at which these rows just fit, however they were broken."""
        inked = [(n * self.line_spacing, row.bounds) for n, row in enumerate(rows) if row.bounds]
        top = min((baseline + box[1] for baseline, box in inked), default=0)
        bottom = max((baseline + box[3] for baseline, box in inked), default=0)
        widest = max((row.width for row in rows), default=0)
        return 1 / max(widest / self.width, (bottom - top) / self.height, 1e-12)

    def largest_size(self, limit: float, may_split: bool) -> float:
        """The limit itself, if the text fits at that size."""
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
        for number, row in enumerate(self.rows(size)):
            if row.bounds:
                baseline = number * self.line_spacing
                top = min(top, baseline + row.bounds[1])
                bottom = max(bottom, baseline + row.bounds[3])
            is_too_wide = row.width > self.width / size or (row.is_split and not may_split)
            if is_too_wide or bottom - top > self.height / size:
                return False
        return True


def _around(boxes: list[Bounds]) -> Bounds | None:
    if not boxes:
        return None
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)

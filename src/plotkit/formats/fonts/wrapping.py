"""Breaking text into rows that fit a box, and finding the largest size at which they do."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from plotkit.formats.fonts.breaks import SOFT_HYPHEN, breaks, breaks_within_words
from plotkit.formats.fonts.runs import direction
from plotkit.geometry.strokes import Bounds

#: The bounds of each inked glyph of a row, in capital heights.
Measure = Callable[[str], list[Bounds]]

_MARKS = {"L": "\N{LEFT-TO-RIGHT MARK}", "R": "\N{RIGHT-TO-LEFT MARK}"}
#: How near the search comes to the largest size, as a ratio.
_CLOSE = 1.001
_SMALLEST = 1e-4  # Of the largest size.


class Row(NamedTuple):
    text: str
    #: Of its ink, in capital heights. None, if it has none.
    bounds: Bounds | None
    #: Whether it ends in the middle of a word.
    is_split: bool = False

    @property
    def width(self) -> float:
        return self.bounds[2] - self.bounds[0] if self.bounds else 0


class Paragraph:
    """One line as it was typed. `spelled` gives what the font draws for some of its characters."""

    def __init__(
        self, characters: Sequence[str], spelled: Callable[[Sequence[str]], str], measure: Measure
    ) -> None:
        self._characters, self._spelled, self._measure = characters, spelled, measure
        self._breaks = [*breaks(characters), len(characters)]
        self._direction = direction(spelled(characters))
        self._rows: dict[tuple[int, int], Row] = {}

    def rows(self, width: float) -> Iterator[Row]:
        """Each as full as it can be. A word is split only if it is wider than a row."""
        start = 0
        if not self._characters:
            yield Row("", None)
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
            characters = list(self._characters[start:end])
            if characters[-1] == SOFT_HYPHEN and end < len(self._characters):
                characters[-1] = "-"
            text = self._spelled(characters)
            if direction(text) != self._direction:
                text = _MARKS[self._direction] + text
            self._rows[start, end] = Row(text, _around(self._measure(text)))
        return self._rows[start, end]


class Wrapping(NamedTuple):
    """Paragraphs in a box. Its sides and the sizes of capitals are in one unit."""

    paragraphs: list[Paragraph]
    width: float
    height: float
    line_spacing: float

    def rows(self, size: float) -> Iterator[Row]:
        return (row for paragraph in self.paragraphs for row in paragraph.rows(self.width / size))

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

"""SVG fonts, whose paths are taken as single strokes."""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from plotkit.errors import InputError, quote
from plotkit.formats.fonts.composed.characters import composed
from plotkit.formats.fonts.composed.style import FontStyle
from plotkit.formats.fonts.glyph import CAPITAL, Glyph
from plotkit.formats.fonts.sfnt import damaged
from plotkit.formats.fonts.stroke_font import StrokeFont
from plotkit.formats.svg.document import Document, tag_of
from plotkit.formats.svg.outlines.path_data import read_path
from plotkit.geometry.strokes import Points

_MISSING = "\N{REPLACEMENT CHARACTER}"
_RANGE = re.compile(r"U\+([\dA-F?]{1,6})(?:-([\dA-F]{1,6}))?", re.IGNORECASE)
_LARGEST = 1e9


class _Kerning(NamedTuple):
    firsts: set[str]
    seconds: set[str]
    amount: float


class SvgFont(StrokeFont):
    """The file's first font. `tolerance` is in capital heights."""

    def __init__(self, content: bytes, name: str, tolerance: float) -> None:
        try:
            source = _Source(Document(content), name)
            glyphs = source.glyphs(tolerance)
            self._pairs = list(source.kerning())
        except (ValueError, SyntaxError, LookupError) as error:
            raise damaged(name, str(error)) from None
        if not any(glyph.lines for glyph in glyphs.values()):
            raise InputError(
                f"the font {name} has no letters with lines to draw. Use another font."
            )
        super().__init__(glyphs)
        self._style = FontStyle(glyphs)
        self._kerned: dict[tuple[str, str], float] = {}
        # Many fonts leave their missing glyph blank, which would hide the gap.
        if _MISSING in self._style or (_MISSING in glyphs and "?" not in glyphs):
            self.unknown = _MISSING
        self._own = set(glyphs)

    def _compose(self, character: str) -> Glyph | None:
        return composed(self._style, character)

    def _in_capitals(self, points: Points) -> Points:
        return points * (1, -1) / CAPITAL

    def _kerning(self, first: str, second: str) -> float:
        if (first, second) not in self._kerned:
            left, right = self._kerned_as(first), self._kerned_as(second)
            amounts = (p.amount for p in self._pairs if left in p.firsts and right in p.seconds)
            self._kerned[first, second] = next(amounts, 0)
        return self._kerned[first, second]

    def _kerned_as(self, character: str) -> str:
        return character if character in self._own else unicodedata.normalize("NFD", character)[:1]


class _Source:
    """The font's elements. A fault in them raises ValueError."""

    def __init__(self, document: Document, name: str) -> None:
        self._document = document
        fonts = _within(document.root, "font")
        if not fonts:
            raise InputError(
                f"{name} is a drawing, not a font. Name an SVG font (one with a <font> element), "
                "or a TTF or OTF file."
            )
        self._font = fonts[0]
        self._elements: dict[str, Element] = {}
        self._by_name: dict[str, str] = {}
        for element in _within(self._font, "glyph"):
            if character := unicodedata.normalize("NFC", element.get("unicode", "")):
                self._elements.setdefault(character, element)
                self._by_name |= dict.fromkeys(_listed(element, "glyph-name"), character)
        for element in _within(self._font, "missing-glyph"):
            self._elements.setdefault(_MISSING, element)
        face = next(iter(_within(self._font, "font-face")), self._font)
        self._em = self._number(face, "units-per-em", 1000)
        if self._em < 1 / _LARGEST:
            raise self._fault(face, "units-per-em is not above zero")
        self._capital = self._capital_height(face)

    def glyphs(self, tolerance: float) -> dict[str, Glyph]:
        usual = self._number(self._font, "horiz-adv-x", self._em / 2)
        glyphs = {" ": Glyph((), usual)}
        for character, element in self._elements.items():
            drawn = self._drawn(element, tolerance * self._capital)
            glyphs[character] = drawn.spaced(self._number(element, "horiz-adv-x", usual))
        scale = CAPITAL / self._capital
        return {character: glyph.scaled(scale, scale) for character, glyph in glyphs.items()}

    def kerning(self) -> Iterator[_Kerning]:
        for element in _within(self._font, "hkern"):
            amount = self._number(element, "k", 0) * CAPITAL / self._capital
            yield _Kerning(self._side(element, 1), self._side(element, 2), amount)

    def _side(self, pair: Element, side: int) -> set[str]:
        names = _listed(pair, f"g{side}")
        found = {self._by_name[name] for name in names if name in self._by_name}
        # A comma or a space on its own is a character, and no empty list.
        for item in _listed(pair, f"u{side}") or [pair.get(f"u{side}", "")]:
            if codes := _RANGE.fullmatch(item):
                low = int(codes[1].replace("?", "0"), 16)
                high = int(codes[2] or codes[1].replace("?", "F"), 16)
                found |= {c for c in self._elements if len(c) == 1 and low <= ord(c) <= high}
            elif item:
                found.add(item)
        return found

    def _capital_height(self, face: Element) -> float:
        """Measured where there is an H, since the height that a font states is often wrong."""
        measured = 0.0
        if "H" in self._elements:
            letter = self._drawn(self._elements["H"], self._em / 10_000)
            heights = [y for line in letter.lines for y in line[:, 1].tolist()] or [0]
            measured = max(heights) - max(min(heights), 0)
        candidates = measured, self._number(face, "cap-height", 0), 0.7 * self._em
        return next(height for height in candidates if height > self._em / 1000)

    def _drawn(self, glyph: Element, tolerance: float) -> Glyph:
        lines: list[Points] = []
        for element in [glyph, *_within(glyph, "path")]:
            outline, is_whole = read_path(element.get("d", ""), tolerance)
            if not is_whole or not (abs(outline.points) < _LARGEST).all():
                raise self._fault(element, "a path cannot be read")
            lines += outline.lines()
        return Glyph(tuple(lines))

    def _number(self, element: Element, key: str, default: float) -> float:
        text = element.get(key, "").strip()
        try:
            number = float(text or default)
        except ValueError:
            number = math.nan
        if not abs(number) < _LARGEST:
            raise self._fault(element, f"{key} is {quote(text)}, not a number")
        return number

    def _fault(self, element: Element, cause: str) -> ValueError:
        return ValueError(f"on line {self._document.line_of(element)}, {cause}")


def _within(parent: Element, tag: str) -> list[Element]:
    return [element for element in parent.iter() if tag_of(element) == tag]


def _listed(element: Element, key: str) -> list[str]:
    items = (item.strip() for item in element.get(key, "").split(","))
    return [item for item in items if item]

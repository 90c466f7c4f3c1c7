"""Read an SVG font and set lines in it. Its paths are taken as single strokes."""

import math
import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from plotkit.draw.text.glyphs import CAPITAL, FontStyle, Glyph
from plotkit.draw.text.made_letters import compose_glyph
from plotkit.draw.text.runs import is_blank, is_mark
from plotkit.draw.text.stroke_fonts import StrokeFont
from plotkit.errors import InputError, quote
from plotkit.formats.fonts import report_damage
from plotkit.formats.svg.document import Document, get_tag
from plotkit.formats.svg.paths import read_path
from plotkit.geometry.strokes import Points

_JOINER = "\N{ZERO WIDTH JOINER}"
_TATWEEL = "\N{ARABIC TATWEEL}"
#: An Arabic letter's forms are named with a joiner on each side where they join.
_FORMS = {"initial": "{}" + _JOINER, "medial": _JOINER + "{}" + _JOINER}
_FORMS |= dict.fromkeys(["terminal", "final"], _JOINER + "{}") | {"isolated": "{}"}
_RANGE = re.compile(r"U\+([\dA-F?]{1,6})(?:-([\dA-F]{1,6}))?", re.IGNORECASE)
#: A larger number in a font can only be damage.
_LARGEST = 1e9


class _Kerning(NamedTuple):
    firsts: set[str]
    seconds: set[str]
    amount: float


class SvgFont(StrokeFont):
    """The first font in a file. `tolerance`, for its curves, is in capital heights."""

    def __init__(self, content: bytes, name: str, tolerance: float) -> None:
        try:
            reader = _FontReader(Document(content), name)
            glyphs = reader.read_glyphs(tolerance)
            self._pairs = list(reader.read_kerning())
        except (ValueError, SyntaxError, LookupError) as error:
            raise report_damage(name, str(error)) from None
        if not any(glyph.lines for glyph in glyphs.values()):
            raise InputError(
                f"the font {name} has no letters with lines to draw. Use another font."
            )
        super().__init__(glyphs, CAPITAL)
        self._style = FontStyle(glyphs)
        self._kerned: dict[tuple[str, str], float] = {}
        self._own = set(glyphs)

    def _compose(self, character: str) -> Glyph | None:
        return compose_glyph(self._style, character)

    def _choose_forms(self, names: list[str]) -> list[str]:
        forms = list(names)
        letters = [index for index, name in enumerate(names) if not is_mark(name)]
        for first, second in pairwise(letters):
            leads = names[first] == _TATWEEL or names[first] + _JOINER in self._own
            follows = names[second] == _TATWEEL or _JOINER + names[second] in self._own
            if leads and follows:
                forms[first] += _JOINER
                forms[second] = _JOINER + forms[second]
        return [x if x in self._own else name for x, name in zip(forms, names, strict=True)]

    def _find_kerning(self, first: str, second: str) -> float:
        if (first, second) not in self._kerned:
            left, right = self._find_base(first), self._find_base(second)
            amounts = (p.amount for p in self._pairs if left in p.firsts and right in p.seconds)
            self._kerned[first, second] = next(amounts, 0)
        return self._kerned[first, second]

    def _find_base(self, character: str) -> str:
        """A composed letter is kerned as the letter under its accents."""
        return character if character in self._own else unicodedata.normalize("NFD", character)[:1]


class _FontReader:
    """Reads the elements of a font. A fault in them raises ValueError."""

    def __init__(self, document: Document, name: str) -> None:
        self._document = document
        fonts = _find_elements(document.root, "font")
        if not fonts:
            raise InputError(
                f"{name} is a drawing, not a font. Name an SVG font (one with a <font> element), "
                "or a TTF or OTF file."
            )
        self._font = fonts[0]
        self._elements: dict[str, Element] = {}
        self._by_name: dict[str, set[str]] = {}
        for element in _find_elements(self._font, "glyph"):
            for character in _list_names(element):
                self._elements.setdefault(character, element)
                for glyph_name in _read_list(element, "glyph-name"):
                    self._by_name.setdefault(glyph_name, set()).add(character)
        face = next(iter(_find_elements(self._font, "font-face")), self._font)
        self._em = self._read_number(face, "units-per-em", 1000)
        if self._em < 1 / _LARGEST:
            raise self._report_fault(face, "units-per-em is not above zero")
        self._capital = self._measure_capital(face)

    def read_glyphs(self, tolerance: float) -> dict[str, Glyph]:
        usual = self._read_number(self._font, "horiz-adv-x", self._em / 2)
        glyphs = {" ": Glyph((), usual)}
        for character, element in self._elements.items():
            drawn = self._read_paths(element, tolerance * self._capital)
            # Some fonts list characters that they leave empty.
            if drawn.lines or is_blank(character):
                glyphs[character] = drawn.with_advance(
                    self._read_number(element, "horiz-adv-x", usual)
                )
        scale = CAPITAL / self._capital
        return {character: glyph.scale(scale, scale) for character, glyph in glyphs.items()}

    def read_kerning(self) -> Iterator[_Kerning]:
        for element in _find_elements(self._font, "hkern"):
            amount = self._read_number(element, "k", 0) * CAPITAL / self._capital
            yield _Kerning(self._read_side(element, 1), self._read_side(element, 2), amount)

    def _read_side(self, pair: Element, side: int) -> set[str]:
        """Read the characters on side 1 or 2 of a kerning pair."""
        names = _read_list(pair, f"g{side}")
        found = {character for name in names for character in self._by_name.get(name, ())}
        # A comma or a space on its own is a character, not an empty list.
        for item in _read_list(pair, f"u{side}") or [pair.get(f"u{side}", "")]:
            if codes := _RANGE.fullmatch(item):
                low = int(codes[1].replace("?", "0"), 16)
                high = int(codes[2] or codes[1].replace("?", "F"), 16)
                found |= {c for c in self._elements if len(c) == 1 and low <= ord(c) <= high}
            elif item:
                found.add(item)
        return found

    def _measure_capital(self, face: Element) -> float:
        """Measure the H if there is one, since the height that a font states is often wrong."""
        measured = 0.0
        if "H" in self._elements:
            letter = self._read_paths(self._elements["H"], self._em / 10_000)
            heights = [y for line in letter.lines for y in line[:, 1].tolist()] or [0]
            measured = max(heights) - max(min(heights), 0)
        candidates = measured, self._read_number(face, "cap-height", 0), 0.7 * self._em
        return next(height for height in candidates if height > self._em / 1000)

    def _read_paths(self, glyph: Element, tolerance: float) -> Glyph:
        lines: list[Points] = []
        for element in [glyph, *_find_elements(glyph, "path")]:
            outline, is_whole = read_path(element.get("d", ""), tolerance)
            if not is_whole or not (abs(outline.points) < _LARGEST).all():
                raise self._report_fault(element, "a path cannot be read")
            lines += outline.split_lines()
        return Glyph(tuple(lines))

    def _read_number(self, element: Element, key: str, default: float) -> float:
        text = element.get(key, "").strip()
        try:
            number = float(text or default)
        except ValueError:
            number = math.nan
        if not abs(number) < _LARGEST:
            raise self._report_fault(element, f"{key} is {quote(text)}, not a number")
        return number

    def _report_fault(self, element: Element, cause: str) -> ValueError:
        return ValueError(f"on line {self._document.find_line(element)}, {cause}")


def _list_names(glyph: Element) -> Iterator[str]:
    """List a glyph's names. An Arabic form is given by an attribute, or by its own code point."""
    if typed := glyph.get("unicode", ""):
        form = _FORMS.get(glyph.get("arabic-form", ""), "{}")
        yield form.format(unicodedata.normalize("NFC", typed))
        kind = unicodedata.decomposition(typed[0]).partition(" ")[0].strip("<>")
        if kind in _FORMS:
            yield _FORMS[kind].format(unicodedata.normalize("NFKC", typed))


def _find_elements(parent: Element, tag: str) -> list[Element]:
    return [element for element in parent.iter() if get_tag(element) == tag]


def _read_list(element: Element, key: str) -> list[str]:
    items = (item.strip() for item in element.get(key, "").split(","))
    return [item for item in items if item]

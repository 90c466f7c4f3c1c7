"""Which elements of an SVG's tree are drawn: conditions, switches and copies."""

from collections.abc import Callable
from xml.etree.ElementTree import Element

from plotkit.formats.svg.document import SVG, Document, tag_of
from plotkit.formats.svg.notes import Notes
from plotkit.formats.svg.outlines.shapes import SHAPES

#: The note that each gets.
UNDRAWABLE = {"text": "text", "flowRoot": "text", "image": "image", "foreignObject": "embedded"}
DRAWN = {*SHAPES, *UNDRAWABLE, "svg", "g", "a", "switch", "symbol", "use"}

_MOST_COPIES = 2_000_000
_EXTENSIONS = {"http://www.w3.org/1999/xhtml", "http://www.w3.org/1998/Math/MathML"}
_ANIMATIONS = {"animate", "animateColor", "animateMotion", "animateTransform", "set", "discard"}


def is_for_english(element: Element) -> bool:
    languages = element.get("systemLanguage", "en").lower().split(",")
    return any(language.strip().partition("-")[0] == "en" for language in languages)


def passes_conditions(element: Element) -> bool:
    if (extensions := element.get("requiredExtensions")) is not None:
        needed = set(extensions.split())
        if not needed or not needed <= _EXTENSIONS:
            return False
    return "systemLanguage" not in element.attrib or is_for_english(element)


def shown_children(element: Element) -> list[Element]:
    """A symbol is not among them: only a <use> shows one."""
    children = [
        child
        for child in element
        if (tag := tag_of(child)) in DRAWN and tag != "symbol" and passes_conditions(child)
    ]
    return children[:1] if tag_of(element) == "switch" else children


def note_whole_file(document: Document, notes: Notes) -> None:
    """Note what can change a picture from anywhere in the file."""
    tags = {element.tag for element in document.root.iter()}
    names = {tag.rpartition("}")[2] for tag in tags}
    if tags & DRAWN:
        notes.count("namespace")
    if tags & {SVG + name for name in _ANIMATIONS}:
        notes.count("animation")
    if "script" in names or "onload" in document.root.attrib:
        notes.count("script")
    if "<?xml-stylesheet" in document.text or "{http://www.w3.org/1999/xhtml}link" in tags:
        notes.count("external style")


class Copies:
    """Follows <use> elements, but not round in a loop. Raises ValueError past the limit."""

    def __init__(self, document: Document, notes: Notes) -> None:
        self._document, self._notes = document, notes
        self._open: list[Element] = []
        self._weights: dict[Element, int] = {}
        self._made = 0
        uses = (element for element in document.root.iter() if tag_of(element) == "use")
        self._check(sum(map(self._weight, uses)))

    def follow(self, use: Element, visit: Callable[[Element, Element], object]) -> None:
        """Call `visit` with the element that is copied, and the <use>."""
        target = self._document.used_by(use)
        if target is None:
            self._notes.count("linked")
        elif any(self._holds(target, outer) for outer in (use, *self._open)):
            self._notes.at(use, "loop", "<use>")
        elif passes_conditions(target):
            self.count(1 + len(target))
            self._open.append(use)
            visit(target, use)
            self._open.pop()

    def count(self, copies: int) -> None:
        """Loops and clips can make more copies than could be foreseen."""
        self._made += copies
        self._check(self._made)

    def _holds(self, outer: Element, inner: Element | None) -> bool:
        while inner is not None and inner is not outer:
            inner = self._document.parent_of(inner)
        return inner is not None

    def _weight(self, element: Element) -> int:
        if element not in self._weights:
            self._weights[element] = 0  # What a loop back to it adds.
            inside = list(element)
            target = self._document.used_by(element) if tag_of(element) == "use" else None
            if target is not None and not self._holds(target, element):
                inside.append(target)
            self._weights[element] = 1 + sum(map(self._weight, inside))
        return self._weights[element]

    @staticmethod
    def _check(copies: int) -> None:
        if copies > _MOST_COPIES:
            raise ValueError(f"its <use> elements and clips make over {_MOST_COPIES:,} copies")

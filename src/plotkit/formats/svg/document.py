"""Parse an SVG's XML, and collect warnings that point to its lines.

The standard library's parser resolves no external entity, fetches nothing, and refuses entities
that expand without bound. lxml would not serve as well: it refuses files with a repeated `xml:id`
or an odd namespace, gives a tag's last line instead of its first, and is slower to walk.
"""

import re
from collections import Counter
from functools import cached_property
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from plotkit.errors import Key, say
from plotkit.files.inputs import decode

SVG = "{http://www.w3.org/2000/svg}"
INKSCAPE = "http://www.inkscape.org/namespaces/inkscape"
SODIPODI = "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"
LABEL = f"{{{INKSCAPE}}}label"

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)""")
_URL = re.compile(r"""url\(\s*["']?(.*?)["']?\s*\)""", re.IGNORECASE)
_MOST_PLACES = 5
_SENTENCES = {
    # These things are left out.
    "text": "text elements are not plotted, as in a plotter's own software ({} left out). To draw "
    "them, convert them to paths.",
    "image": "a pen cannot draw images ({} left out).",
    "embedded": "a pen cannot draw foreign objects, such as embedded web text ({} left out).",
    "linked": "links to other files or missing elements are not followed ({} left out).",
    "hidden": "hidden layers and elements are not plotted ({} left out).",
    "language": "elements meant for languages other than English are not plotted ({} left out).",
    "background": "backgrounds are taken to be the paper, and are not drawn ({} left out).",
    "zero width": "strokes of width 0 are not plotted ({} left out). {} draws them.",
    "no radius": "circles and ellipses that lack a radius are not plotted ({} left out).",
    "marker": "arrowheads and other markers are not plotted, as in a plotter's own software (on {} "
    "shapes). To draw them, convert them to paths.",
    # These things are drawn in another way than in a browser.
    "filled": "shapes with a fill and no stroke are drawn as outlines ({} of them).",
    "unfilled": "shapes with a fill and a stroke are drawn without the fill ({} of them).",
    "unpainted": "paths with no stroke are drawn as lines, unlike in a browser ({} of them).",
    "hairline": "strokes of width 0, which a browser does not show, are drawn ({} of them).",
    "dot": "shapes of no length, which a browser does not show, are drawn as dots ({} of them).",
    "covered": "fills hide nothing on a plotter, so the lines beneath them are drawn too. Remove "
    "hidden lines in your drawing program first.",
    "inner edge": "filled shapes that overlap themselves are drawn with their inner edges. Merge "
    "each one's parts first, as with Path > Union in Inkscape.",
    "wide clip": "clipped strokes over 1 mm wide are cut where their middle leaves the clip, "
    "not along its edge ({} of them).",
    "dashed": "dashed lines become separate strokes ({} of them). Plot the file that plotkit "
    "writes, since a plotter's own software would draw them solid.",
    "color": "a pen has one colour, so gradients are drawn in black, or in the plain colour that "
    "the file offers ({} of them).",
    "pattern": "patterns are not drawn, only the shapes that they paint ({} of them). "
    "Convert them to paths first.",
    "opacity": "partial opacity is not applied, so the ink is solid (on {} shapes).",
    # These effects are not applied.
    "mask": "some masks are not applied ({} of them). Use clip paths instead.",
    "filter": "filters such as blurs and shadows are not applied ({} of them).",
    "text clip": "some clip paths that hold text are not applied ({} of them). "
    "Convert the text to paths first.",
    "animation": "animation is not applied, so the file is drawn at rest.",
    "script": "scripts are not run, so what they would draw is left out.",
    "external style": "external style sheets and @import are not loaded ({} of them). "
    "Copy their rules into the file.",
    "font units": "lengths in ex, ch and other measures of a font are estimated. "
    "Give them in plain numbers.",
    "no viewport": "the page has no size, so percentages are of 100 pixels. "
    "Give it a width and a height.",
    "namespace": "elements outside the SVG namespace are drawn, though a browser shows none. "
    'Add xmlns="http://www.w3.org/2000/svg".',
    # These warnings name the lines of the file.
    "unsupported": "some CSS is not applied ({}).",
    "invalid": "values that are not valid are ignored ({}).",
    "broken": "lines with a bad coordinate or command are drawn only up to it ({}).",
    "loop": "references that lead back to themselves are not followed ({}).",
}
_PEN_WIDTH = Key("pens.width", typed="--pen-width")


class Document:
    """An SVG's elements. Raises ValueError or SyntaxError unless the SVG is well formed."""

    def __init__(self, content: bytes, source: str = "the SVG") -> None:
        decoded = decode(content, source, _find_declared_encoding(content))
        self.text = decoded.lstrip(" \t\r\n")
        self._blank_lines = decoded.count("\n", 0, len(decoded) - len(self.text))
        if not self.text:
            raise ValueError("it is empty")
        self.root = ElementTree.fromstring(self.text)
        if get_tag(self.root) != "svg":
            raise ValueError("it is not an SVG")

    def find(self, reference: str | None) -> Element | None:
        """Find the element that a reference such as `#name` stands for."""
        reference = (reference or "").strip()
        if not reference.startswith("#"):
            return None
        return self._by_id.get(reference[1:], self._by_id.get(unquote(reference[1:])))

    def find_copied(self, use: Element) -> Element | None:
        """Find the element that a <use> copies."""
        return self.find(use.get("href", use.get("{http://www.w3.org/1999/xlink}href")))

    def get_parent(self, element: Element) -> Element | None:
        return self._parents.get(element)

    def find_line(self, element: Element) -> int:
        return self._lines[element] + self._blank_lines

    @cached_property
    def _by_id(self) -> dict[str | None, Element]:
        # Go backwards, so that the first of two elements with one id wins.
        return {element.get("id"): element for element in reversed(list(self.root.iter()))}

    @cached_property
    def _parents(self) -> dict[Element, Element]:
        return {child: parent for parent in self.root.iter() for child in parent}

    @cached_property
    def _lines(self) -> dict[Element, int]:
        """The line of each element. It takes a second parse, which only faulty files need."""
        lines: list[int] = []
        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda *_: lines.append(parser.CurrentLineNumber)
        parser.Parse(self.text, True)
        return dict(zip(self.root.iter(), lines, strict=True))


class Notes:
    """Counts what the plot leaves out or draws differently, by the keys of `_SENTENCES`."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._counts: Counter[str] = Counter()
        self._places: dict[str, dict[tuple[str, Element], None]] = {}

    def __contains__(self, kind: str) -> bool:
        return kind in self._counts

    @property
    def total(self) -> int:
        return self._counts.total()

    def count(self, kind: str) -> None:
        self._counts[kind] += 1

    def add_place(self, element: Element, kind: str, what: str) -> None:
        """Count a fault that the user must find in the file, so that its warning names the line."""
        self.count(kind)
        self._places.setdefault(kind, {})[what, element] = None

    def write_sentences(self) -> list[str]:
        return [say(_SENTENCES[kind], self._describe(kind), _PEN_WIDTH) for kind in self._counts]

    def _describe(self, kind: str) -> str:
        if kind not in self._places:
            return str(self._counts[kind])
        line_of = self._document.find_line
        places = [f"{what} on line {line_of(element)}" for what, element in self._places[kind]]
        named = list(dict.fromkeys(places))
        more = f" and {len(named) - _MOST_PLACES} more" if len(named) > _MOST_PLACES else ""
        return ", ".join(named[:_MOST_PLACES]) + more


def get_tag(element: Element) -> str:
    return element.tag.removeprefix(SVG)


def parse_url(value: str) -> str | None:
    """Return the address in a leading `url()`, if there is one.

    >>> parse_url("url( '#a' ) red")
    '#a'
    """
    match = _URL.match(value)
    return match[1] if match else None


def _find_declared_encoding(content: bytes) -> str:
    declared = _DECLARED.match(content)
    name = declared[1].decode("latin-1") if declared else "UTF-8"
    # If the declaration could be read as ASCII, the file is not UTF-16, whatever it says.
    return "UTF-8" if name.lower().startswith("utf") else name

"""An SVG's XML: its encoding, its elements, and the line that each stands on.

The XML parser resolves no external entity and fetches nothing.
"""

import re
from functools import cached_property
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from plotkit.files.inputs import decode

SVG = "{http://www.w3.org/2000/svg}"

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)""")
_URL = re.compile(r"""url\(\s*["']?(.*?)["']?\s*\)""", re.IGNORECASE)


def tag_of(element: Element) -> str:
    return element.tag.removeprefix(SVG)


def url_in(value: str) -> str | None:
    """
    >>> url_in("url( '#a' ) red")
    '#a'
    """
    match = _URL.match(value)
    return match[1] if match else None


class Document:
    """Raises ValueError or SyntaxError for anything but a well-formed SVG."""

    def __init__(self, content: bytes, source: str = "the SVG") -> None:
        decoded = decode(content, source, _declared_encoding(content))
        self.text = decoded.lstrip(" \t\r\n")
        self._blank_lines = decoded.count("\n", 0, len(decoded) - len(self.text))
        if not self.text:
            raise ValueError("it is empty")
        self.root = ElementTree.fromstring(self.text)
        if tag_of(self.root) != "svg":
            raise ValueError("it is not an SVG")

    def find(self, reference: str | None) -> Element | None:
        """The element that `#name` stands for."""
        reference = (reference or "").strip()
        if not reference.startswith("#"):
            return None
        return self._by_id.get(reference[1:], self._by_id.get(unquote(reference[1:])))

    def used_by(self, use: Element) -> Element | None:
        return self.find(use.get("href", use.get("{http://www.w3.org/1999/xlink}href")))

    def parent_of(self, element: Element) -> Element | None:
        return self._parents.get(element)

    def line_of(self, element: Element) -> int:
        return self._lines[element] + self._blank_lines

    @cached_property
    def _by_id(self) -> dict[str | None, Element]:
        # Backwards, because the first of two with one name counts.
        return {element.get("id"): element for element in reversed(list(self.root.iter()))}

    @cached_property
    def _parents(self) -> dict[Element, Element]:
        return {child: parent for parent in self.root.iter() for child in parent}

    @cached_property
    def _lines(self) -> dict[Element, int]:
        """From a second reading, which only a file with a fault pays for."""
        lines: list[int] = []
        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda *_: lines.append(parser.CurrentLineNumber)
        parser.Parse(self.text, True)
        return dict(zip(self.root.iter(), lines, strict=True))


def _declared_encoding(content: bytes) -> str:
    declared = _DECLARED.match(content)
    name = declared[1].decode("latin-1") if declared else "UTF-8"
    # A declaration that can be read a byte at a time is wrong if it says UTF-16.
    return "UTF-8" if name.lower().startswith("utf") else name

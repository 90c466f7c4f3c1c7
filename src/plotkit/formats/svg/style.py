"""The styles that decide whether and how an SVG element is drawn."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

Style = dict[str, str]

_INHERITED = {"stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "visibility"}
_INHERITED |= {
    "fill",
    "fill-rule",
    "fill-opacity",
    "color",
    "marker",
    "marker-start",
    "marker-mid",
    "marker-end",
}
_USED = _INHERITED | {"display", "opacity", "clip-path", "mask", "transform", "transform-origin"}
_USED |= {"vector-effect"}


def tag_of(element: Element) -> str:
    return element.tag.removeprefix("{http://www.w3.org/2000/svg}")


class Cascade:
    """Attributes, then style sheets, then `style`, over what the parent hands down."""

    def __init__(self, root: Element) -> None:
        self._inline: dict[str, Style] = {}
        self._matched: dict[Element, Style] = {}
        css = "".join(element.text or "" for element in root.iter() if tag_of(element) == "style")
        if not css.strip():
            return
        matcher = cssselect2.Matcher()
        for rule in _rules(css):
            if declared := _declarations(rule.content):
                try:
                    for selector in cssselect2.compile_selector_list(rule.prelude):
                        matcher.add_selector(selector, declared)
                except cssselect2.SelectorError:
                    continue  # As a browser would.
        for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
            for *_, declared in matcher.match(wrapper):
                self._matched.setdefault(wrapper.etree_element, {}).update(declared)

    def style(self, element: Element, parent: Style) -> Style:
        inline = element.get("style", "")
        if inline not in self._inline:
            self._inline[inline] = _declarations(inline)
        own = {key: value.strip() for key, value in element.items() if key in _USED}
        own |= self._matched.get(element, {}) | self._inline[inline]
        own |= {key[1:]: value for key, value in own.items() if key[0] == "!"}
        inherited = {key: value for key, value in parent.items() if key in _INHERITED}
        return inherited | {key: value for key, value in own.items() if value != "inherit"}


def _rules(css: object) -> Iterator[Any]:
    for rule in tinycss2.parse_stylesheet(css, skip_comments=True, skip_whitespace=True):
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "at-rule" and rule.lower_at_keyword == "media" and rule.content:
            media = tinycss2.serialize(rule.prelude).replace(",", " ").lower().split()
            if {"all", "screen"} & set(media) and not {"and", "not"} & set(media):
                yield from _rules(rule.content)


def _declarations(css: object) -> Style:
    """Important ones get a ! before their name."""
    return {
        "!" * item.important + item.lower_name: tinycss2.serialize(item.value).strip()
        for item in tinycss2.parse_blocks_contents(css, skip_comments=True)
        if item.type == "declaration" and item.lower_name in _USED
    }

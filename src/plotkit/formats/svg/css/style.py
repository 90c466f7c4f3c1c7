"""The styles that decide whether and how an SVG element is drawn."""

import re
from typing import Any
from xml.etree.ElementTree import Element

import tinycss2

from plotkit.formats.svg.css.lengths import FONT_MEASURE, Units
from plotkit.formats.svg.css.properties import (
    ATTRIBUTES,
    FONT_SIZES,
    INHERITED,
    UNSUPPORTED,
    Declaration,
    declarations,
    is_valid,
    longhands,
)
from plotkit.formats.svg.css.sheets import Sheets
from plotkit.formats.svg.document import Document
from plotkit.formats.svg.notes import Notes

#: Holds valid values only. Elements that are styled alike share one, so never change it.
Style = dict[str, str]

_NO_STYLE: Style = {}
_INITIAL = {"stroke": "none", "fill": "black", "transform": "none", "overflow": "visible"}
_WIDE_KEYWORDS = {"inherit", "initial", "unset", "revert", "revert-layer"}
# Variables that each repeat the last could otherwise grow without bound.
_LONGEST_VALUE = 1_000_000


class Cascade:
    """Attributes, then style sheets, then `style`, over what the parent hands down."""

    def __init__(self, document: Document, notes: Notes) -> None:
        self._document, self._notes = document, notes
        self._sheets = Sheets(document, notes)
        self.has_rules = self._sheets.has_rules
        self._inline: dict[str, tuple[Declaration, ...]] = {}
        self._styles: dict[object, tuple[Style, list[str]]] = {}
        #: What a font size or a stroke width may be relative to.
        self.units = Units()
        self.root_style = self.style(document.root, _NO_STYLE)

    def style(self, element: Element, parent: Style, copied: Element | None = None) -> Style:
        """`parent` must be a style that this cascade gave. `copied` is as for `Sheets`."""
        attributes = tuple([item for item in element.items() if item[0] in ATTRIBUTES])
        matched, inline = self._sheets.declarations(element, copied), element.get("style", "")
        key = id(parent), attributes, matched, inline
        if key not in self._styles:
            if inline not in self._inline:
                self._inline[inline] = declarations(inline)
            given = [Declaration(name, value.strip()) for name, value in attributes]
            given += [*matched, *self._inline[inline]]
            self._styles[key] = self._compute(given, parent)
        style, invalid = self._styles[key]
        for name in invalid:
            self._notes.at(element, "invalid", name)
        return style

    def style_in_place(self, element: Element) -> Style:
        """With what it inherits where it stands in the file, whoever refers to it."""
        parent = self._document.parent_of(element)
        if parent is None:
            return self.root_style
        return self.style(element, self.style_in_place(parent))

    def _compute(self, given: list[Declaration], parent: Style) -> tuple[Style, list[str]]:
        given.sort(key=lambda declaration: declaration.important)
        style = {name: value for name, value in parent.items() if _is_inherited(name)}
        style |= _variables(given, parent)
        own: Style = {}
        invalid = []
        for name, written, _ in given:
            if name.startswith("--") or not written:
                continue
            try:
                value = substitute(written, style)
            except ValueError:
                invalid.append(f"var() in {name}")
                value = "unset"
            for longhand, part in longhands(name, value).items():
                if part in _WIDE_KEYWORDS or is_valid(longhand, part):
                    own[longhand] = part
                else:
                    invalid.append(longhand)
        if own.get("color") == "currentcolor":
            del own["color"]
        for name, value in own.items():
            if (resolved := _resolve(name, value, parent)) is None:
                style.pop(name, None)
            else:
                style[name] = resolved
        self._fix_font_lengths(style, own, parent)
        return style, invalid

    def _fix_font_lengths(self, style: Style, own: Style, parent: Style) -> None:
        """Children inherit the size that an em came to, and not the em."""
        if "font-size" in own and (size := style.get("font-size")):
            inherited = font_size(parent)
            units = self.units._replace(font_size=inherited)
            style["font-size"] = repr(units.length(FONT_SIZES.get(size, size), inherited))
        width = own.get("stroke-width", "")
        if FONT_MEASURE.search(width):
            self._notes.count("font units")
        if width.endswith("em"):
            units = self.units._replace(font_size=font_size(style))
            style["stroke-width"] = repr(units.length(width, 0))


def font_size(style: Style) -> float:
    return float(style.get("font-size", 16))


def unsupported(style: Style) -> list[str]:
    return [name for name in style if name in UNSUPPORTED and style[name] not in ("none", "auto")]


def substitute(value: str, variables: Style) -> str:
    """With each var() replaced. Raises ValueError for one with neither a value nor a fallback.

    >>> substitute("calc(var(--a) * var(--b, 2))", {"--a": "1px"})
    'calc(1px * 2)'
    """
    if "var(" not in value.lower():
        return value
    return _substituted(tinycss2.parse_component_value_list(value), variables).strip()


def _substituted(tokens: list[Any], variables: Style) -> str:
    text = ""
    for token in tokens:
        if token.type == "() block":
            text += f"({_substituted(token.content, variables)})"
        elif token.type != "function":
            text += token.serialize()
        elif token.lower_name != "var":
            text += f"{token.name}({_substituted(token.arguments, variables)})"
        else:
            name, comma, fallback = tinycss2.serialize(token.arguments).partition(",")
            if name.strip() in variables:
                text += variables[name.strip()]
            elif comma:
                text += substitute(fallback.strip(), variables)
            else:
                raise ValueError(name)
        if len(text) > _LONGEST_VALUE:
            raise ValueError("too long")
    return text


def _variables(given: list[Declaration], parent: Style) -> Style:
    """An element's own, each worked out after those that it names. Loops come to nothing."""
    waiting = {name: value for name, value, _ in given if name.startswith("--")}
    waiting = {name: value for name, value in waiting.items() if value not in _WIDE_KEYWORDS}
    known = dict(parent)
    own: Style = {}
    while ready := [
        name for name, value in waiting.items() if waiting.keys().isdisjoint(_named(value))
    ]:
        for name in ready:
            try:
                own[name] = known[name] = substitute(waiting.pop(name), known)
            except ValueError:
                continue
    return own


def _named(value: str) -> list[str]:
    return re.findall(r"--[\w-]+", value)


def _is_inherited(name: str) -> bool:
    return name in INHERITED or name.startswith("--")


def _resolve(name: str, value: str, parent: Style) -> str | None:
    """None for a property's default."""
    if value not in _WIDE_KEYWORDS:
        return value
    if value == "inherit" or (value != "initial" and name in INHERITED):
        return parent.get(name)
    return _INITIAL.get(name)

"""The styles that decide whether and how an SVG element is drawn."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import cssselect2
import numpy as np
import tinycss2
from tinycss2.color4 import D50, D65, parse_color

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
from plotkit.formats.svg.css.values import FONT_MEASURE, NUMBER, Units, fraction
from plotkit.formats.svg.document import Document, Notes, tag_of, url_in
from plotkit.geometry.color import from_xyz, hex_of

# WAS formats.svg.css.sheets:
# The declarations that a file's style sheets make for each element.

_HARMLESS_RULES = {"charset", "namespace", "font-face", "font-feature-values", "page"}
_HARMLESS_RULES |= {"color-profile", "counter-style", "font-palette-values"}
# The file is read as a screen in light mode shows it.
_MEDIA = {"": True, "all": True, "screen": True, "print": False, "speech": False}
_MEDIA |= {"(prefers-color-scheme:light)": True, "(prefers-color-scheme:dark)": False}


class Sheets:
    def __init__(self, document: Document, notes: Notes) -> None:
        self._root = document.root
        self._matcher = cssselect2.Matcher()
        self.has_rules = False
        self._matched: dict[Element | None, dict[Element, tuple[Declaration, ...]]] = {}
        for element in self._root.iter():
            is_css = tag_of(element) == "style" and element.get("type", "") in ("", "text/css")
            if is_css and _media_apply(element.get("media", ""), element, notes):
                self._add(element, notes)

    def declarations(self, element: Element, copied: Element | None) -> tuple[Declaration, ...]:
        """The weakest first. In a <use>'s copy, selectors see nothing outside what is `copied`."""
        if not self.has_rules:
            return ()
        if copied not in self._matched:
            self._matched[copied] = self._match(self._root if copied is None else _alone(copied))
        return self._matched[copied][element]

    def _add(self, sheet: Element, notes: Notes) -> None:
        for rule in _rules("".join(sheet.itertext()), sheet, notes):
            declared = declarations(rule.content)
            if unitless := [item for item in declared if _lacks_unit(item)]:
                notes.at(sheet, "invalid", f"{unitless[0].name} with no unit in the <style>")
            if kept := [item for item in declared if item not in unitless]:
                for selector in _selectors(rule, sheet, notes):
                    self._matcher.add_selector(selector, kept)
                    self.has_rules = True

    def _match(self, root: Element) -> dict[Element, tuple[Declaration, ...]]:
        return {
            wrapper.etree_element: tuple(
                item for *_, declared in self._matcher.match(wrapper) for item in declared
            )
            for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree()
        }


def _alone(element: Element) -> Element:
    """Under a root of its own, so that `:root` does not select it."""
    root = Element("copy")
    root.append(element)
    return root


def _lacks_unit(declaration: Declaration) -> bool:
    """In a style sheet, only these two of SVG's lengths need one."""
    name, value, _ = declaration
    return name in ("width", "height") and bool(NUMBER.fullmatch(value)) and float(value) != 0


def _rules(css: object, sheet: Element, notes: Notes) -> Iterator[Any]:
    for rule in tinycss2.parse_stylesheet(css, skip_comments=True, skip_whitespace=True):
        if rule.type == "qualified-rule":
            inside = tinycss2.parse_blocks_contents(rule.content)
            if any(item.type in ("qualified-rule", "at-rule") for item in inside):
                notes.at(sheet, "unsupported", "a nested rule in the <style>")
            yield rule
        elif rule.type != "at-rule" or rule.lower_at_keyword in _HARMLESS_RULES:
            continue
        elif rule.lower_at_keyword == "media":
            if _media_apply(tinycss2.serialize(rule.prelude), sheet, notes):
                yield from _rules(rule.content or [], sheet, notes)
        elif rule.lower_at_keyword == "import":
            notes.count("external style")
        elif rule.lower_at_keyword.endswith("keyframes"):
            notes.count("animation")
        else:
            notes.at(sheet, "unsupported", f"@{rule.lower_at_keyword} in the <style>")


def _selectors(rule: Any, sheet: Element, notes: Notes) -> list[Any]:
    try:
        selectors = cssselect2.compile_selector_list(rule.prelude)
    except cssselect2.SelectorError:
        text = " ".join(tinycss2.serialize(rule.prelude).split())
        notes.at(sheet, "unsupported", f"the selector {text[:40]!r} in the <style>")
        return []
    return [selector for selector in selectors if selector.pseudo_element is None]


def _media_apply(queries: str, sheet: Element, notes: Notes) -> bool:
    answers = [_holds(query) for query in queries.lower().split(",")]
    if None in answers and not any(answers):
        notes.at(sheet, "unsupported", "a @media query in the <style>")
    return any(answers)


def _holds(query: str) -> bool | None:
    """None where it depends on the screen."""
    query = query.strip().removeprefix("only ")
    if query.startswith("not "):
        opposite = _holds(query.removeprefix("not "))
        return None if opposite is None else not opposite
    terms = [_MEDIA.get("".join(term.split())) for term in re.split(r"\band\b", query)]
    if False in terms:
        return False
    return None if None in terms else True


# WAS formats.svg.css.style:
# The styles that decide whether and how an SVG element is drawn.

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


# WAS formats.svg.css.paint:
# The colours of a shape's stroke and fill.

BLACK = "#000000"
_WHITES = {"xyz-d50": D50, "xyz-d65": D65}
_XYZ = dict.fromkeys(["lab", "lch", "xyz-d50"], "xyz-d50")
_XYZ |= dict.fromkeys(["oklab", "oklch", "xyz", "xyz-d65"], "xyz-d65")


class Paint(NamedTuple):
    color: str
    opacity: float
    #: The kind of note that it needs, if the colour only stands in for it.
    note: str | None = None


def read_paint(style: Style, name: str, document: Document) -> Paint | None:
    """The `stroke`, `fill` or `background-color`, or None if it does not show."""
    value = style.get(name, "black" if name == "fill" else "none")
    note = None
    if (url := url_in(value)) is not None:
        fallback = value.partition(")")[2].strip().lower()
        if (server := document.find(url)) is not None:
            note = "pattern" if tag_of(server) == "pattern" else "color"
        elif not fallback:
            note = "color"
        value = "black" if note and fallback in ("", "none") else fallback
    if value == "currentcolor":
        value = style.get("color", "black")
    if value == "none":
        return None
    color, alpha = read_color(value)
    opacity = alpha * fraction(style.get(f"{name}-opacity", "1"))
    if opacity <= 0:
        return None
    return Paint(color, opacity, note) if color else Paint(BLACK, opacity, "color")


@lru_cache(maxsize=1024)
def read_color(paint: str) -> tuple[str | None, float]:
    """Give a CSS colour in sRGB and its opacity, or None if it is no colour.

    >>> read_color("oklch(0.628 0.2577 29.23 / 50%)")
    ('#ff0000', 0.5)
    """
    parsed = parse_color(re.sub(r"icc-color\(.*?\)", "", paint).strip())
    if not (space := getattr(parsed, "space", None)):
        return None, 1
    if space in _XYZ:
        white = _XYZ[space]
        channels = from_xyz(np.divide(parsed.to(white).coordinates, _WHITES[white]))
    else:
        # No pen reaches beyond sRGB, so a wider space's numbers are near enough as they stand.
        parts = (parsed.to("srgb") if space in ("hsl", "hwb") else parsed).coordinates
        channels = np.array([part or 0 for part in parts])
    return hex_of(channels), parsed.alpha

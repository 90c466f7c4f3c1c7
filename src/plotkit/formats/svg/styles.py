"""Work out each SVG element's style and paint, as a browser does.

Only the properties that bear on a plot are checked. tinycss2 parses the CSS, and cssselect2 matches
its selectors.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
from tinycss2.color4 import parse_color

from plotkit.formats.svg.document import Document, Notes, get_tag, parse_url
from plotkit.formats.svg.transforms import (
    CSS_TRANSFORMS,
    Rectangle,
    parse_css_transform,
    parse_position,
)
from plotkit.formats.svg.values import (
    BLACK,
    FONT_MEASURE,
    NUMBER,
    Units,
    parse_fraction,
    read_color,
    split_words,
)

MARKERS = ("marker-start", "marker-mid", "marker-end")
INHERITED = {"stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap"}
INHERITED |= {"fill", "fill-rule", "fill-opacity", "clip-rule", "color", "visibility"}
INHERITED |= {"stroke-linejoin", "stroke-miterlimit", "stroke-dashoffset", "paint-order"}
INHERITED |= {"font-size", *MARKERS}
#: These properties may also be given as attributes, with one meaning on any element.
ATTRIBUTES = INHERITED | {"display", "opacity", "overflow", "vector-effect", "transform-origin"}
ATTRIBUTES |= {"clip-path", "mask", "filter", "stop-color", "stop-opacity", "flood-color"}
#: These properties are listed only so that a warning can name them.
_UNSUPPORTED = {"clip", "offset", "offset-path", "background-image", "all"}
SIZES = {"width", "height", "r", "rx", "ry"}
GEOMETRY = SIZES | {"x", "y", "cx", "cy"}
BOXES = {"view-box", "fill-box", "stroke-box", "content-box", "border-box"}
_FONT_SIZES = {"xx-small": "9", "x-small": "10", "small": "13", "medium": "16", "large": "18"}
_FONT_SIZES |= {"x-large": "24", "xx-large": "32", "xxx-large": "48"}
_FONT_SIZES |= {"larger": "120%", "smaller": "83.333%"}
#: A style holds only valid values. Elements that are styled alike share one, so never change it.
Style = dict[str, str]

_KNOWN = ATTRIBUTES | _UNSUPPORTED | GEOMETRY | {*CSS_TRANSFORMS, "transform-box"}
_KNOWN |= {"background", "background-color", "font", "marker", "mask-image"}
_KEYWORDS = {
    "fill-rule": {"nonzero", "evenodd"},
    "clip-rule": {"nonzero", "evenodd"},
    "stroke-linecap": {"butt", "round", "square"},
    "visibility": {"visible", "hidden", "collapse"},
    "overflow": {"visible", "hidden", "clip", "scroll", "auto"},
    "transform-box": BOXES,
}
_PAINT_WORDS = {"none", "context-fill", "context-stroke"}
_FONT_SIZE = re.compile(r"[\d.]+(?!deg)([a-z]+|%)")
_HARMLESS_RULES = {"charset", "namespace", "font-face", "font-feature-values", "page"}
_HARMLESS_RULES |= {"color-profile", "counter-style", "font-palette-values"}
# The file is read as a screen in light mode shows it.
_MEDIA = {"": True, "all": True, "screen": True, "print": False, "speech": False}
_MEDIA |= {"(prefers-color-scheme:light)": True, "(prefers-color-scheme:dark)": False}
_NO_STYLE: Style = {}
_INITIAL = {"stroke": "none", "fill": "black", "transform": "none", "overflow": "visible"}
_WIDE_KEYWORDS = {"inherit", "initial", "unset", "revert", "revert-layer"}
# Without a limit, variables that each repeat the one before could grow without bound.
_LONGEST_VALUE = 1_000_000


class _Declaration(NamedTuple):
    name: str
    value: str
    important: bool = False


class Paint(NamedTuple):
    """The colour and opacity of a stroke or a fill."""

    color: str
    opacity: float
    #: The kind of warning to give, if the colour stands in for a gradient or a pattern.
    note: str | None = None


class Cascade:
    """Computes styles. From weakest to strongest: inherited, attributes, sheets, `style`."""

    def __init__(self, document: Document, notes: Notes) -> None:
        self._document, self._notes = document, notes
        self._sheets = _Sheets(document, notes)
        self.has_rules = self._sheets.has_rules
        self._inline: dict[str, tuple[_Declaration, ...]] = {}
        self._styles: dict[object, tuple[Style, list[str]]] = {}
        #: A relative font size or stroke width is measured in these units.
        self.units = Units()
        self.root_style = self.compute_style(document.root, _NO_STYLE)

    def compute_style(
        self, element: Element, parent: Style, copied: Element | None = None
    ) -> Style:
        """Compute an element's style. `parent` must be a style that came from this cascade.

        Inside a <use>, `copied` is the element that it copies.
        """
        attributes = tuple([item for item in element.items() if item[0] in ATTRIBUTES])
        matched, inline = self._sheets.find_declarations(element, copied), element.get("style", "")
        key = id(parent), attributes, matched, inline
        if key not in self._styles:
            if inline not in self._inline:
                self._inline[inline] = _parse_declarations(inline)
            given = [_Declaration(name, value.strip()) for name, value in attributes]
            given += [*matched, *self._inline[inline]]
            self._styles[key] = self._resolve_style(given, parent)
        style, invalid = self._styles[key]
        for name in invalid:
            self._notes.add_place(element, "invalid", name)
        return style

    def compute_style_in_place(self, element: Element) -> Style:
        """Compute the style that an element has where it stands, whatever refers to it."""
        parent = self._document.get_parent(element)
        if parent is None:
            return self.root_style
        return self.compute_style(element, self.compute_style_in_place(parent))

    def _resolve_style(self, given: list[_Declaration], parent: Style) -> tuple[Style, list[str]]:
        """Return the style that these declarations give, and the names of the invalid ones."""
        given.sort(key=lambda declaration: declaration.important)
        style = {name: value for name, value in parent.items() if _is_inherited(name)}
        style |= _resolve_variables(given, parent)
        own: Style = {}
        invalid = []
        for name, written, _ in given:
            if name.startswith("--") or not written:
                continue
            try:
                value = substitute_variables(written, style)
            except ValueError:
                invalid.append(f"var() in {name}")
                value = "unset"
            for longhand, part in _expand_shorthand(name, value).items():
                if part in _WIDE_KEYWORDS or _is_valid(longhand, part):
                    own[longhand] = part
                else:
                    invalid.append(longhand)
        if own.get("color") == "currentcolor":
            del own["color"]
        for name, value in own.items():
            if (resolved := _resolve_keyword(name, value, parent)) is None:
                style.pop(name, None)
            else:
                style[name] = resolved
        self._fix_font_lengths(style, own, parent)
        return style, invalid

    def _fix_font_lengths(self, style: Style, own: Style, parent: Style) -> None:
        """Turn ems into numbers, since children inherit the computed size and not the em."""
        if "font-size" in own and (size := style.get("font-size")):
            inherited = get_font_size(parent)
            units = self.units._replace(font_size=inherited)
            style["font-size"] = repr(units.parse_length(_FONT_SIZES.get(size, size), inherited))
        width = own.get("stroke-width", "")
        if FONT_MEASURE.search(width):
            self._notes.count("font units")
        if width.endswith("em"):
            units = self.units._replace(font_size=get_font_size(style))
            style["stroke-width"] = repr(units.parse_length(width, 0))


def get_font_size(style: Style) -> float:
    return float(style.get("font-size", 16))


def list_unsupported(style: Style) -> list[str]:
    return [name for name in style if name in _UNSUPPORTED and style[name] not in ("none", "auto")]


def read_paint(style: Style, name: str, document: Document) -> Paint | None:
    """Read the `stroke`, `fill` or `background-color`, or return None if it does not show."""
    value = style.get(name, "black" if name == "fill" else "none")
    note = None
    if (url := parse_url(value)) is not None:
        fallback = value.partition(")")[2].strip().lower()
        if (server := document.find(url)) is not None:
            note = "pattern" if get_tag(server) == "pattern" else "color"
        elif not fallback:
            note = "color"
        value = "black" if note and fallback in ("", "none") else fallback
    if value == "currentcolor":
        value = style.get("color", "black")
    if value == "none":
        return None
    color, alpha = read_color(value)
    opacity = alpha * parse_fraction(style.get(f"{name}-opacity", "1"))
    if opacity <= 0:
        return None
    return Paint(color, opacity, note) if color else Paint(BLACK, opacity, "color")


def substitute_variables(value: str, variables: Style) -> str:
    """Replace each var(). Raise ValueError for one with neither a value nor a fallback.

    >>> substitute_variables("calc(var(--a) * var(--b, 2))", {"--a": "1px"})
    'calc(1px * 2)'
    """
    if "var(" not in value.lower():
        return value
    return _substitute_tokens(tinycss2.parse_component_value_list(value), variables).strip()


def _substitute_tokens(tokens: list[Any], variables: Style) -> str:
    text = ""
    for token in tokens:
        if token.type == "() block":
            text += f"({_substitute_tokens(token.content, variables)})"
        elif token.type != "function":
            text += token.serialize()
        elif token.lower_name != "var":
            text += f"{token.name}({_substitute_tokens(token.arguments, variables)})"
        else:
            name, comma, fallback = tinycss2.serialize(token.arguments).partition(",")
            if name.strip() in variables:
                text += variables[name.strip()]
            elif comma:
                text += substitute_variables(fallback.strip(), variables)
            else:
                raise ValueError(name)
        if len(text) > _LONGEST_VALUE:
            raise ValueError("too long")
    return text


def _resolve_variables(given: list[_Declaration], parent: Style) -> Style:
    """Resolve an element's own variables, each after those that it uses. Loops are dropped."""
    waiting = {name: value for name, value, _ in given if name.startswith("--")}
    waiting = {name: value for name, value in waiting.items() if value not in _WIDE_KEYWORDS}
    known = dict(parent)
    own: Style = {}
    while ready := [
        name
        for name, value in waiting.items()
        if waiting.keys().isdisjoint(_find_variable_names(value))
    ]:
        for name in ready:
            try:
                own[name] = known[name] = substitute_variables(waiting.pop(name), known)
            except ValueError:
                continue
    return own


def _find_variable_names(value: str) -> list[str]:
    return re.findall(r"--[\w-]+", value)


def _is_inherited(name: str) -> bool:
    return name in INHERITED or name.startswith("--")


def _resolve_keyword(name: str, value: str, parent: Style) -> str | None:
    """Resolve `inherit`, `initial` and the like. None stands for the property's default."""
    if value not in _WIDE_KEYWORDS:
        return value
    if value == "inherit" or (value != "initial" and name in INHERITED):
        return parent.get(name)
    return _INITIAL.get(name)


def _parse_declarations(css: object) -> tuple[_Declaration, ...]:
    """Parse a `style` attribute, or the inside of a rule."""
    return tuple(
        _Declaration(
            item.name if item.name.startswith("--") else item.lower_name,
            tinycss2.serialize([token for token in item.value if token.type != "comment"]).strip(),
            item.important,
        )
        for item in tinycss2.parse_blocks_contents(css, skip_comments=True)
        if item.type == "declaration"
    )


def _expand_shorthand(name: str, value: str) -> dict[str, str]:
    """Return the properties that a declaration sets, in lower case except for names and paths."""
    written = value
    if name in _KNOWN and "url(" not in value.lower() and "path(" not in value.lower():
        value = value.lower()
    if name == "marker":
        return dict.fromkeys(MARKERS, value)
    if name == "mask-image":
        return {"mask": value}
    if name == "font":
        sizes = [
            word for word in split_words(value) if word in _FONT_SIZES or _FONT_SIZE.fullmatch(word)
        ]
        return {"font": written, "font-size": sizes[0]} if sizes else {}
    if name == "background":
        colors = [word for word in split_words(value) if parse_color(word) is not None]
        image = value if re.search(r"url\(|gradient\(", value) else "none"
        return {"background-color": ["transparent", *colors][-1], "background-image": image}
    return {name: value}


@lru_cache(maxsize=4096)
def _is_valid(name: str, value: str) -> bool:
    """Say whether a browser accepts this value. If it does not, a weaker declaration applies."""
    if name in _KEYWORDS:
        return value in _KEYWORDS[name]
    if name in ("fill", "stroke", "color", "background-color"):
        # A function may be a colour that is newer than the parser.
        return value in _PAINT_WORDS or "(" in value or parse_color(value) is not None
    if (name in SIZES and value == "auto") or (name == "font-size" and value in _FONT_SIZES):
        return True
    try:
        if name in SIZES or name in ("stroke-width", "font-size"):
            return Units().parse_length(value, 100) >= 0 or "(" in value
        if name in GEOMETRY:
            Units().parse_length(value, 100)
        elif name.endswith("opacity"):
            parse_fraction(value)
        elif name in CSS_TRANSFORMS:
            parse_css_transform({name: value}, Units(), (100, 100))
        elif name == "transform-origin":
            parse_position(split_words(value)[:2], Units(), Rectangle(0, 0, 100, 100))
    except ValueError:
        return False
    return True


class _Sheets:
    """The rules of a file's <style> elements."""

    def __init__(self, document: Document, notes: Notes) -> None:
        self._root = document.root
        self._matcher = cssselect2.Matcher()
        self.has_rules = False
        self._matched: dict[Element | None, dict[Element, tuple[_Declaration, ...]]] = {}
        for element in self._root.iter():
            is_css = get_tag(element) == "style" and element.get("type", "") in ("", "text/css")
            if is_css and _matches_media(element.get("media", ""), element, notes):
                self._add_sheet(element, notes)

    def find_declarations(
        self, element: Element, copied: Element | None
    ) -> tuple[_Declaration, ...]:
        """Find the declarations that apply to an element, with the weakest first.

        Inside a <use>, selectors see nothing outside the element that is `copied`.
        """
        if not self.has_rules:
            return ()
        if copied not in self._matched:
            self._matched[copied] = self._match_tree(
                self._root if copied is None else _isolate_element(copied)
            )
        return self._matched[copied][element]

    def _add_sheet(self, sheet: Element, notes: Notes) -> None:
        for rule in _parse_rules("".join(sheet.itertext()), sheet, notes):
            declared = _parse_declarations(rule.content)
            if unitless := [item for item in declared if _lacks_unit(item)]:
                notes.add_place(sheet, "invalid", f"{unitless[0].name} with no unit in the <style>")
            if kept := [item for item in declared if item not in unitless]:
                for selector in _compile_selectors(rule, sheet, notes):
                    self._matcher.add_selector(selector, kept)
                    self.has_rules = True

    def _match_tree(self, root: Element) -> dict[Element, tuple[_Declaration, ...]]:
        return {
            wrapper.etree_element: tuple(
                item for *_, declared in self._matcher.match(wrapper) for item in declared
            )
            for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree()
        }


def _isolate_element(element: Element) -> Element:
    """Put an element under a root of its own, so that `:root` does not select it."""
    root = Element("copy")
    root.append(element)
    return root


def _lacks_unit(declaration: _Declaration) -> bool:
    """Say whether this is a bare width or height. Only those need a unit in a style sheet."""
    name, value, _ = declaration
    return name in ("width", "height") and bool(NUMBER.fullmatch(value)) and float(value) != 0


def _parse_rules(css: object, sheet: Element, notes: Notes) -> Iterator[Any]:
    """Yield the rules that apply, and note the at-rules that cannot be followed."""
    for rule in tinycss2.parse_stylesheet(css, skip_comments=True, skip_whitespace=True):
        if rule.type == "qualified-rule":
            inside = tinycss2.parse_blocks_contents(rule.content)
            if any(item.type in ("qualified-rule", "at-rule") for item in inside):
                notes.add_place(sheet, "unsupported", "a nested rule in the <style>")
            yield rule
        elif rule.type != "at-rule" or rule.lower_at_keyword in _HARMLESS_RULES:
            continue
        elif rule.lower_at_keyword == "media":
            if _matches_media(tinycss2.serialize(rule.prelude), sheet, notes):
                yield from _parse_rules(rule.content or [], sheet, notes)
        elif rule.lower_at_keyword == "import":
            notes.count("external style")
        elif rule.lower_at_keyword.endswith("keyframes"):
            notes.count("animation")
        else:
            notes.add_place(sheet, "unsupported", f"@{rule.lower_at_keyword} in the <style>")


def _compile_selectors(rule: Any, sheet: Element, notes: Notes) -> list[Any]:
    try:
        selectors = cssselect2.compile_selector_list(rule.prelude)
    except cssselect2.SelectorError:
        text = " ".join(tinycss2.serialize(rule.prelude).split())
        notes.add_place(sheet, "unsupported", f"the selector {text[:40]!r} in the <style>")
        return []
    return [selector for selector in selectors if selector.pseudo_element is None]


def _matches_media(queries: str, sheet: Element, notes: Notes) -> bool:
    answers = [_evaluate_query(query) for query in queries.lower().split(",")]
    if None in answers and not any(answers):
        notes.add_place(sheet, "unsupported", "a @media query in the <style>")
    return any(answers)


def _evaluate_query(query: str) -> bool | None:
    """Say whether a media query holds, or return None if that depends on the screen."""
    query = query.strip().removeprefix("only ")
    if query.startswith("not "):
        opposite = _evaluate_query(query.removeprefix("not "))
        return None if opposite is None else not opposite
    terms = [_MEDIA.get("".join(term.split())) for term in re.split(r"\band\b", query)]
    if False in terms:
        return False
    return None if None in terms else True

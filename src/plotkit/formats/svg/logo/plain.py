"""A file rewritten in the plain SVG that resvg understands, with no link that leads out of it.

resvg knows less CSS than a browser, and neither `pathLength` nor `vector-effect`. So styles are
worked out here, and copies are written in full, since each may have its own style and scale.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from plotkit.formats.svg.css.properties import ATTRIBUTES, GEOMETRY, INHERITED, MARKERS
from plotkit.formats.svg.css.style import Style, read_color, read_paint
from plotkit.formats.svg.css.transforms import CSS_TRANSFORMS, Matrix
from plotkit.formats.svg.document import tag_of, url_in
from plotkit.formats.svg.scopes import Scope
from plotkit.formats.svg.shapes import SHAPES, outlines
from plotkit.formats.svg.walk import Walk
from plotkit.geometry.color import is_white
from plotkit.geometry.strokes import Points

_MOST_ELEMENTS = 300_000
_USUAL_SIZE = 50
_LEFT_OUT = {"style", "script", "metadata", "title", "desc", "foreignObject"}
_COLORS = {"fill", "stroke", "color", "stop-color", "flood-color", "lighting-color"}
# These would switch off the smoothing that tells where an edge lies within its pixel.
_HINTS = {"shape-rendering", "text-rendering"}
_NOT_AS_STYLE = {*CSS_TRANSFORMS, *GEOMETRY, *_HINTS, "transform-origin", "transform-box", "d"}
_NOT_AS_ATTRIBUTE = ATTRIBUTES | _HINTS
# What these hold is drawn elsewhere, at a scale that is not known here.
_RESOURCES = {"defs", "symbol", "clipPath", "mask", "pattern", "marker"}
_HREFS = ("href", "{http://www.w3.org/1999/xlink}href")
_EMBEDDED = re.compile(r"data:[\w/+.;= -]*,", re.IGNORECASE)
_SERIFS = re.compile(r"(?<!sans-)serif|times|roman|georgia|garamond|minion|baskerville", re.I)
_TYPEWRITERS = "'Courier New', 'Liberation Mono', 'DejaVu Sans Mono', monospace"


class _Stroked(NamedTuple):
    element: Element
    style: str
    width: float
    #: From its own coordinates to mm.
    scale: float
    is_filled: bool


class PlainSvg:
    """Raises ValueError for a file that is over a limit."""

    def __init__(self, walk: Walk) -> None:
        self._walk, self._scopes = walk, walk.scopes
        self._count = 0
        lines = [line for shape in walk.shapes for line in shape.lines] or [np.zeros((1, 2))]
        #: Of all its shapes together, in mm.
        self._size = float(np.ptp(np.concatenate(lines), axis=0).max()) or _USUAL_SIZE
        self._shapes: list[Element] = []
        self._stroked: list[_Stroked] = []
        #: How many pictures it shows from other files.
        self.linked_pictures = 0
        self._top = Element("g")
        if scope := walk.root_scope:
            root = walk.document.root
            self._top = self._copy(root, "g", scope.style, {})
            self._top.set("transform", _matrix_text(scope.matrix))
            # Percentages must be of the file's own page, and not of the part that is painted.
            width, height = map(str, scope.units.viewport)
            page = SubElement(self._top, "svg", width=width, height=height, overflow="visible")
            page.set("viewBox", f"0 0 {width} {height}")
            self._add_children(root, page, scope, is_shown=True)

    def markup(self, thinnest: float) -> str:
        """Write it in mm, with each stroke at least so wide, unless it is a fill's faint rim."""
        for element, style, width, scale, is_filled in self._stroked:
            least = 0 if is_filled and width * scale < thinnest / 3 else thinnest / scale
            element.set("style", f"{style};stroke-width:{max(width, least)}")
        return tostring(self._top, encoding="unicode")

    def hide_first_shape(self) -> None:
        self._shapes[0].set("display", "none")

    def _add_children(self, source: Element, copy: Element, scope: Scope, is_shown: bool) -> None:
        copy.text = source.text
        for child in source:
            # Other programs' own elements keep their namespace in their tag.
            if tag_of(child) not in _LEFT_OUT and "{" not in tag_of(child):
                self._add(child, copy, scope, is_shown).tail = child.tail
            elif (child.tail or "").strip():
                SubElement(copy, "desc").tail = child.tail

    def _add(
        self,
        source: Element,
        parent: Element,
        outer: Scope,
        is_shown: bool,
        use: Element | None = None,
    ) -> Element:
        tag, scopes = tag_of(source), self._scopes
        styled = scopes.styled(source, outer, use)
        scope = scopes.transformed(source, styled)
        if tag == "symbol" and use is not None:
            tag = "svg"
        is_shown &= tag not in _RESOURCES and scope.style.get("display") != "none"
        # A clip path may hold no group.
        is_expanded = tag == "use" and parent.tag != "clipPath"
        copy = self._copy(source, "g" if is_expanded else tag, scope.style, outer.style)
        parent.append(copy)
        own = outer.matrix.inverse @ scope.matrix
        if scope.matrix is not outer.matrix and (tag != "use" or is_expanded):
            copy.set("transform", _matrix_text(own))
        if tag.endswith(("Gradient", "pattern")) and "transform-origin" in scope.style:
            copy.set("transform-origin", scope.style["transform-origin"])
        if "clip-path" in scope.style and url_in(scope.style["clip-path"]) is None:
            self._write_css_clip(source, copy, scope)
        if tag == "svg":
            window, scope = scopes.viewport(source, scope, use)
            copy.attrib |= {name: str(value) for name, value in window._asdict().items()}
        if tag in SHAPES:
            self._shapes += [copy] if is_shown else []
            self._write_shape(source, copy, scope, own, is_shown)
        elif is_expanded:
            scopes.copies.follow(source, lambda x, via: self._add(x, copy, scope, is_shown, via))
        else:
            self.linked_pictures += is_shown and tag == "image" and "href" not in copy.attrib
            self._add_children(source, copy, scope, is_shown)
        return copy

    def _copy(self, source: Element, tag: str, style: Style, inherited: Style) -> Element:
        self._count += 1
        if self._count > _MOST_ELEMENTS:
            raise ValueError(f"a logo may have up to {_MOST_ELEMENTS:,} shapes, and it has more")
        copy = Element(tag)
        for name, value in source.items():
            if name in _HREFS:
                # resvg would take anything else in a picture's link for a file's name, even #a.
                is_picture = tag in ("image", "feImage")
                if _EMBEDDED.match(value) if is_picture else value.strip().startswith("#"):
                    copy.set("href", value.strip())
            elif name not in _NOT_AS_ATTRIBUTE and ("{" not in name or name.endswith("}space")):
                copy.set(name, _with_stand_in(value) if name == "font-family" else value)
        # The shorthand comes first, since the size that was worked out must win over its own.
        names = sorted(style, key=lambda name: name != "font")
        own = [
            f"{name}:{_plain_value(name, style[name])}"
            for name in names
            if name not in _NOT_AS_STYLE and not name.startswith("--")
            if name not in INHERITED or style[name] != inherited.get(name) or "font" in style
        ]
        copy.set("style", ";".join(own))
        return copy

    def _write_shape(
        self, source: Element, copy: Element, scope: Scope, own: Matrix, is_shown: bool
    ) -> None:
        style, scale = scope.style, scope.matrix.scale
        geometry = self._scopes.geometry(source, scope)
        for name in GEOMETRY:
            if (length := geometry.given(name)) is not None:
                copy.set(name, str(length))
        if "d" in style or self._has_large_arcs(source, scope):
            copy.tag = "path"
            copy.set("d", path_text(self._lines(source, scope, Matrix())))
        if style.get("stroke", "none") == "none" or not scale:
            return
        unit = 1.0
        if style.get("vector-effect") == "non-scaling-stroke":
            # The outline takes on the stretch, so that the pen stays round.
            unit = 1 / self._walk.page.pixels_per_mm / scale
            stretch = Matrix(*(part / scale for part in scope.matrix[:4]))
            copy.tag = "path"
            copy.set("d", path_text(self._lines(source, scope, stretch)))
            copy.set("transform", _matrix_text(own @ stretch.inverse))
        text, width = copy.attrib["style"], scope.stroke_width * unit
        if dashes := self._scopes.dashes(source, scope, unit):
            pattern = " ".join(map(str, dashes.pattern))
            text += f";stroke-dasharray:{pattern};stroke-dashoffset:{dashes.offset}"
        copy.set("style", f"{text};stroke-width:{width}")
        if is_shown and width > 0:
            fill = read_paint(style, "fill", self._walk.document)
            is_filled = fill is not None and not is_white(fill.color) and tag_of(source) != "line"
            self._stroked.append(_Stroked(copy, text, width, scale, is_filled and "fill" in style))

    def _has_large_arcs(self, source: Element, scope: Scope) -> bool:
        """resvg's arcs are 0.03% out, which a fine pen on large paper would show. Chords are
        truer, except where their slant would turn a marker or the square end of a stroke."""
        style, tag = scope.style, tag_of(source)
        has_ends = tag == "path" or style.get("stroke-dasharray", "none") != "none"
        is_stroked = style.get("stroke", "none") != "none"
        if is_stroked and has_ends and style.get("stroke-linecap") != "round":
            return False
        is_round = tag in ("circle", "ellipse") or "a" in source.get("d", "").lower()
        if not is_round or not style.keys().isdisjoint(MARKERS):
            return False
        return (
            max(self._scopes.box(source, scope, "fill-box").size) * scope.matrix.stretch
            > self._size / 5
        )

    def _lines(self, source: Element, scope: Scope, matrix: Matrix) -> list[Points]:
        """Flatten a shape as finely as if the whole drawing were of a usual size."""
        zoom = _USUAL_SIZE / self._size
        zoomed = Matrix(a=zoom, d=zoom) @ scope.matrix
        lines = self._scopes.lines(source, scope._replace(matrix=zoomed))
        return list(map((matrix @ zoomed.inverse).apply, lines))

    def _write_css_clip(self, source: Element, copy: Element, scope: Scope) -> None:
        for area in self._walk.clipper.clips(source, scope):
            name = f"plotkit-clip-{self._count}"
            data = path_text(map(scope.matrix.inverse.apply, outlines(area)))
            clip = SubElement(self._top, "clipPath", id=name)
            SubElement(clip, "path", {"d": data, "clip-rule": "evenodd"})
            copy.attrib["style"] += f";clip-path:url(#{name})"


def _plain_value(name: str, value: str) -> str:
    if name in ("font", "font-family"):
        return _with_stand_in(value)
    if value == "currentcolor":
        return "currentColor"
    if name in _COLORS and (color := read_color(value))[0]:
        return f"{color[0]}{round(255 * color[1]):02x}"
    return value.replace('"', "").replace("'", "") if url_in(value) else value


def _with_stand_in(families: str) -> str:
    """End a list of fonts with the built-in one that is most like them."""
    if "monospace" in families:
        return families.replace("monospace", _TYPEWRITERS)
    return f"{families}, {'serif' if _SERIFS.search(families) else 'sans-serif'}"


def _matrix_text(matrix: Matrix) -> str:
    return f"matrix({' '.join(map(str, matrix))})"


def path_text(lines: Iterable[Points]) -> str:
    text = ""
    for line in lines:
        numbers = " ".join(f"{number:.7g}" for number in line.ravel().tolist())
        text += f"M{numbers}Z" if np.array_equal(line[0], line[-1]) else f"M{numbers}"
    return text

"""Walking an SVG's tree to its visible shapes, in mm on the page."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from plotkit.formats.svg.clips import Clipper
from plotkit.formats.svg.css.properties import MARKERS
from plotkit.formats.svg.css.style import Cascade, Style, font_size, unsupported
from plotkit.formats.svg.css.transforms import Matrix, Rectangle
from plotkit.formats.svg.css.values import Units, fraction
from plotkit.formats.svg.document import SVG, Document, Notes, tag_of
from plotkit.formats.svg.paths import Dashes
from plotkit.formats.svg.scopes import (
    DRAWN,
    UNDRAWABLE,
    Scope,
    Scopes,
    is_for_english,
    note_whole_file,
    passes_conditions,
    shown_children,
)
from plotkit.formats.svg.shapes import SHAPES, Clips, filled_area
from plotkit.formats.svg.viewports import read_page, view
from plotkit.formats.svg.writer import INKSCAPE
from plotkit.geometry.strokes import Points, Strokes

# WAS formats.svg.runs:
# Runs of straight lines that differ only in their coordinates.
#
# Programs write these by the hundred thousand, so all but the first of a run are read in one go.

_NUMBER = r"-?\d{1,9}+(?:\.\d++)?+"
_PAIR = rf"{_NUMBER}(?:, ?| ){_NUMBER}"
_PATH = re.compile(rf"M ?{_PAIR}(?:(?: ?L ?| ){_PAIR})++ ?")
_PAIRS = re.compile(rf"{_PAIR}(?: {_PAIR})++ ?")
_ENDS = re.compile(rf"{_NUMBER}(?:;{_NUMBER}){{3}}")
_GEOMETRY = {
    f"{SVG}path": (("d",), _PATH),
    f"{SVG}polyline": (("points",), _PAIRS),
    f"{SVG}line": (("x1", "y1", "x2", "y2"), _ENDS),
}
_SPACES = str.maketrans("ML,;", "    ")
# With any of these, what an element comes to depends on its own bounds, or not on its attributes.
_OWN_TO_EACH = ("clip-path", "mask", "d", "transform-box", "transform-origin")


def runs(elements: Iterable[Element]) -> Iterator[list[Element]]:
    return (list(run) for _, run in groupby(elements, _likeness))


def holds_for_all(style: Style) -> bool:
    return style.keys().isdisjoint(_OWN_TO_EACH)


def lines_of(run: list[Element]) -> Strokes:
    """A stroke for each, in its own coordinates."""
    numbers = [_geometry(element).translate(_SPACES).split() for element in run]
    flat = np.array([float(number) for own in numbers for number in own])
    return Strokes.sized(flat, [len(own) // 2 for own in numbers])


def _likeness(element: Element) -> object:
    if element.tag not in _GEOMETRY or len(element):
        return element
    names, plain = _GEOMETRY[element.tag]
    if not plain.fullmatch(_geometry(element)):
        return element
    return element.tag, [item for item in element.items() if item[0] not in (*names, "id")]


def _geometry(element: Element) -> str:
    return ";".join([element.get(name, "") for name in _GEOMETRY[element.tag][0]])


# WAS formats.svg.walk:
# Walking an SVG's tree to its visible shapes, in mm on the page.

LABEL = f"{{{INKSCAPE}}}label"
_TAKE_MARKERS = {"path", "line", "polyline", "polygon"}


@dataclass(frozen=True, eq=False)
class Shape:
    lines: list[Points]
    style: Style
    #: In mm.
    stroke_width: float
    #: The group that counts as its layer.
    layer: Element | None
    #: How many of the walk's `layers` begin before it.
    layers_before: int
    #: Whether it is in a sublayer whose label starts with %.
    in_note: bool
    #: It shows only inside each of these areas.
    clips: Clips
    #: Its own and that of all the groups around it.
    opacity: float
    #: From the coordinates that its stroke has one width in, to the page.
    matrix: Matrix
    #: In those coordinates.
    dashes: Dashes | None


class _Context(NamedTuple):
    """What the groups around an element mean for it."""

    layer: Element | None = None
    in_note: bool = False
    clips: Clips = ()
    #: At 0 the walk goes on only to find layers, since a driver still comes to them.
    opacity: float = 1.0


class Walk:
    """Raises ValueError for a file that is over a limit."""

    def __init__(
        self,
        document: Document,
        tolerance: float,
        dpi: float | None = None,
        as_driver: bool = False,
        tracer: Callable[["Walk", Element, Matrix, Rectangle | None], shapely.Geometry]
        | None = None,
    ) -> None:
        """Masks, and clip paths that hold text, apply only if there is a `tracer` for them."""
        self.document = document
        self.notes = Notes(document)
        note_whole_file(document, self.notes)
        cascade = Cascade(document, self.notes)
        self.root_style, self._has_rules = cascade.root_style, cascade.has_rules
        self.page = read_page(document, self.root_style, dpi, self.notes)
        #: In the file's order.
        self.shapes: list[Shape] = []
        #: Every outermost layer that a driver would come to, with ink or without.
        self.layers: list[Element] = []
        self.scopes = Scopes(document, cascade, self.notes, tolerance, as_driver)
        self.clipper = Clipper(self.scopes, partial(tracer, self) if tracer else None)
        #: What holds inside the outermost element, unless that is hidden.
        self.root_scope: Scope | None = None
        window, em = self.page.pixels or Units().window, font_size(self.root_style)
        cascade.units = Units(window, window, em, em)
        pixel = 1 / self.page.pixels_per_mm
        self._visit_root(Scope(Matrix(a=pixel, d=pixel), cascade.units, self.root_style))
        self.has_curves = self.scopes.has_curves

    def _visit_root(self, scope: Scope) -> None:
        """Its transform and clip are those of a box on a web page: outside the view box."""
        root = self.document.root
        if scope.style.get("display") == "none" or not passes_conditions(root):
            self.notes.count("hidden" if is_for_english(root) else "language")
            return
        self.root_scope = scope
        turn = self.scopes.transform(root, scope, Rectangle(0, 0, *scope.units.window), "center")
        scope = scope._replace(matrix=scope.matrix @ turn)
        context = self._with_effects(root, scope, _Context())
        if self.page.pixels:
            fit, size = view(root, self.page.pixels, self.notes)
            scope = Scope(scope.matrix @ fit, scope.units._replace(viewport=size), scope.style)
        self.root_scope = scope
        self._visit_children(root, scope, context)

    def _visit(
        self, element: Element, parent: Scope, context: _Context, use: Element | None = None
    ) -> None:
        tag = tag_of(element)
        if tag not in DRAWN or (not context.opacity and not len(element) and tag != "g"):
            return
        scope = self.scopes.styled(element, parent, use)
        if scope.style.get("display") == "none":
            self.notes.count("hidden")
            return
        scope = self.scopes.transformed(element, scope)
        if tag in ("svg", "symbol"):
            scope, context = self._through_viewport(element, scope, context, use)
        context = self._with_effects(element, scope, context)
        if tag in SHAPES or tag in UNDRAWABLE:
            self._visit_leaf(element, scope, context)
        elif tag == "use":
            self.scopes.copies.follow(
                element, lambda target, via: self._visit(target, scope, context, via)
            )
        elif tag == "g" and use is None:
            self._visit_children(element, scope, self._in_group(element, context))
        else:
            self._visit_children(element, scope, context)

    def _visit_children(self, element: Element, scope: Scope, context: _Context) -> None:
        shown = set(shown_children(element))
        # A style sheet may tell apart elements that look alike.
        for run in ([child] for child in element) if self._has_rules else runs(element):
            if len(run) > 1 and run[-1] in shown:
                run = self._visit_run(run, scope, context)
            for child in run:
                if child in shown:
                    self._visit(child, scope, context)
                elif tag_of(child) in DRAWN and tag_of(child) != "symbol":
                    if not is_for_english(child):
                        self.notes.count("language")
                    self._visit(child, scope, context._replace(opacity=0))

    def _visit_run(self, run: list[Element], parent: Scope, context: _Context) -> list[Element]:
        """If the first is an unremarkable shape, the others are copies of it. Returns any left."""
        first, *others = run
        shapes, notes = len(self.shapes), self.notes.total
        self._visit(first, parent, context)
        is_plain = len(self.shapes) > shapes and self.notes.total == notes
        if not is_plain or not holds_for_all(self.shapes[-1].style):
            return others
        scope = self.scopes.transformed(first, self.scopes.styled(first, parent))
        if (lines := self.scopes.placed(lines_of(others), scope)) is None:
            return others
        model = self.shapes[-1]
        self.shapes += [replace(model, lines=[line]) for line in lines]
        return []

    def _visit_leaf(self, element: Element, scope: Scope, context: _Context) -> None:
        tag, style = tag_of(element), scope.style
        if not context.opacity:
            return
        if style.get("visibility", "visible") != "visible" or scope.matrix.scale == 0:
            self.notes.count("hidden")
            return
        if tag in UNDRAWABLE:
            self.notes.count(UNDRAWABLE[tag])
            return
        if tag in _TAKE_MARKERS and _has_markers(style):
            self.notes.count("marker")
        if not self.page.pixels and any(value.endswith("%") for value in element.attrib.values()):
            self.notes.count("no viewport")
        if lines := self.scopes.lines(element, scope):
            unscaled = style.get("vector-effect") == "non-scaling-stroke"
            pixel = 1 / self.page.pixels_per_mm
            matrix = Matrix(a=pixel, d=pixel) if unscaled else scope.matrix
            layer, in_note, clips, opacity = context
            width = scope.stroke_width * (pixel if unscaled else matrix.scale)
            is_stroked = style.get("stroke", "none") != "none" and width > 0
            dashes = self.scopes.dashes(element, scope) if is_stroked else None
            before = len(self.layers)
            self.shapes.append(
                Shape(lines, style, width, layer, before, in_note, clips, opacity, matrix, dashes)
            )

    def _through_viewport(
        self, element: Element, scope: Scope, context: _Context, use: Element | None
    ) -> tuple[Scope, _Context]:
        window, inside = self.scopes.viewport(element, scope, use)
        if not (window.width and window.height):
            return inside, context._replace(opacity=0)
        if scope.style.get("overflow") in ("visible", "auto"):
            return inside, context
        area = filled_area([scope.matrix.apply(window.corners())])
        return inside, context._replace(clips=(*context.clips, area))

    def _with_effects(self, element: Element, scope: Scope, context: _Context) -> _Context:
        """Apply the element's opacity and clip, and note the effects that a pen cannot give."""
        style = scope.style
        if context.opacity and "opacity" in style:
            opacity = min(max(fraction(style["opacity"]), 0), 1)
            context = context._replace(opacity=context.opacity * opacity)
            if not opacity:
                self.notes.count("hidden")
        if not context.opacity:
            return context
        if style.get("filter", "none") != "none":
            self.notes.count("filter")
        if style.get("mask", "none") != "none":
            context = context._replace(clips=context.clips + self.clipper.mask(element, scope))
        for name in unsupported(style):
            self.notes.at(element, "unsupported", name)
        if "clip-path" in style:
            return context._replace(clips=context.clips + self.clipper.clips(element, scope))
        return context

    def _in_group(self, group: Element, context: _Context) -> _Context:
        """The outermost group is the layer, unless it merely wraps one that Inkscape marks."""
        if not is_layer(group):
            return context._replace(layer=group) if context.layer is None else context
        if not is_layer(context.layer):
            self.layers.append(group)
            return context._replace(layer=group)
        if group.get(LABEL, "").lstrip().startswith("%"):
            return context._replace(in_note=True)
        return context


def _has_markers(style: Style) -> bool:
    return any(style[name] != "none" for name in style.keys() & MARKERS)


def is_layer(group: Element | None) -> bool:
    return group is not None and group.get(f"{{{INKSCAPE}}}groupmode") == "layer"

"""Walk an SVG's tree, and list its visible shapes in mm on the page.

Programs write straight lines by the hundred thousand, in runs that differ only in their
coordinates. For speed, only the first line of a run is visited, and the others are read together.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from plotkit.formats.svg.clips import Clipper, Clips
from plotkit.formats.svg.document import INKSCAPE, LABEL, SVG, Document, Notes, get_tag
from plotkit.formats.svg.paths import Dashes
from plotkit.formats.svg.scopes import (
    DRAWN,
    UNDRAWABLE,
    Scope,
    Scopes,
    is_for_english,
    list_shown_children,
    note_whole_file,
    passes_conditions,
)
from plotkit.formats.svg.shapes import SHAPES, find_filled_area
from plotkit.formats.svg.styles import MARKERS, Cascade, Style, get_font_size, list_unsupported
from plotkit.formats.svg.transforms import Matrix, Rectangle
from plotkit.formats.svg.values import Units, parse_fraction
from plotkit.formats.svg.viewports import fit_view_box, read_page
from plotkit.geometry.strokes import Points, Strokes

# A run holds only lines that are written in these plain forms.
_NUMBER = r"-?\d{1,9}+(?:\.\d++)?+"
_PAIR = rf"{_NUMBER}(?:, ?| ){_NUMBER}"
_PATH = re.compile(rf"M ?{_PAIR}(?:(?: ?L ?| ){_PAIR})++ ?")
_PAIRS = re.compile(rf"{_PAIR}(?: {_PAIR})++ ?")
_ENDS = re.compile(rf"{_NUMBER}(?:;{_NUMBER}){{3}}")
# For each kind of line in a run, this gives its coordinates' attributes and their plain form.
_GEOMETRY = {
    f"{SVG}path": (("d",), _PATH),
    f"{SVG}polyline": (("points",), _PAIRS),
    f"{SVG}line": (("x1", "y1", "x2", "y2"), _ENDS),
}
_SPACES = str.maketrans("ML,;", "    ")
# These styles depend on an element's own bounds or replace its path, so they rule out a run.
_OWN_TO_EACH = ("clip-path", "mask", "d", "transform-box", "transform-origin")
_TAKE_MARKERS = {"path", "line", "polyline", "polygon"}


@dataclass(frozen=True, eq=False)
class Shape:
    """A visible element, with its lines in mm on the page."""

    lines: list[Points]
    style: Style
    #: The width is in mm.
    stroke_width: float
    #: The group that counts as its layer.
    layer: Element | None
    #: The number of the walk's `layers` that begin before this shape.
    layers_before: int
    #: This is true inside a sublayer whose label starts with %.
    in_note: bool
    clips: Clips
    #: The product of its own opacity and that of every group around it.
    opacity: float
    #: This maps to the page from the coordinates in which the stroke's width is even.
    matrix: Matrix
    #: The dashes are measured in those same coordinates.
    dashes: Dashes | None

    @property
    def is_filled(self) -> bool:
        return self.style.get("fill") != "none"

    @property
    def has_caps(self) -> bool:
        return self.style.get("stroke-linecap", "butt") != "butt"


class _Context(NamedTuple):
    """What the enclosing groups pass down to an element, besides its scope."""

    layer: Element | None = None
    in_note: bool = False
    clips: Clips = ()
    #: At 0 the walk goes on only to find layers, since a driver still visits them.
    opacity: float = 1.0


class Walk:
    """The `page`, `shapes` and `layers` of an SVG. Raises ValueError for a file over a limit."""

    def __init__(
        self,
        document: Document,
        tolerance: float,
        dpi: float | None = None,
        as_driver: bool = False,
        trace_stencil: Callable[..., shapely.Geometry] | None = None,
    ) -> None:
        """Walk the file. Masks, and clip paths that hold text, apply only with `trace_stencil`."""
        self.document = document
        self.notes = Notes(document)
        note_whole_file(document, self.notes)
        cascade = Cascade(document, self.notes)
        self.root_style, self._has_rules = cascade.root_style, cascade.has_rules
        self.page = read_page(document, self.root_style, dpi, self.notes)
        #: The shapes are in the file's order.
        self.shapes: list[Shape] = []
        #: These are the outermost layers that a driver would visit, even empty ones.
        self.layers: list[Element] = []
        self.scopes = Scopes(document, cascade, self.notes, tolerance, as_driver)
        self.clipper = Clipper(self.scopes, partial(trace_stencil, self) if trace_stencil else None)
        #: The scope inside the outermost element, or None if that is hidden.
        self.root_scope: Scope | None = None
        window, em = self.page.pixels or Units().window, get_font_size(self.root_style)
        cascade.units = Units(window, window, em, em)
        pixel = 1 / self.page.pixels_per_mm
        self._visit_root(Scope(Matrix(a=pixel, d=pixel), cascade.units, self.root_style))

    def _visit_root(self, scope: Scope) -> None:
        """Visit the outermost <svg>, whose transform and clip apply outside its view box."""
        root = self.document.root
        if scope.style.get("display") == "none" or not passes_conditions(root):
            self.notes.count("hidden" if is_for_english(root) else "language")
            return
        self.root_scope = scope
        turn = self.scopes.read_transform(
            root, scope, Rectangle(0, 0, *scope.units.window), "center"
        )
        scope = scope._replace(matrix=scope.matrix @ turn)
        context = self._apply_effects(root, scope, _Context())
        if self.page.pixels:
            fit, size = fit_view_box(root, self.page.pixels, self.notes)
            scope = Scope(scope.matrix @ fit, scope.units._replace(viewport=size), scope.style)
        self.root_scope = scope
        self._visit_children(root, scope, context)

    def _visit(
        self, element: Element, parent: Scope, context: _Context, use: Element | None = None
    ) -> None:
        tag = get_tag(element)
        if tag not in DRAWN or (not context.opacity and not len(element) and tag != "g"):
            return
        scope = self.scopes.apply_style(element, parent, use)
        if scope.style.get("display") == "none":
            self.notes.count("hidden")
            return
        scope = self.scopes.apply_transform(element, scope)
        if tag in ("svg", "symbol"):
            scope, context = self._enter_viewport(element, scope, context, use)
        context = self._apply_effects(element, scope, context)
        if tag in SHAPES or tag in UNDRAWABLE:
            self._visit_leaf(element, scope, context)
        elif tag == "use":
            self.scopes.copies.follow(
                element, lambda target, via: self._visit(target, scope, context, via)
            )
        elif tag == "g" and use is None:
            self._visit_children(element, scope, self._enter_group(element, context))
        else:
            self._visit_children(element, scope, context)

    def _visit_children(self, element: Element, scope: Scope, context: _Context) -> None:
        shown = set(list_shown_children(element))
        # A style sheet may treat lines differently that look alike, so it rules out runs.
        for _, alike in groupby(element, None if self._has_rules else _describe_line):
            run = list(alike)
            if len(run) > 1 and run[-1] in shown:
                run = self._visit_run(run, scope, context)
            for child in run:
                if child in shown:
                    self._visit(child, scope, context)
                elif get_tag(child) in DRAWN and get_tag(child) != "symbol":
                    if not is_for_english(child):
                        self.notes.count("language")
                    self._visit(child, scope, context._replace(opacity=0))

    def _visit_run(self, run: list[Element], parent: Scope, context: _Context) -> list[Element]:
        """Read a run of like lines at once if the first is ordinary. Return those not read."""
        first, *others = run
        shapes, notes = len(self.shapes), self.notes.total
        self._visit(first, parent, context)
        is_plain = len(self.shapes) > shapes and self.notes.total == notes
        if not is_plain or not self.shapes[-1].style.keys().isdisjoint(_OWN_TO_EACH):
            return others
        scope = self.scopes.apply_transform(first, self.scopes.apply_style(first, parent))
        if (lines := self.scopes.place_strokes(_read_run(others), scope)) is None:
            return others
        # This is several times quicker than `dataclasses.replace`.
        _, *shared = vars(self.shapes[-1]).values()
        self.shapes += [Shape([line], *shared) for line in lines]
        return []

    def _visit_leaf(self, element: Element, scope: Scope, context: _Context) -> None:
        tag, style = get_tag(element), scope.style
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
        if lines := self.scopes.place_lines(element, scope):
            unscaled = style.get("vector-effect") == "non-scaling-stroke"
            pixel = 1 / self.page.pixels_per_mm
            matrix = Matrix(a=pixel, d=pixel) if unscaled else scope.matrix
            layer, in_note, clips, opacity = context
            width = scope.stroke_width * (pixel if unscaled else matrix.scale)
            is_stroked = style.get("stroke", "none") != "none" and width > 0
            dashes = self.scopes.read_dashes(element, scope) if is_stroked else None
            before = len(self.layers)
            self.shapes.append(
                Shape(lines, style, width, layer, before, in_note, clips, opacity, matrix, dashes)
            )

    def _enter_viewport(
        self, element: Element, scope: Scope, context: _Context, use: Element | None
    ) -> tuple[Scope, _Context]:
        window, inside = self.scopes.open_viewport(element, scope, use)
        if not (window.width and window.height):
            return inside, context._replace(opacity=0)
        if scope.style.get("overflow") in ("visible", "auto"):
            return inside, context
        area = find_filled_area([scope.matrix.apply(window.corners())])
        return inside, context._replace(clips=(*context.clips, area))

    def _apply_effects(self, element: Element, scope: Scope, context: _Context) -> _Context:
        """Apply the element's opacity, mask and clip, and note the effects that a pen lacks."""
        style = scope.style
        if context.opacity and "opacity" in style:
            opacity = min(max(parse_fraction(style["opacity"]), 0), 1)
            context = context._replace(opacity=context.opacity * opacity)
            if not opacity:
                self.notes.count("hidden")
        if not context.opacity:
            return context
        if style.get("filter", "none") != "none":
            self.notes.count("filter")
        if style.get("mask", "none") != "none":
            context = context._replace(clips=context.clips + self.clipper.find_mask(element, scope))
        for name in list_unsupported(style):
            self.notes.add_place(element, "unsupported", name)
        if "clip-path" in style:
            return context._replace(clips=context.clips + self.clipper.find_clips(element, scope))
        return context

    def _enter_group(self, group: Element, context: _Context) -> _Context:
        """Take the outermost group as the layer, unless an Inkscape layer lies inside it."""
        if not is_layer(group):
            return context._replace(layer=group) if context.layer is None else context
        if not is_layer(context.layer):
            self.layers.append(group)
            return context._replace(layer=group)
        if group.get(LABEL, "").lstrip().startswith("%"):
            return context._replace(in_note=True)
        return context


def is_layer(group: Element | None) -> bool:
    return group is not None and group.get(f"{{{INKSCAPE}}}groupmode") == "layer"


def _has_markers(style: Style) -> bool:
    return any(style[name] != "none" for name in style.keys() & MARKERS)


def _describe_line(element: Element) -> object:
    """Return a key that is equal for plain straight lines that differ only in their coordinates."""
    if element.tag not in _GEOMETRY or len(element):
        return element
    names, plain = _GEOMETRY[element.tag]
    if not plain.fullmatch(_join_coordinates(element)):
        return element
    return element.tag, [item for item in element.items() if item[0] not in (*names, "id")]


def _read_run(run: list[Element]) -> Strokes:
    """Read a stroke from each element of a run, in its own coordinates."""
    numbers = [_join_coordinates(element).translate(_SPACES).split() for element in run]
    flat = np.array([float(number) for own in numbers for number in own])
    return Strokes.sized(flat, [len(own) // 2 for own in numbers])


def _join_coordinates(element: Element) -> str:
    return ";".join([element.get(name, "") for name in _GEOMETRY[element.tag][0]])

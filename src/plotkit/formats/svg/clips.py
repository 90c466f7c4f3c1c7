"""Find the areas that an element's `clip-path` and `mask` let it show in, and cut ink to them."""

from collections.abc import Callable
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from plotkit.formats.svg.document import get_tag, parse_url
from plotkit.formats.svg.paths import Polylines, read_path
from plotkit.formats.svg.scopes import Scope, Scopes, list_shown_children, replace_style
from plotkit.formats.svg.shapes import (
    CSS_PATH,
    SHAPES,
    find_filled_area,
    flatten_ellipse,
    flatten_rectangle,
    unite_areas,
)
from plotkit.formats.svg.styles import BOXES
from plotkit.formats.svg.transforms import Matrix, Rectangle, parse_position
from plotkit.formats.svg.values import Units, measure_diagonal, parse_function, split_words
from plotkit.geometry.cutting import clip
from plotkit.geometry.strokes import Points, Strokes, find_bounds

#: This paints a stencil and returns the area that it lets through. It takes the matrix of the
#: element that is clipped, and that element's bounds if they matter.
_StencilTracer = Callable[[Element, Matrix, Rectangle | None], shapely.Geometry]
#: Ink shows only where it is inside all of these areas of the page.
Clips = tuple[shapely.Geometry, ...]

_BOXES = BOXES | {"padding-box", "margin-box"}
# Towards the limit on copies, a clip counts as this many, since nested clips multiply.
_COPIES_PER_CLIP = 20
# A stencil is a mask or clip path that must be painted, which takes about half a second.
_MOST_STENCILS = 32
# A clip grows by this many mm, so that a line along its edge shows despite rounding.
_EDGE = 1e-9
_SLIVER = 100 * _EDGE


class _HoldsTextError(Exception):
    """The clip path holds text, whose outline depends on a font, so it must be painted."""


class Clipper:
    """Finds each element's clips. The `scope` that its methods take is the element's own."""

    def __init__(self, scopes: Scopes, tracer: _StencilTracer | None) -> None:
        self._tracer = tracer
        self._stencils: dict[object, shapely.Geometry] = {}
        self._scopes, self._notes = scopes, scopes.notes
        self._open: list[Element] = []
        self._areas: dict[object, shapely.Geometry] = {}

    def find_clips(self, element: Element, scope: Scope) -> Clips:
        """`scope` is the element's own."""
        return self._resolve_clips(scope.style.get("clip-path", "none"), element, scope)

    def find_mask(self, element: Element, scope: Scope) -> Clips:
        """Find where the mask lets any ink through. The ink is solid there."""
        mask = self._scopes.document.find(parse_url(scope.style["mask"]))
        if mask is None or get_tag(mask) != "mask":
            self._notes.add_place(element, "invalid", "mask")
            return ()
        return self._trace_stencil(mask, element, scope, "mask")

    def _trace_stencil(self, stencil: Element, element: Element, scope: Scope, note: str) -> Clips:
        units = stencil.get("maskUnits", "objectBoundingBox") if "width" in stencil.attrib else ""
        box = None
        if "objectBoundingBox" in (units, *stencil.attrib.values()):
            box = self._scopes.measure_box(element, scope, "fill-box")
        key = stencil, scope.matrix, box
        if key not in self._stencils:
            if not self._tracer or len(self._stencils) >= _MOST_STENCILS:
                self._notes.count(note)
                return ()
            self._stencils[key] = self._tracer(*key)
        return (self._stencils[key],)

    def _resolve_clips(self, value: str, element: Element, scope: Scope) -> Clips:
        if value == "none":
            return ()
        if (url := parse_url(value)) is None:
            return self._find_css_clip(value, element, scope)
        clip = self._scopes.document.find(url)
        if clip is None or get_tag(clip) != "clipPath":
            self._notes.add_place(element, "invalid", "clip-path")
            return ()
        if clip in self._open:
            self._notes.add_place(clip, "loop", "<clipPath>")
            return ()
        inside = replace_style(
            scope._replace(copied=None), self._scopes.cascade.compute_style_in_place(clip)
        )
        if inside.style.get("display") == "none":
            return ()
        self._open.append(clip)
        try:
            area = self._find_area(clip, inside, element, scope)
            return area, *self._resolve_clips(inside.style.get("clip-path", "none"), element, scope)
        except _HoldsTextError:
            return self._trace_stencil(clip, element, scope, "text clip")
        finally:
            self._open.pop()

    def _find_area(
        self, clip: Element, inside: Scope, element: Element, scope: Scope
    ) -> shapely.Geometry:
        """Unite the areas of a <clipPath>'s children."""
        inside = self._scopes.apply_transform(clip, inside)
        if clip.get("clipPathUnits") == "objectBoundingBox":
            x, y, width, height = self._scopes.measure_box(element, scope, "fill-box")
            inside = inside._replace(matrix=inside.matrix @ Matrix(width, 0, 0, height, x, y))
        key = clip, inside.matrix, inside.units
        if key not in self._areas:
            self._scopes.copies.count(_COPIES_PER_CLIP)
            self._areas[key] = unite_areas(
                self._find_part(child, inside) for child in list_shown_children(clip)
            )
        return self._areas[key]

    def _find_part(
        self, child: Element, parent: Scope, use: Element | None = None
    ) -> shapely.Geometry:
        """Find the area of one child. Only shapes, text and direct copies of them have any."""
        scope = self._scopes.apply_style(child, parent, use)
        if scope.style.get("display") == "none":
            return shapely.Polygon()
        scope = self._scopes.apply_transform(child, scope)
        tag, visible = get_tag(child), scope.style.get("visibility", "visible") == "visible"
        areas = []
        if tag == "use" and use is None:
            self._scopes.copies.follow(
                child, lambda target, via: areas.append(self._find_part(target, scope, via))
            )
        elif tag == "text" and visible:
            raise _HoldsTextError
        elif tag in SHAPES and visible:
            rule = scope.style.get("clip-rule", "nonzero")
            areas.append(find_filled_area(self._scopes.place_lines(child, scope), rule))
        return clip_area(areas[0], self.find_clips(child, scope)) if areas else shapely.Polygon()

    def _find_css_clip(self, value: str, element: Element, scope: Scope) -> Clips:
        parts = split_words(value)
        kind = next((part for part in parts if part in _BOXES), "stroke-box")
        box = self._scopes.measure_box(element, scope, kind)
        tolerance = self._scopes.tolerance / scope.matrix.stretch
        try:
            (shape,) = [part for part in parts if part not in _BOXES] or ["inset(0)"]
            outline, rule = _parse_basic_shape(shape, box, scope.units, tolerance)
        except ValueError:
            self._notes.add_place(element, "unsupported", "clip-path")
            return ()
        return (
            find_filled_area([scope.matrix.apply(line) for line in outline.split_lines()], rule),
        )


def clip_area(area: shapely.Geometry, clips: Clips) -> shapely.Geometry:
    for window in clips:
        parts = shapely.get_parts(shapely.intersection(area, window))
        area = shapely.MultiPolygon([part for part in parts if part.area > 0])
    return area


def clip_strokes(strokes: Strokes, clips: Clips) -> Strokes:
    for window in clips:
        if not len(strokes) or window.is_empty:
            return Strokes.of([])
        if cuts_nothing((window,), strokes.points):
            continue
        strokes = clip(strokes, window.buffer(_EDGE, join_style="mitre"))
        # A line that only touches the clip from outside must not leave a dot.
        lengths = np.bincount(strokes.owners, strokes.steps, len(strokes))
        strokes = strokes.take((lengths == 0) | (lengths > _SLIVER))
    return strokes


def cuts_nothing(clips: Clips, points: Points) -> bool:
    """Say whether the clips hold the points' bounding box, and so surely cut nothing."""
    left, top, right, bottom = find_bounds(points)
    extent = shapely.box(left + _EDGE, top + _EDGE, right - _EDGE, bottom - _EDGE)
    return all(window.covers(extent) for window in clips)


def _parse_basic_shape(
    text: str, box: Rectangle, units: Units, tolerance: float
) -> tuple[Polylines, str]:
    """Return the outline and fill rule of a CSS shape. Raise ValueError for an unknown one."""
    if path := CSS_PATH.fullmatch(text):
        outline, whole = read_path(path[2], tolerance)
        if not whole:
            raise ValueError(text)
        return Polylines(outline.points + np.array(box[:2]), outline.offsets), path[1] or "nonzero"
    name, arguments = parse_function(text)
    if name == "polygon":
        rule = arguments.pop(0) if arguments[0] in ("nonzero", "evenodd") else "nonzero"
        corners = [parse_position(split_words(argument), units, box) for argument in arguments]
        return Polylines(np.array(corners).reshape(-1, 2), [0, len(corners)]), rule
    (parts,) = map(split_words, arguments)
    if name in ("circle", "ellipse"):
        return _parse_ellipse(name, parts, box, units, tolerance), "nonzero"
    if name == "inset":
        return _parse_inset(parts, box, units, tolerance), "nonzero"
    raise ValueError(name)


def _parse_ellipse(
    name: str, parts: list[str], box: Rectangle, units: Units, tolerance: float
) -> Polylines:
    radii, centre = _split_at_word(parts, "at")
    x, y = parse_position(centre or ["center"], units, box)
    across = [abs(x - box.x), abs(box.x + box.width - x)]
    down = [abs(y - box.y), abs(box.y + box.height - y)]

    def parse_radius(text: str, to_sides: list[float], whole: float) -> float:
        named = {"closest-side": min(to_sides), "farthest-side": max(to_sides)}
        return named[text] if text in named else units.parse_length(text, whole)

    if name == "circle":
        (given,) = radii or ["closest-side"]
        rx = ry = parse_radius(given, across + down, measure_diagonal(box.size))
    else:
        given_x, given_y = radii or ["closest-side"] * 2
        rx = parse_radius(given_x, across, box.width)
        ry = parse_radius(given_y, down, box.height)
    if min(rx, ry) < 0:
        raise ValueError(name)
    return flatten_ellipse((x, y), rx, ry, tolerance)


def _parse_inset(parts: list[str], box: Rectangle, units: Units, tolerance: float) -> Polylines:
    sides, radii = _split_at_word(parts, "round")
    # As with CSS margins, a missing side is the same as the opposite one.
    sides = [*sides, sides[1]] if len(sides) == 3 else (sides * 4)[: max(4, len(sides))]
    top, right, bottom, left = map(units.parse_length, sides, [box.height, box.width] * 3)
    inner = Rectangle(
        box.x + left, box.y + top, box.width - left - right, box.height - top - bottom
    )
    (radius,) = radii or ["0"]
    rx, ry = units.parse_length(radius, box.width), units.parse_length(radius, box.height)
    if min(rx, ry) <= 0:
        return flatten_rectangle(inner, 0, 0, tolerance)
    shrink = min(1, inner.width / (2 * rx), inner.height / (2 * ry))
    return flatten_rectangle(inner, rx * shrink, ry * shrink, tolerance)


def _split_at_word(parts: list[str], word: str) -> tuple[list[str], list[str]]:
    at = parts.index(word) if word in parts else len(parts)
    return parts[:at], parts[at + 1 :]

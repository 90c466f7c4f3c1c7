"""The area of the page that an element's `clip-path` or `mask` lets it show in."""

from collections.abc import Callable
from xml.etree.ElementTree import Element

import shapely

from plotkit.formats.svg.css.properties import BOXES
from plotkit.formats.svg.css.transforms import Matrix, Rectangle
from plotkit.formats.svg.css.values import words
from plotkit.formats.svg.document import tag_of, url_in
from plotkit.formats.svg.scopes import Scope, Scopes, shown_children, with_style
from plotkit.formats.svg.shapes import SHAPES, Clips, basic_shape, filled_area, union, within

_BOXES = BOXES | {"padding-box", "margin-box"}
# Each costs as much as many plain copies, and clips of clips multiply.
_COPIES_PER_CLIP = 20
# Each takes about half a second.
_MOST_STENCILS = 32

#: Gives the area that a mask or a clip path lets an element show in, by painting it. It is given
#: the element's matrix, and its bounds if those matter.
Tracer = Callable[[Element, Matrix, Rectangle | None], shapely.Geometry]


class _HoldsTextError(Exception):
    """Only the font could tell what such a clip path lets through."""


class Clipper:
    def __init__(self, scopes: Scopes, tracer: Tracer | None) -> None:
        self._tracer = tracer
        self._stencils: dict[object, shapely.Geometry] = {}
        self._scopes, self._notes = scopes, scopes.notes
        self._open: list[Element] = []
        self._areas: dict[object, shapely.Geometry] = {}

    def clips(self, element: Element, scope: Scope) -> Clips:
        """`scope` is the element's own."""
        return self._clips(scope.style.get("clip-path", "none"), element, scope)

    def mask(self, element: Element, scope: Scope) -> Clips:
        """Ink is solid wherever the mask lets any of it show."""
        mask = self._scopes.document.find(url_in(scope.style["mask"]))
        if mask is None or tag_of(mask) != "mask":
            self._notes.at(element, "invalid", "mask")
            return ()
        return self._traced(mask, element, scope, "mask")

    def _traced(self, stencil: Element, element: Element, scope: Scope, note: str) -> Clips:
        units = stencil.get("maskUnits", "objectBoundingBox") if "width" in stencil.attrib else ""
        box = None
        if "objectBoundingBox" in (units, *stencil.attrib.values()):
            box = self._scopes.box(element, scope, "fill-box")
        key = stencil, scope.matrix, box
        if key not in self._stencils:
            if not self._tracer or len(self._stencils) >= _MOST_STENCILS:
                self._notes.count(note)
                return ()
            self._stencils[key] = self._tracer(*key)
        return (self._stencils[key],)

    def _clips(self, value: str, element: Element, scope: Scope) -> Clips:
        if value == "none":
            return ()
        if (url := url_in(value)) is None:
            return self._css_shape(value, element, scope)
        clip = self._scopes.document.find(url)
        if clip is None or tag_of(clip) != "clipPath":
            self._notes.at(element, "invalid", "clip-path")
            return ()
        if clip in self._open:
            self._notes.at(clip, "loop", "<clipPath>")
            return ()
        inside = with_style(scope._replace(copied=None), self._scopes.cascade.style_in_place(clip))
        if inside.style.get("display") == "none":
            return ()
        self._open.append(clip)
        try:
            area = self._area(clip, inside, element, scope)
            return area, *self._clips(inside.style.get("clip-path", "none"), element, scope)
        except _HoldsTextError:
            return self._traced(clip, element, scope, "text clip")
        finally:
            self._open.pop()

    def _area(
        self, clip: Element, inside: Scope, element: Element, scope: Scope
    ) -> shapely.Geometry:
        inside = self._scopes.transformed(clip, inside)
        if clip.get("clipPathUnits") == "objectBoundingBox":
            x, y, width, height = self._scopes.box(element, scope, "fill-box")
            inside = inside._replace(matrix=inside.matrix @ Matrix(width, 0, 0, height, x, y))
        key = clip, inside.matrix, inside.units
        if key not in self._areas:
            self._scopes.copies.count(_COPIES_PER_CLIP)
            self._areas[key] = union(self._part(child, inside) for child in shown_children(clip))
        return self._areas[key]

    def _part(self, child: Element, parent: Scope, use: Element | None = None) -> shapely.Geometry:
        """Only shapes, text and direct copies of them count, whatever their paint."""
        scope = self._scopes.styled(child, parent, use)
        if scope.style.get("display") == "none":
            return shapely.Polygon()
        scope = self._scopes.transformed(child, scope)
        tag, visible = tag_of(child), scope.style.get("visibility", "visible") == "visible"
        areas = []
        if tag == "use" and use is None:
            self._scopes.copies.follow(
                child, lambda target, via: areas.append(self._part(target, scope, via))
            )
        elif tag == "text" and visible:
            raise _HoldsTextError
        elif tag in SHAPES and visible:
            rule = scope.style.get("clip-rule", "nonzero")
            areas.append(filled_area(self._scopes.lines(child, scope), rule))
        return within(areas[0], self.clips(child, scope)) if areas else shapely.Polygon()

    def _css_shape(self, value: str, element: Element, scope: Scope) -> Clips:
        parts = words(value)
        kind = next((part for part in parts if part in _BOXES), "stroke-box")
        box = self._scopes.box(element, scope, kind)
        tolerance = self._scopes.tolerance / scope.matrix.stretch
        try:
            (shape,) = [part for part in parts if part not in _BOXES] or ["inset(0)"]
            outline, rule = basic_shape(shape, box, scope.units, tolerance)
        except ValueError:
            self._notes.at(element, "unsupported", "clip-path")
            return ()
        return (filled_area([scope.matrix.apply(line) for line in outline.lines()], rule),)

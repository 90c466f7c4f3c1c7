"""What shows of each colour, when a browser paints an SVG."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from plotkit.drawing import WHITE
from plotkit.formats.svg.css.lengths import fraction
from plotkit.formats.svg.css.paint import BLACK, read_paint
from plotkit.formats.svg.document import tag_of, url_in
from plotkit.formats.svg.ink import covers_page
from plotkit.formats.svg.outlines.areas import union, within
from plotkit.formats.svg.outlines.stroking import stroked_area
from plotkit.formats.svg.overlaps import area_of
from plotkit.formats.svg.walk import Shape, Walk
from plotkit.geometry.color.flat import hex_of, is_white
from plotkit.geometry.color.lab import channels
from plotkit.geometry.regions import enclosed, polygons
from plotkit.geometry.strokes import Strokes, bounds, join_consecutive, norm

#: Areas that do not overlap, by their colour.
Colors = dict[str, shapely.Geometry]

# The widest hairline, as a share of the drawing's size.
_HAIRLINE = 0.018
# The widest gap in a closed outline, as a share of its length.
_UNCLOSED = 0.08
# Paint that is more opaque than this hides what lies beneath it.
_HIDES = 0.5
_MOST_LINKS = 20


class _Coat(NamedTuple):
    shape: Shape
    is_stroke: bool
    #: As it looks on white.
    color: str
    hides: bool


def painted(walk: Walk) -> tuple[Colors, str | None]:
    """White is bare paper, unless there is nothing else. Also returns a background's colour."""
    coats = [coat for shape in walk.shapes for coat in _coats(shape, walk)]
    if all(is_white(coat.color) for coat in coats):
        shown = [x for x in coats if x.is_stroke or not covers_page(x.shape, walk.page.size)]
        coats = [coat._replace(color=BLACK) for coat in shown if coat.hides]
    inked = [coat for coat in coats if not is_white(coat.color)]
    if not (insides := _within_hairlines(inked, walk)).is_empty:
        return {inked[0].color if inked else BLACK: insides}, None
    colors = _what_shows(coats)
    if walk.page.size:
        page = shapely.box(0, 0, *walk.page.size)
        colors = {
            c: x if page.covers(x.envelope) else polygons(x & page) for c, x in colors.items()
        }
    is_backed = inked and not inked[0].is_stroke and covers_page(inked[0].shape, walk.page.size)
    return {c: x for c, x in colors.items() if x.area}, inked[0].color if is_backed else None


def has_paint(walk: Walk) -> bool:
    coats = [coat for shape in walk.shapes for coat in _coats(shape, walk)]
    inked = [x for x in coats if not is_white(x.color) and not covers_page(x.shape, walk.page.size)]
    widest = _HAIRLINE * max(walk.page.size or (0,))
    return any(not coat.is_stroke or coat.shape.stroke_width > widest for coat in inked)


def _coats(shape: Shape, walk: Walk) -> Iterator[_Coat]:
    order = [*shape.style.get("paint-order", "").split(), "fill", "stroke"]
    for name in sorted(("fill", "stroke"), key=order.index):
        paint = read_paint(shape.style, name, walk.document)
        is_stroke = name == "stroke"
        has_extent = shape.stroke_width > 0 if is_stroke else any(len(x) > 2 for x in shape.lines)
        if paint and has_extent:
            color, opacity = _gradient(shape.style.get(name, ""), walk) or (paint.color, 1)
            opacity = min(opacity * paint.opacity * shape.opacity, 1)
            seen = hex_of(1 - (1 - channels(color)) * opacity)
            yield _Coat(shape, is_stroke, WHITE if is_white(seen) else seen, opacity > _HIDES)


def _gradient(paint: str, walk: Walk) -> tuple[str, float] | None:
    """Its mean colour and opacity."""
    server = walk.document.find(url_in(paint))
    for _ in range(_MOST_LINKS):
        if server is None:
            return None
        if stops := [child for child in server if tag_of(child) == "stop"]:
            styles = [walk.cascade.style_in_place(stop) for stop in stops]
            fills = (style | {"fill": style.get("stop-color", "black")} for style in styles)
            paints = [
                read_paint(fill | {"fill-opacity": "1"}, "fill", walk.document) for fill in fills
            ]
            shares = [
                fraction(style.get("stop-opacity", "1")) * (paint.opacity if paint else 0)
                for style, paint in zip(styles, paints, strict=True)
            ]
            colors = [channels(paint.color if paint else WHITE) for paint in paints]
            weights = np.clip(shares, 1e-9, 1)
            return hex_of(np.average(colors, axis=0, weights=weights)), float(weights.mean())
        server = walk.document.used_by(server)
    return None


def _within_hairlines(inked: list[_Coat], walk: Walk) -> shapely.Geometry:
    """For a drawing of nothing but thin or unpainted outlines, as made for a cutter."""
    outlined = [coat.shape for coat in inked] or [
        x for x in walk.shapes if x.style.get("fill") == "none"
    ]
    if not outlined or not all(coat.is_stroke for coat in inked):
        return shapely.Polygon()
    lines = Strokes.of(line for shape in outlined for line in shape.lines)
    size = np.ptp(np.reshape(bounds(lines.points), (2, 2)), axis=0).max()
    paths = join_consecutive(lines)
    # An outline often misses its start by too little to show.
    loops = paths.take(norm(paths.ends - paths.starts) < _UNCLOSED * paths.lengths)
    is_thin = all(coat.shape.stroke_width <= _HAIRLINE * size for coat in inked)
    # Whoever draws only closed lines, and gives them no width, means them as outlines.
    is_plain = len(loops) == len(paths) and not any("stroke-width" in x.style for x in outlined)
    insides = enclosed(loops) if is_thin or is_plain else shapely.Polygon()
    if not insides.is_empty:
        for _ in range(len(paths) - len(loops)):
            walk.notes.count("open")
    return insides


def _what_shows(coats: list[_Coat]) -> Colors:
    coats = [coat for coat in coats if coat.hides or coat.color != WHITE]
    areas = np.array([_area(coat) for coat in coats], dtype=object)
    names = np.array([coat.color for coat in coats])
    hides = np.array([coat.hides for coat in coats])
    tree = shapely.STRtree(areas)
    shown: dict[str, list[shapely.Geometry]] = {}
    for index, color in enumerate(names.tolist()):
        if color != WHITE:
            near = tree.query(areas[index])
            near = near[names[near] != color]
            if hides[index]:
                near = near[(near > index) & hides[near]]
            else:  # See-through paint counts only where there is no other.
                near = near[(near > index) | (hides[near] & (names[near] != WHITE))]
            above = areas[near]
            shown.setdefault(color, []).append(_uncovered(areas[index], above))
    return {color: polygons(_united(parts)) for color, parts in shown.items()}


def _uncovered(area: shapely.Geometry, above: list[shapely.Geometry]) -> shapely.Geometry:
    if not len(above):
        return area
    # A neighbour may be a whole continent, of which only what is near matters.
    return polygons(area - union(shapely.intersection(above, area.envelope)))


def _united(areas: list[shapely.Geometry]) -> shapely.Geometry:
    return shapely.disjoint_subset_union_all([shapely.Polygon(), *areas])


def _area(coat: _Coat) -> shapely.Geometry:
    shape = coat.shape
    if not coat.is_stroke:
        return area_of(shape)
    return within(
        stroked_area(shape.lines, shape.stroke_width, shape.style, shape.matrix), shape.clips
    )

"""What shows of each colour, when a browser paints an SVG."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from plotkit.drawing import WHITE
from plotkit.formats.svg.css.paint import BLACK
from plotkit.formats.svg.flat_paint import flat_paint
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
_HIDES = 0.85
# In mm.
_GRID = 1e-6


class _Coat(NamedTuple):
    shape: Shape
    is_stroke: bool
    #: As it looks on white.
    color: str
    hides: bool
    #: Whether it would hide what is beneath, but for the opacity of its shape and groups.
    is_solid: bool
    note: str | None


def painted(walk: Walk) -> Colors:
    """White is bare paper, unless there is nothing else."""
    coats = [coat for shape in walk.shapes for coat in _coats(shape, walk)]
    if all(is_white(coat.color) for coat in coats):
        shown = [x for x in coats if x.is_stroke or not covers_page(x.shape, walk.page.size)]
        coats = [coat._replace(color=BLACK, hides=True) for coat in shown]
    inked = [coat for coat in coats if not is_white(coat.color)]
    for coat in coats:
        if coat.note:
            walk.notes.count(coat.note)
    if not (insides := _within_hairlines(inked, walk)).is_empty:
        return {inked[0].color if inked else BLACK: insides}
    colors = _what_shows(_with_groups_whole(coats))
    if walk.page.size:
        page = shapely.box(0, 0, *walk.page.size)
        colors = {
            c: x if page.covers(x.envelope) else polygons(x & page) for c, x in colors.items()
        }
    return {color: area for color, area in colors.items() if area.area}


def has_paint(walk: Walk) -> bool:
    coats = [coat for shape in walk.shapes for coat in _coats(shape, walk)]
    inked = [x for x in coats if not is_white(x.color) and not covers_page(x.shape, walk.page.size)]
    widest = _HAIRLINE * max(walk.page.size or (0,))
    return any(not coat.is_stroke or coat.shape.stroke_width > widest for coat in inked)


def _coats(shape: Shape, walk: Walk) -> Iterator[_Coat]:
    order = [*shape.style.get("paint-order", "").split(), "fill", "stroke"]
    for name in sorted(("fill", "stroke"), key=order.index):
        paint, is_stroke = flat_paint(shape.style, name, walk), name == "stroke"
        has_extent = shape.stroke_width > 0 if is_stroke else any(len(x) > 2 for x in shape.lines)
        if paint and has_extent:
            opacity = min(paint.opacity * shape.opacity, 1)
            seen = hex_of(1 - (1 - channels(paint.color)) * opacity)
            color = WHITE if is_white(seen) else seen
            yield _Coat(
                shape, is_stroke, color, opacity > _HIDES, paint.opacity > _HIDES, paint.note
            )


def _with_groups_whole(coats: list[_Coat]) -> list[_Coat]:
    """A group is painted first and faded afterwards, so its shapes still hide each other."""
    faded: set[float] = set()
    whole = []
    for coat in coats:
        is_in_group = "opacity" not in coat.shape.style and coat.is_solid
        hides = coat.hides or (is_in_group and coat.shape.opacity in faded)
        if is_in_group and coat.color != WHITE:
            faded.add(coat.shape.opacity)
        whole.append(coat._replace(hides=hides))
    return whole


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
    # Whoever draws one closed line, and gives it no width, means it as an outline.
    is_plain = len(loops) == len(paths) == 1 and not any(
        "stroke-width" in x.style for x in outlined
    )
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
    near = union(map(polygons, shapely.intersection(above, area.envelope)))
    # On a grid, since edges that all but coincide can otherwise turn the result inside out.
    return polygons(shapely.difference(area, near, grid_size=_GRID))


def _united(areas: list[shapely.Geometry]) -> shapely.Geometry:
    return shapely.disjoint_subset_union_all([shapely.Polygon(), *areas])


def _area(coat: _Coat) -> shapely.Geometry:
    shape = coat.shape
    if not coat.is_stroke:
        return area_of(shape)
    return within(
        stroked_area(shape.lines, shape.stroke_width, shape.style, shape.matrix), shape.clips
    )

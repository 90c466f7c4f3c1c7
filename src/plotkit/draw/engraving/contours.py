"""Engraving a flat region in rings that follow its outline.

The rings stay evenly spaced along the seam where those of opposite sides meet. Plain offsets would
leave anything from no gap to a double one there. So a last ring that would be too narrow becomes a
single line, a gap that is too wide gets one, and the nearest rings shift to share out what is left.

Lengths are in spacings between rings, unless another unit is given.
"""

from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree, QhullError, Voronoi

from plotkit.draw.engraving.joining import smooth_strokes
from plotkit.draw.engraving.skeleton import draw_spots, trace_skeleton
from plotkit.geometry.areas import (
    Shapes,
    contains_points,
    from_lines,
    grow_area,
    keep_polygons,
    merge_lines,
    paint_area,
    to_lines,
    trace_outlines,
)
from plotkit.geometry.cutting import clip
from plotkit.geometry.grids import smoothstep
from plotkit.geometry.strokes import Numbers, Points, Strokes, densify, dot, norm

# Half the width of the narrowest ring. A whole piece needs more, or an even stroke turns to beads.
_NARROWEST, _NARROWEST_PIECE = 0.25, 0.33
# Half the width of a gap that gets a line along its middle, and the least at which that line goes
# on.
_WIDE, _STILL_WIDE = 0.75, 0.68
# From a seam, the angle between its two sides has a cosine under this. A corner has no seam.
_OPPOSITE = -0.85
# How many rings on each side of a seam shift.
_SHIFTED = 4
# How finely a ring is sampled to find its seam, and the shortest line that is worth a lift.
_STEP, _SHORTEST_LINE = 1 / 3, 1.8
# How many times the slack is averaged with its neighbours along the seam.
_SMOOTHING = 10

# In pen widths: how far inside the edge the first line runs, and how far it may stray.
_INSET, _TOLERANCE = 0.58, 0.05
_PIXELS_PER_PEN, _MOST_PIXELS = 10, 9_000_000


def draw_contours(area: shapely.Geometry, spacing: float, width: float) -> Strokes:
    """Draw lines that follow the outline at about this spacing, for a pen of this width, in mm.

    A part that is too thin for a ring gets a single line along its middle.
    """
    pieces = shapely.get_parts(grow_area(area, -_INSET * width))
    wide = shapely.MultiPolygon(list(pieces[shapely.length(pieces) > 2.5 * width]))
    rings = _fill_with_rings(wide, spacing, _TOLERANCE * width, width)
    return Strokes.concatenate([rings, *_draw_thin_parts(area, wide, width)])


class _Seam(NamedTuple):
    """Points along the middle of the gaps that rings leave."""

    points: Points
    #: How many rings lie outside the one that borders the gap.
    levels: Numbers
    #: Half the gap's width.
    radii: Numbers
    #: How far the rings on each side should move towards it.
    slack: Numbers


def _fill_with_rings(
    area: shapely.Geometry, spacing: float, tolerance: float, pen: float
) -> Strokes:
    """Fill an area with rings, of which the first is its outline. All three lengths are in mm."""
    inner = shapely.transform(shapely.simplify(area, tolerance), lambda xy: xy / spacing)
    inner, tolerance = keep_polygons(inner), tolerance / spacing
    rings: list[Strokes] = []
    seams, middles = [], []
    while not inner.is_empty:
        gaps = _shrink(inner, _WIDE)
        following = keep_polygons(shapely.simplify(_find_next_ring(inner), tolerance))
        lines, seam = _find_seam(inner, following, len(rings))
        centres = _find_hollows(gaps, following, lines)
        middles += [lines, draw_spots(centres, np.zeros(len(centres)), pen / spacing)]
        rings.append(trace_outlines(inner))
        seams.append(seam)
        inner = following
    if not rings:
        return Strokes.of([])
    seam = _Seam(*map(np.concatenate, zip(*seams, strict=True)))
    tree = KDTree(seam.points)
    seam = _smooth_slack(seam, tree)
    shifted = (_shift_rings(own, level, seam, tree) for level, own in enumerate(rings))
    strokes = _keep_apart(
        *(_simplify(Strokes.concatenate([*x, *middles]), tolerance / 2) for x in (shifted, rings))
    )
    return strokes.moved(strokes.points * spacing)


def _shrink(area: shapely.Geometry, by: float) -> shapely.Geometry:
    return area.buffer(-by, join_style="mitre", mitre_limit=2)


def _find_next_ring(area: shapely.Geometry) -> shapely.Geometry:
    """Give what lies one spacing further in, without its narrow parts."""
    cores = shapely.get_parts(_shrink(area, 1 + _NARROWEST))
    is_wide = ~shapely.is_empty(shapely.buffer(cores, _NARROWEST - _NARROWEST_PIECE, quad_segs=1))
    wide = shapely.MultiPolygon(list(cores[is_wide]))
    # A mitre may overshoot. The limit is set apart, as Shapely can fail on edges that coincide.
    return keep_polygons(
        wide.buffer(_NARROWEST, join_style="mitre", mitre_limit=3) & _shrink(area, 0.9)
    )


def _find_seam(
    area: shapely.Geometry, following: shapely.Geometry, level: int
) -> tuple[Strokes, _Seam]:
    """Find where a ring faces itself, with no ring between. Also give the lines to add there."""
    alone = clip(trace_outlines(area), following.buffer(1.02, quad_segs=4), inside=False)
    sites = np.unique(densify(alone, _STEP).points, axis=0)
    try:
        # The jiggle keeps Qhull quick on points in a row, and is the same in every run.
        cells = Voronoi(sites, qhull_options="Qbb QJ")
    except (QhullError, ValueError):  # There are too few sites to face each other.
        return Strokes.of([]), _Seam(np.empty((0, 2)), *np.empty((3, 0)))
    corners = np.array(cells.ridge_vertices)
    is_finite = (corners >= 0).all(axis=1)
    edges, pairs = cells.vertices[corners[is_finite]], sites[cells.ridge_points[is_finite]]
    points = edges.mean(axis=1)
    one, other = np.moveaxis(pairs - points[:, None], 1, 0)
    radii = np.sqrt(np.maximum(dot(one, one) - _STEP**2 / 6, 0))
    is_seam = dot(one, other) < _OPPOSITE * dot(one, one)
    is_seam &= norm(edges - pairs[:, :1]).max(axis=1) < 1.1 + _NARROWEST_PIECE
    is_seam[is_seam] = contains_points(
        area - following.buffer(0.3, quad_segs=2), edges[is_seam]
    ).all(axis=1)
    edges, points, radii = edges[is_seam], points[is_seam], radii[is_seam]

    lines = merge_lines(shapely.linestrings(edges[radii > _STILL_WIDE]))
    widest = shapely.STRtree(shapely.points(points[radii > _WIDE]))
    lines = lines[np.unique(widest.query(lines, "dwithin", 0.01)[0])]
    lines = lines[shapely.length(lines) > _SHORTEST_LINE]
    has_line = np.zeros(len(points), dtype=bool)
    has_line[shapely.STRtree(shapely.points(points)).query(lines, "dwithin", 0.01)[1]] = True
    slack = (radii - np.where(has_line, 1, 0.5)).clip(-0.3, 0.3)
    return from_lines(lines), _Seam(points, np.full(len(points), level), radii, slack)


def _find_hollows(gaps: shapely.Geometry, following: shapely.Geometry, lines: Strokes) -> Points:
    """Give the middle of each wide gap that is too short for a line, such as a disc's centre."""
    parts = shapely.get_parts(keep_polygons(gaps))
    inked = shapely.points(np.concatenate([shapely.get_coordinates(following), lines.points]))
    parts = np.delete(parts, shapely.STRtree(inked).query(parts, "dwithin", 0.5)[0])
    radii = shapely.maximum_inscribed_circle(parts, 0.01)
    centres: Points = shapely.get_coordinates(radii[shapely.length(radii) > 0.05])[::2]
    return centres


def _smooth_slack(seam: _Seam, tree: KDTree) -> _Seam:
    """Average the slack along the seam, so that rings bend gently where a line begins or ends."""
    pairs = tree.query_pairs(0.9, output_type="ndarray")
    own, other = np.concatenate([pairs, pairs[:, ::-1]]).T
    slack, counts = seam.slack, np.bincount(own, minlength=tree.n) + 1
    for _ in range(_SMOOTHING):
        slack = (slack + np.bincount(own, slack[other], tree.n)) / counts
    return seam._replace(slack=slack)


def _shift_rings(rings: Strokes, level: int, seam: _Seam, tree: KDTree) -> Strokes:
    """Scale rings about the seams near them, which keeps their corners sharp."""
    if not level or not ((seam.levels >= level) & (seam.levels <= level + _SHIFTED)).any():
        return rings
    rings = densify(rings, 2 * _STEP)
    reaches, near = tree.query(rings.points, 16, distance_upper_bound=2 * _SHIFTED)
    found = np.flatnonzero(np.isfinite(reaches[:, 0]))
    reaches, near = reaches[found], near[found].clip(max=tree.n - 1)
    depths = seam.levels[near] + seam.radii[near]
    apart = np.maximum(depths - level, _NARROWEST)
    # A seam counts if it lies inside this ring, and about straight across from this point.
    weights = np.exp(reaches[:, :1] - reaches) * (seam.levels[near] >= level)
    weights *= 1 - smoothstep(reaches / (apart + _STEP), 1.5, 2.5)
    weights /= np.maximum(weights.sum(axis=1), 1)[:, None]
    shares = (1 - apart / np.clip(depths, _NARROWEST, _SHIFTED)).clip(0, 1)
    scales = weights * seam.slack[near] * shares / apart
    points = rings.points.copy()
    points[found] += (scales[..., None] * (seam.points[near] - points[found, None])).sum(axis=1)
    return rings.moved(points)


def _simplify(strokes: Strokes, tolerance: float) -> Shapes:
    return shapely.simplify(to_lines(strokes), tolerance, preserve_topology=False)


def _keep_apart(shifted: Shapes, plain: Shapes) -> Strokes:
    """Take each shifted ring, or else its plain one if it would meet itself or another line."""
    is_shifted = shapely.is_simple(shifted)
    while True:
        lines = np.where(is_shifted, shifted, plain)
        one, other = shapely.STRtree(lines).query(lines, "intersects")
        meeting = one[one != other]
        if not is_shifted[meeting].any():
            return from_lines(lines)
        is_shifted[meeting] = False


def _draw_thin_parts(area: shapely.Geometry, wide: shapely.Geometry, width: float) -> list[Strokes]:
    """Draw a middle line in each part outside the `wide` ones, and a spot in each speck."""
    inked = grow_area(wide, (_INSET + 2 * _TOLERANCE) * width)
    parts = shapely.get_parts(keep_polygons(area - inked))
    # The shorter parts are only the tips of corners.
    thin = shapely.MultiPolygon(list(parts[shapely.length(parts) > 1.6 * width]))
    # A middle line is only true where the wide parts beside it are seen too.
    seen = shapely.get_parts(keep_polygons(area & grow_area(thin, 1.5 * width)))
    middles = Strokes.concatenate(_trace_middle(piece, width) for piece in seen)
    middles = clip(
        _trim_tips(middles, width),
        keep_polygons(grow_area(thin, 0.4 * width) - grow_area(wide, 0.2 * width)),
    )
    middles = middles.take(middles.lengths > width / 2)

    drawn = shapely.points(np.concatenate([shapely.get_coordinates(wide), middles.points]))
    pieces = shapely.get_parts(area)
    is_left = np.ones(len(pieces), dtype=bool)
    is_left[shapely.STRtree(drawn).query(pieces, "dwithin", width / 4)[0]] = False
    dots = pieces[is_left & (shapely.area(pieces) > width**2 / 16)]
    centres = shapely.get_coordinates(shapely.point_on_surface(dots))
    return [middles, draw_spots(centres, np.zeros(len(dots)), width)]


def _trim_tips(middles: Strokes, width: float) -> Strokes:
    """Stop lines short of their free ends, since the pen's round tip reaches that far."""
    ends = np.concatenate([middles.starts, middles.ends])
    places, crowds = np.unique(ends, axis=0, return_counts=True)
    tips = shapely.multipoints(places[crowds == 1]).buffer(0.4 * width, quad_segs=2)
    return clip(middles, keep_polygons(tips), inside=False)


def _trace_middle(part: shapely.Geometry, width: float) -> Strokes:
    """Trace the middle lines of a thin part, by way of pixels."""
    corner, far = np.reshape(part.bounds, (2, 2))
    pixel = max(width / _PIXELS_PER_PEN, (np.prod(far - corner) / _MOST_PIXELS) ** 0.5)
    columns, rows = ((far - corner) / pixel + 2).astype(int).tolist()
    in_pixels = shapely.transform(part, lambda xy: (xy - corner) / pixel)
    ink = paint_area(in_pixels, (rows, columns), with_edge=True)
    lines = smooth_strokes(
        trace_skeleton(ink, ndimage.distance_transform_edt(np.pad(ink, 1))[1:, 1:]), 4
    )
    lines = lines.moved(corner + lines.points * pixel)
    lean = shapely.simplify([shapely.LineString(line) for line in lines], _TOLERANCE * width)
    return Strokes.of(line.coords for line in lean)

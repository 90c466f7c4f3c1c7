"""Recover straight edges, smooth curves and sharp corners from an outline traced in pixels.

Each ring is cut into sides at its knots. A line or a parabola is fitted to each side, and
neighbouring sides are extended to meet at corners. All lengths here are in pixels.
"""

from typing import NamedTuple

import numpy as np
import shapely

from plotkit.geometry.areas import keep_polygons, mend_area
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, cross, dot, norm

# A traced edge wavers by less than this.
_WAVER = 0.6
# A side shorter than this is part of a detail.
_DETAIL = 14
# A side shorter than this cannot be measured. It may be only a corner that the pixels have blunted,
# as may a side that is far shorter than its neighbours.
_SHORTEST = 2.5
# A side that bows less than this is straight.
_STRAIGHT = 0.11
# A bowed side's chords may stray this far from it.
_CHORD = 0.04
# A corner turns by at least this many radians, and pixels hide at most this much of its tip.
_CORNER, _LONGEST_TIP = 0.3, 8


class _Sides(NamedTuple):
    """A parabola for each side. Its bow leads from the middle of its chord to its own middle."""

    starts: Points
    ends: Points
    bows: Points


def straighten(area: shapely.Geometry) -> shapely.Geometry:
    """Straighten an area that was traced, in pixels, from a picture with smoothed edges."""
    pieces = []
    for piece in shapely.get_parts(area):
        shell, *holes = (_straighten_ring(x) for x in shapely.get_rings(piece))
        pieces.append((shell, holes))
    return keep_polygons(mend_area(shapely.MultiPolygon(pieces)))


def _straighten_ring(ring: shapely.Geometry) -> Points:
    points = shapely.get_coordinates(shapely.segmentize(ring, 1.5))[:-1]
    # The ring starts at its farthest point, which is a corner if it has any.
    points = np.roll(points, -norm(points - points.mean(axis=0)).argmax(), axis=0)
    points = np.vstack([points, points[:1]])
    knots = _find_knots(points)
    lengths = norm(np.diff(points[knots], axis=0))
    beside = np.max([np.roll(lengths, step) for step in (-2, -1, 1, 2)], axis=0)
    is_long = lengths >= np.clip(beside / 3, _SHORTEST, _LONGEST_TIP)
    if len(knots) < 4 or is_long.sum() < 2:
        return points if len(knots) < 5 else points[knots]
    sides = _fit_sides(points, knots, is_long)
    outline = _join_sides(sides, np.flatnonzero(is_long), points[knots[:-1]])
    return outline if len(outline) > 2 else points[knots]


def _find_knots(points: Points) -> Indices:
    """Find where one side ends and the next begins. Small details are followed more closely."""
    # Each point carries its index through the simplification, as its height.
    line = shapely.linestrings(*points.T, np.arange(len(points)))
    coarse, fine = (
        np.union1d(shapely.get_coordinates(kept, include_z=True)[:, 2], [0, len(points) - 1])
        for kept in shapely.simplify(line, [_WAVER, _WAVER / 2], preserve_topology=False)
    )
    is_detail = norm(np.diff(points[coarse.astype(int)], axis=0)) < _DETAIL
    details = fine[:-1][is_detail[np.searchsorted(coarse, fine[:-1], side="right") - 1]]
    return np.union1d(coarse, details).astype(np.int64)


def _fit_sides(points: Points, knots: Indices, is_long: Flags) -> _Sides:
    """Fit each side to its points by least squares, leaving out those next to a corner."""
    side = np.repeat(np.arange(len(knots) - 1), np.diff(knots))
    starts, ends = points[knots[:-1]], points[knots[1:]]
    lengths = np.maximum(norm(ends - starts), 1e-9)
    headings = (ends - starts) / lengths[:, None]
    offsets = points[:-1] - starts[side]
    along, aside = dot(headings[side], offsets), cross(headings[side], offsets)
    weights = is_long[side] & (np.minimum(along, lengths[side] - along) > 0.8)
    share = along / lengths[side]
    terms = np.array([1 - share, share, 4 * share * (1 - share)])

    def sum_by_side(values: Numbers) -> Numbers:
        return np.bincount(side, values * weights, len(lengths)).astype(float)

    # The small extra term holds a side with few points near its chord.
    products = np.array([[sum_by_side(a * b) for a in terms] for b in terms]).T + 0.02 * np.eye(3)
    sums = np.array([sum_by_side(term * aside) for term in terms]).T[..., None]
    fit = np.linalg.solve(products, sums)[..., 0]
    is_straight = (np.abs(fit[:, 2]) < _STRAIGHT) | (lengths < 2 * _SHORTEST)
    fit[is_straight, :2] = np.linalg.solve(products[:, :2, :2], sums[:, :2])[is_straight, :, 0]
    fit[is_straight, 2] = 0
    shifts = fit.T[..., None] * headings[:, ::-1] * (-1, 1)
    return _Sides(starts + shifts[0], ends + shifts[1], shifts[2])


def _join_sides(sides: _Sides, long: Indices, knots: Points) -> Points:
    """Join each long side to the next, by a sharp corner or else by the short sides between."""
    starts, ends, bows = (part[long] for part in sides)
    leaving, arriving = ends - starts - 4 * bows, np.roll(ends - starts + 4 * bows, -1, axis=0)
    leaving, arriving = (x / norm(x)[:, None] for x in (leaving, arriving))
    following = np.roll(starts, -1, axis=0)
    sines = cross(leaving, arriving)
    turns = np.arctan2(np.abs(sines), dot(leaving, arriving))
    ahead = cross(following - ends, arriving) / np.where(sines == 0, 1e-12, sines)
    corners = ends + ahead[:, None] * leaving
    # Pixels hide a corner's tip up to where it is about one pixel wide.
    hidden = np.minimum(0.1 + 0.7 * np.tan(turns / 2), _LONGEST_TIP)
    chords = np.ceil(np.sqrt(norm(bows) / _CHORD)).astype(int)
    outline = []
    for k, (first, last) in enumerate(zip(long, np.roll(long, -1), strict=True)):
        if chords[k] > 1:
            share = np.arange(1, chords[k])[:, None] / chords[k]
            outline += list(
                starts[k] + share * (ends[k] - starts[k]) + 4 * share * (1 - share) * bows[k]
            )
        count = (last - first - 1) % len(knots) + 1
        between = knots.take(np.arange(count) + first + 1, axis=0, mode="wrap")
        if turns[k] > _CORNER and _is_blunted(
            between - corners[k], leaving[k], arriving[k], hidden[k]
        ):
            outline.append(corners[k])
        elif count == 1:
            outline.append((ends[k] + following[k]) / 2)
        else:
            outline += [ends[k], *between[1:-1], following[k]]
    return np.array(outline)


def _is_blunted(between: Points, leaving: Points, arriving: Points, hidden: float) -> bool:
    """Say whether these points are what pixels would have made of a corner at the origin."""
    nearest = norm(np.vstack([between, (between[1:] + between[:-1]) / 2])).min()
    astray = np.minimum(np.abs(cross(between, leaving)), np.abs(cross(between, arriving))).max()
    return bool(nearest < hidden and astray < 0.6)

"""Which closing lines belong to a letter, in a font whose contours are mostly open.

A loop that ends in a curve, or on its first point, needs no closing line. But font tools drop a
last point that repeats the first, and then a square O is stored just as a square U is.
"""

import numpy as np
import shapely

from plotkit.formats.fonts.face import Contour
from plotkit.geometry.strokes import Points, cross, dot, norm

#: How many spaces each letter encloses: Latin, then Cyrillic and Greek.
BOWLS = dict.fromkeys("DOPQRabdegopq069°ØøÐĐ" + "ОРЬЮаеорью" + "ΔΟΡορ", 1)
BOWLS |= dict.fromkeys("B8%" + "ВФвф" + "ΒΘΦ", 2)

# Lengths are in capital heights.
#: Ends this close have been kept apart only so that the font's tools leave the contour open.
_NO_GAP = 0.005
#: A closing line this close to another stroke would only double it.
_ON_TOP = 0.01
#: Strokes this close are meant to meet.
_TOUCHING = 0.03
#: No bowl's side runs this close to another stroke.
_BESIDE = 0.1
_LARGEST_DOT = 0.2
_GENTLE_TURN = np.radians(55)


def opened(contours: list[Contour]) -> list[Points]:
    """The strokes of a glyph, closed only where their ends meet."""
    return [x.points if _ends_meet(x) else x.points[:-1] for x in contours]


def with_likely_loops(contours: list[Contour], letter: str) -> list[Points]:
    """The strokes of a glyph. `letter` is the one that it shows, without accents, if known."""
    lines = opened(contours)
    for index, contour in enumerate(contours):
        others = lines[:index] + lines[index + 1 :]
        if not _ends_meet(contour) and _is_loop(contour.points, others):
            lines[index] = contour.points
    if letter in BOWLS:
        largest_first = sorted(range(len(lines)), key=lambda i: -np.ptp(lines[i], axis=0).prod())
        for index in largest_first:
            ring, others = contours[index].points, lines[:index] + lines[index + 1 :]
            if _could_be_bowl(ring, others):
                enclosed = _spaces(lines)
                if enclosed < BOWLS[letter] and enclosed < _spaces([ring, *others]):
                    lines[index] = ring
    return lines


def _ends_meet(contour: Contour) -> bool:
    gap = norm(contour.points[-1] - contour.points[-2])
    return not contour.closes_straight or bool(gap <= _NO_GAP)


def convexity(ring: Points) -> float:
    """The share of its convex hull that it encloses. Zero, if it crosses itself."""
    if len(ring) < 4 or not (polygon := shapely.Polygon(ring)).is_valid:
        return 0
    return float(polygon.area / polygon.convex_hull.area)


def _is_loop(ring: Points, others: list[Points]) -> bool:
    """Whether the closing line is no more than the next step round."""
    steps = np.diff(ring, axis=0)
    lengths = norm(steps)
    if len(steps) < 4:
        return False
    if np.ptp(ring, axis=0).max() <= _LARGEST_DOT:
        return bool(lengths[-1] <= 1.05 * lengths[:-1].max()) and _is_round(ring)
    if _closes_near(ring, others, _ON_TOP):
        return False
    into, out_of = steps[[-2, -1]], steps[[-1, 0]]
    turns = np.arctan2(cross(into, out_of), dot(into, out_of))
    is_usual = lengths[-1] <= 2 * max(lengths[0], lengths[-2])
    return bool(is_usual and turns.prod() >= 0 and (abs(turns) <= _GENTLE_TURN).all())


def _is_round(ring: Points) -> bool:
    """Whether it is convex, and about as tall as it is wide."""
    size = np.ptp(ring, axis=0)
    return convexity(ring) > 0.98 and bool(size.min() > 0.7 * size.max())


def _could_be_bowl(ring: Points, others: list[Points]) -> bool:
    lengths = norm(np.diff(ring, axis=0))
    is_sliver = lengths[-1] > 0.4 * lengths.sum()
    return convexity(ring) > 0.9 and not is_sliver and not _closes_near(ring, others, _BESIDE)


def _closes_near(ring: Points, others: list[Points], reach: float) -> bool:
    middle = shapely.Point(ring[-2:].mean(axis=0))
    return bool(shapely.dwithin(middle, _ink(others), reach))


def _spaces(lines: list[Points]) -> int:
    parts = shapely.get_parts(_ink(lines).buffer(_TOUCHING, quad_segs=2))
    return int(shapely.get_num_interior_rings(parts).sum())


def _ink(lines: list[Points]) -> shapely.MultiLineString:
    return shapely.MultiLineString([line for line in lines if len(line) > 1])

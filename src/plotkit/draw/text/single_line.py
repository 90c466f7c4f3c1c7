"""Tell a single-line font from an outline font, and find its strokes.

TrueType and OpenType cannot mark a stroke as open, so such a font is told by the shapes of its
letters. Designers get strokes into closed contours in two ways:

- They leave the contours open, and the format adds a closing line that the pen must skip.
  `open_contours` and `close_likely_loops` decide which closing lines belong to the letter.
- They go back along each stroke, so that the contour encloses nothing. `drop_retraced` leaves out
  the way back.

Lengths are in capital heights.
"""

from collections.abc import Iterator
from functools import lru_cache
from statistics import median
from typing import NamedTuple

import numpy as np
import shapely

from plotkit.formats.fonts import Contour, Face
from plotkit.formats.svg.shapes import find_filled_area
from plotkit.geometry.strokes import Indices, Numbers, Points, Strokes, cross, dot, norm

#: How many spaces each letter encloses: Latin, then Cyrillic and Greek.
BOWLS = dict.fromkeys("DOPQRabdegopq069°ØøÐĐ" + "ОРЬЮаеорью" + "ΔΟΡορ", 1)
BOWLS |= dict.fromkeys("B8%" + "ВФвф" + "ΒΘΦ", 2)

# These tell what kind of font it is.
_TOLERANCE = 0.001
#: Rounding leaves this much between a stroke's two passes. Hairline outline fonts are thicker.
_NO_THICKNESS = 0.003
#: The thickest outline that is taken for a stroke's two passes, when the recipe asks for that.
_HAIRLINE = 0.05
_ROUNDING_ERROR = 1e-9
#: A font is of single lines if this share of its letters are impossible as outlines.
_ENOUGH = 0.25
#: Letters whose outline is never convex, though their stroke is.
_HOLLOW = "CLUcu"
#: Letters that may enclose something, even where each stroke is retraced.
_LOOPED = {*BOWLS, *"A4ij"}

# These tell which closing lines to draw.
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

# These tell where a stroke is retraced.
#: A shorter overlap than this is only a curve that leaves its stem.
_SHORTEST_OVERLAP = 0.03
#: The cosine of the widest angle between two passes.
_PARALLEL = 0.9

#: The start and end of a part of a line, as distances along it.
_Span = tuple[float, float]


class Build(NamedTuple):
    """How a single-line font is made."""

    #: Whether most of its closing lines are no part of the letters.
    is_open: bool
    #: Whether its loops repeat their first point, as its O does, and so need no closing line.
    completes_loops: bool
    #: How far a stroke's second pass may stray from its first.
    slack: float


class _Letter(NamedTuple):
    character: str
    contours: list[Contour]
    thickness: float


@lru_cache(maxsize=4)
def is_single_line(face: Face) -> bool:
    letters = _sample_letters(face)
    return bool(letters) and sum(map(_is_no_outline, letters)) >= _ENOUGH * len(letters)


@lru_cache(maxsize=4)
def detect_build(face: Face) -> Build:
    """Find how a single-line font is made, whether it was detected or the recipe calls it one."""
    letters = _sample_letters(face)
    thickest = _NO_THICKNESS if is_single_line(face) else _HAIRLINE
    plain = [letter.thickness for letter in letters if letter.character not in _LOOPED]
    is_open = sum(thickness > thickest for thickness in plain) > 0.1 * len(plain)
    inexact = [x.thickness for x in letters if _ROUNDING_ERROR < x.thickness <= thickest]
    is_exact = len(inexact) <= 0.1 * len(letters)
    slack = 0 if is_exact else max(2 * median(inexact), 1.5 * _NO_THICKNESS)
    rings = [contour.points for x in letters if x.character == "O" for contour in x.contours]
    completes_loops = bool(rings) and all((ring[-1] == ring[-2]).all() for ring in rings)
    return Build(is_open, completes_loops, slack)


@lru_cache(maxsize=4)
def _sample_letters(face: Face) -> list[_Letter]:
    letters = []
    for character, glyph in face.sample.items():
        contours = [x for x in face.read_contours(glyph, _TOLERANCE) if _measure_length(x.points)]
        if contours:
            letters.append(
                _Letter(character, contours, _measure_thickness([x.points for x in contours]))
            )
    return letters


def _is_no_outline(letter: _Letter) -> bool:
    rings = [contour.points for contour in letter.contours]
    # Outline fonts have stray scraps too, so a little is no proof.
    impossible = sum(
        _measure_length(contour.points)
        for contour in letter.contours
        if _measure_thickness([contour.points]) <= _NO_THICKNESS
        or _is_twisted(contour)
        or _doubles_back(contour.points)
    )
    return (
        letter.thickness <= _NO_THICKNESS
        or impossible > 0.1 * sum(map(_measure_length, rings))
        or (letter.character in _HOLLOW and len(rings) == 1 and _is_shut(letter.contours[0]))
    )


def _is_twisted(contour: Contour) -> bool:
    """Say whether a contour winds both ways, as an S does once a line joins its ends."""
    ring = contour.points
    signed = abs(cross(ring[:-1], ring[1:]).sum()) / 2
    return contour.closes_straight and bool(signed < 0.8 * find_filled_area([ring]).area)


def _doubles_back(ring: Points) -> bool:
    """Say whether much of a ring goes over itself."""
    if shapely.LineString(ring).is_simple:
        return False
    return sum(
        map(_measure_length, drop_retraced([ring], _NO_THICKNESS / 2))
    ) < 0.9 * _measure_length(ring)


def _is_shut(contour: Contour) -> bool:
    """Say whether a contour is convex, as a C is once a line joins its ends, but no block."""
    ring = contour.points
    is_block = shapely.multipoints(ring).convex_hull.area > 0.95 * np.ptp(ring, axis=0).prod()
    return contour.closes_straight and _measure_convexity(ring) > 0.98 and not is_block


def _measure_thickness(rings: list[Points]) -> float:
    """Measure the mean width of the area that the rings fill."""
    return 2 * float(find_filled_area(rings).area) / sum(map(_measure_length, rings))


def _measure_length(ring: Points) -> float:
    return float(norm(np.diff(ring, axis=0)).sum())


def open_contours(contours: list[Contour]) -> list[Points]:
    """Drop each contour's closing line, unless its ends meet."""
    return [x.points if _ends_meet(x) else x.points[:-1] for x in contours]


def close_likely_loops(contours: list[Contour], letter: str) -> list[Points]:
    """Open a glyph's contours, but keep the closing lines that seem to belong to the letter.

    A loop that ends in a curve, or on its first point, needs no closing line. But font tools drop a
    last point that repeats the first, and then a square O is stored just as a square U is. So
    `letter` says which letter the glyph shows, without its accents, if that is known.
    """
    lines = open_contours(contours)
    for index, contour in enumerate(contours):
        others = lines[:index] + lines[index + 1 :]
        if not _ends_meet(contour) and _is_loop(contour.points, others):
            lines[index] = contour.points
    if letter in BOWLS:
        largest_first = sorted(range(len(lines)), key=lambda i: -np.ptp(lines[i], axis=0).prod())
        for index in largest_first:
            ring, others = contours[index].points, lines[:index] + lines[index + 1 :]
            if _could_be_bowl(ring, others):
                enclosed = _count_spaces(lines)
                if enclosed < BOWLS[letter] and enclosed < _count_spaces([ring, *others]):
                    lines[index] = ring
    return lines


def _ends_meet(contour: Contour) -> bool:
    gap = norm(contour.points[-1] - contour.points[-2])
    return not contour.closes_straight or bool(gap <= _NO_GAP)


def _measure_convexity(ring: Points) -> float:
    """Measure the share of its convex hull that a ring encloses, or 0 if it crosses itself."""
    if len(ring) < 4 or not (polygon := shapely.Polygon(ring)).is_valid:
        return 0
    return float(polygon.area / polygon.convex_hull.area)


def _is_loop(ring: Points, others: list[Points]) -> bool:
    """Say whether the closing line is just one more step round a loop."""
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
    """Say whether a ring is convex, and about as tall as it is wide."""
    size = np.ptp(ring, axis=0)
    return _measure_convexity(ring) > 0.98 and bool(size.min() > 0.7 * size.max())


def _could_be_bowl(ring: Points, others: list[Points]) -> bool:
    lengths = norm(np.diff(ring, axis=0))
    is_sliver = lengths[-1] > 0.4 * lengths.sum()
    return (
        _measure_convexity(ring) > 0.9 and not is_sliver and not _closes_near(ring, others, _BESIDE)
    )


def _closes_near(ring: Points, others: list[Points], reach: float) -> bool:
    middle = shapely.Point(ring[-2:].mean(axis=0))
    return bool(shapely.dwithin(middle, _gather_ink(others), reach))


def _count_spaces(lines: list[Points]) -> int:
    parts = shapely.get_parts(_gather_ink(lines).buffer(_TOUCHING, quad_segs=2))
    return int(shapely.get_num_interior_rings(parts).sum())


def _gather_ink(lines: list[Points]) -> shapely.MultiLineString:
    return shapely.MultiLineString([line for line in lines if len(line) > 1])


def drop_retraced(lines: list[Points], slack: float) -> list[Points]:
    """Drop the parts of lines that run within `slack` of an earlier part. A dot stays a dot.

    >>> drop_retraced([np.array([(0.0, 0), (1, 0), (1, 1), (1, 0), (0, 0)])], 0.01)[0].tolist()
    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]
    """
    strokes = Strokes.of(lines)
    is_new = strokes.steps > 0
    is_new[strokes.offsets[:-1]] = True
    strokes = strokes.keep_points(is_new)
    owners, spans = _find_overlaps(strokes, slack)
    kept = []
    for index, line in enumerate(strokes):
        if len(line) == 1:
            kept.append(line)
            continue
        along = np.concatenate([[0], np.cumsum(norm(np.diff(line, axis=0)))])
        for start, end in _find_uncovered(spans[owners == index], along[-1], slack):
            kept.append(_cut_span(line, along, start, end))
    return kept


def _find_overlaps(strokes: Strokes, slack: float) -> tuple[Indices, Numbers]:
    """Find where segments run along earlier ones. Return the stroke and span of each overlap."""
    steps, owners = strokes.steps, strokes.owners
    last = np.flatnonzero(steps)
    ends = strokes.points[np.column_stack([last - 1, last])]
    segments = shapely.linestrings(ends)
    pairs = shapely.STRtree(segments).query(segments, "dwithin", slack)
    later, earlier = pairs[:, pairs[0] > pairs[1]]

    # Measure the earlier segment's ends along the later one, and across it.
    length = steps[last[later], None]
    heading = ((ends[later, 1] - ends[later, 0]) / length)[:, None]
    offsets = ends[earlier] - ends[later, :1]
    along, across = dot(offsets, heading), cross(heading, offsets)
    run, rise = np.diff(along), np.diff(across)
    is_parallel = abs(run) >= _PARALLEL * steps[last[earlier], None]
    shared = np.sort(along.clip(0, length))
    strays = across[:, :1] + (shared - along[:, :1]) * rise / np.where(is_parallel, run, 1)
    overlaps = (is_parallel & (abs(strays) <= slack) & (np.diff(shared) > 0)).all(axis=1)

    first = last[later] - 1
    travelled = np.cumsum(steps)
    before = travelled[first] - travelled[strokes.offsets[owners[first]]]
    return owners[first][overlaps], (shared + before[:, None])[overlaps]


def _find_uncovered(covered: Numbers, length: float, slack: float) -> Iterator[_Span]:
    """Yield the spans of a line that lie outside `covered`, but none that is a mere crumb."""
    crumb = min(3 * slack, length / 4)
    shortest = min(max(_SHORTEST_OVERLAP, crumb), length / 4)
    reached = 0.0
    for start, end in _merge_spans(covered, crumb):
        if end - start >= shortest:
            if start - reached > crumb:
                yield reached, start
            reached = end
    if length - reached > crumb:
        yield reached, length


def _merge_spans(spans: Numbers, gap: float) -> list[_Span]:
    merged: list[_Span] = []
    for start, end in sorted(spans.tolist()):
        if merged and start <= merged[-1][1] + gap:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        else:
            merged.append((start, end))
    return merged


def _cut_span(line: Points, along: Numbers, start: float, end: float) -> Points:
    inner = along[(along > start + 1e-9) & (along < end - 1e-9)]
    stops = np.concatenate([[start], inner, [end]])
    return np.column_stack([np.interp(stops, along, axis) for axis in line.T])

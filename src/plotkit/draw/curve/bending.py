"""Bending a curve along a picture's features, so that it never crosses itself."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage

from plotkit.draw.curve.smoothing import parabolas, round_clear_corners
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.tone import Cover
from plotkit.drawing import Pen
from plotkit.errors import Fix, InputError, say
from plotkit.geometry.areas import above, polygons, without_specks
from plotkit.geometry.grids import bolder, is_on, read, soft
from plotkit.geometry.ink_fit import as_seen, laid_ink, pulls
from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Numbers,
    Points,
    Strokes,
    bounds,
    close,
    cross,
    densify,
    norm,
)
from plotkit.process import in_parts
from plotkit.recipe.schema.marks import Curve

# WAS geometry.curve.guard:
# Moving the vertices of closed lines so that the lines never cross.
#
# Lines can only come to cross by a vertex passing through a side. So wherever a vertex is near a
# side, picture a wall halfway between them. Neither the vertex nor the side's two ends may reach it.

# In pixels: the longest move, and how close a move may bring two lines.
_LONGEST_MOVE, _CLOSEST = 0.4, 0.35
_NEAR, _CELL = 2 * _LONGEST_MOVE + _CLOSEST, 2.0
_PART = 1 << 14


class _Walls(NamedTuple):
    #: A vertex, and the two ends of a side that is near it.
    vertices: Indices
    #: The direction from the side to the vertex, and how far each may go towards the other.
    room: NDArray[np.float32]


class _Filed(NamedTuple):
    points: Points
    following: Indices
    #: The last point in each cell, and for each point, the one before it there.
    cells: Indices
    chain: Indices


def safe_moves(points: Points, following: Indices, moves: Points) -> Points:
    """As much of each move as is safe. A side runs from each point to its `following` one."""
    moves = moves * (_LONGEST_MOVE / np.maximum(norm(moves), _LONGEST_MOVE))[:, None]
    parts, shares = _walls(points, following), np.ones(len(points))
    hold_back = _hold_back.costing(len(points) * 1e-5)
    for may_slide in (True, False):
        for walls in parts:
            hold_back(walls, may_slide, moves, shares)
    return moves * shares[:, None]


def near_pairs(points: Points, following: Indices) -> list[Indices]:
    """In parts: rows of a vertex and the two ends of a side, for all within a pixel or so."""
    return [walls.vertices for walls in _walls(points, following)]


def _walls(points: Points, following: Indices) -> list[_Walls]:
    left, top, right, bottom = bounds(points)
    shape = int((bottom - top) / _CELL) + 4, int((right - left) / _CELL) + 4
    filed = _Filed(
        points - (left - 2 * _NEAR, top - 2 * _NEAR),
        following,
        np.full(shape, -1, np.int32),
        np.empty(len(points), np.int32),
    )
    _file.costing(len(points) * 1e-6)(filed)
    find = _find.costing(len(points) * 3e-5)

    def walls_of(part: slice, room: int = 8 * _PART) -> _Walls:
        walls = _Walls(np.empty((room, 3), np.int32), np.empty((room, 3), np.float32))
        found = find(filed, part.start, part.stop, walls)
        if found > room:
            return walls_of(part, found)
        return _Walls(walls.vertices[:found], walls.room[:found])

    return in_parts(walls_of, len(points), _PART)


@Kernel
def _file(filed: _Filed) -> None:
    for k in range(len(filed.points)):
        row, column = int(filed.points[k, 1] / _CELL), int(filed.points[k, 0] / _CELL)
        filed.chain[k], filed.cells[row, column] = filed.cells[row, column], k


@Kernel
def _find(filed: _Filed, first: int, last: int, walls: _Walls) -> int:
    """For these sides. Returns how many walls there are, even if not all could be stored."""
    points, count = filed.points, 0
    for a in range(first, last):
        b = filed.following[a]
        x, y = points[a, 0], points[a, 1]
        dx, dy = points[b, 0] - x, points[b, 1] - y
        left, right = x + min(dx, 0.0) - _NEAR, x + max(dx, 0.0) + _NEAR
        top, bottom = y + min(dy, 0.0) - _NEAR, y + max(dy, 0.0) + _NEAR
        scale = 1 / (dx * dx + dy * dy + 1e-18)
        for row in range(int(top / _CELL), int(bottom / _CELL) + 1):
            for column in range(int(left / _CELL), int(right / _CELL) + 1):
                k = filed.cells[row, column]
                while k >= 0:
                    across, down = points[k, 0] - x, points[k, 1] - y
                    along = min(max((across * dx + down * dy) * scale, 0.0), 1.0)
                    across, down = across - along * dx, down - along * dy
                    if (across * across + down * down < _NEAR * _NEAR) & (k != a) & (k != b):
                        if count < len(walls.room):
                            _store(walls, count, k, a, b, across, down)
                        count += 1
                    k = filed.chain[k]
    return count


def _store(walls: _Walls, row: int, vertex: int, a: int, b: int, x: float, y: float) -> None:
    distance = math.sqrt(x * x + y * y) + 1e-12
    walls.vertices[row, 0], walls.vertices[row, 1], walls.vertices[row, 2] = vertex, a, b
    walls.room[row, 0], walls.room[row, 1] = x / distance, y / distance
    walls.room[row, 2] = max(distance - _CLOSEST, 0.0) / 2


@Kernel
def _hold_back(walls: _Walls, may_slide: bool, moves: Points, shares: Numbers) -> None:
    """A move that would pass a wall slides along it, or else gets only a share of its length."""
    for wall in range(len(walls.room)):
        x, y, room = walls.room[wall, 0], walls.room[wall, 1], walls.room[wall, 2]
        for place in range(3):
            k, way = walls.vertices[wall, place], 1 if place else -1
            towards = way * (moves[k, 0] * x + moves[k, 1] * y)
            if towards > room + 1e-12:
                if may_slide:
                    moves[k, 0] -= way * (towards - room) * x
                    moves[k, 1] -= way * (towards - room) * y
                else:
                    shares[k] = min(shares[k], room / towards)


# WAS geometry.curve.fit:
# Bending closed lines along a picture's features. Pixels are as wide as the pen.

# By the number of vertices. On a large sheet, features span many cells and need less bending.
_STEPS = (200_000, 600_000), (32, 18)
_RATE, _MOMENTUM = 0.75, 0.6
# How much a vertex follows its neighbours' moves, which keeps the line from growing spikes.
_STIFFNESS = 0.07
# In pixels: broad tone is left as the curve has it; the longest side; the least side to round.
_BROAD, _LONGEST_SIDE, _ROUNDED_SIDE = 6.5, 3.0, 3.0


@dataclass(frozen=True)
class _Loops:
    """Closed lines without their repeated last points."""

    offsets: Indices
    following: Indices
    previous: Indices

    @staticmethod
    def of(loops: Strokes) -> tuple["_Loops", Points]:
        offsets = loops.offsets - np.arange(len(loops.offsets))
        following, previous = np.arange(offsets[-1]) + np.array([[1], [-1]])
        following[offsets[1:] - 1], previous[offsets[:-1]] = offsets[:-1], offsets[1:] - 1
        points = np.delete(loops.points, loops.offsets[1:] - 1, axis=0)
        return _Loops(offsets, following, previous), points


def fitted(loops: Strokes, darkness: Numbers, free: Flags, rounding: float) -> Strokes:
    """Only vertices on `free` pixels move, and they stay on those. Nothing comes to cross."""
    loops = Strokes.of(_large_corners_rounded(loop[:-1], free, rounding) for loop in loops)
    links, start = _Loops.of(densify(loops, _LONGEST_SIDE))
    following, previous = links.following, links.previous
    # Near black, strands overlap, so it takes more of them to darken the paper.
    wanted = 0.88 * darkness + 0.33 * darkness**4
    spare = (laid_ink(start, following, free.shape) - wanted) * free
    wanted = (wanted + soft(spare, _BROAD) / (soft(free.astype(float), _BROAD) + 1e-6)).clip(0)

    points, moves, may_move = start.copy(), np.zeros_like(start), is_on(free, start)
    sides = norm(start[following] - start)
    rates = (_RATE / np.maximum((sides + sides[previous]) / 2, 0.8))[:, None]
    for _ in range(round(np.interp(len(points), *_STEPS))):
        lack = as_seen((wanted - laid_ink(points, following, free.shape)) * free)
        shifts = points - start
        bend = shifts.take(following, axis=0) + shifts.take(previous, axis=0) - 2 * shifts
        moves = _MOMENTUM * moves + rates * pulls(points, following, lack) + _STIFFNESS * bend
        moves = safe_moves(points, following, moves * may_move[:, None])
        moves *= is_on(free, points + moves)[:, None]
        points += moves
    return _eased(points, links, may_move, 0.4 + 0.1 * rounding)


def _large_corners_rounded(loop: Points, free: Flags, rounding: float) -> Points:
    sides = norm(loop - np.roll(loop, 1, axis=0))
    is_large = (np.minimum(sides, np.roll(sides, -1)) > _ROUNDED_SIDE) & is_on(free, loop)
    if rounding and is_large.any():
        loop = round_clear_corners(loop, rounding, np.where(is_large, np.inf, 0), steps=3)
    return close(loop)


def _eased(points: Points, links: _Loops, may_move: Flags, share: float) -> Strokes:
    """With this share of each side rounded, where no strand is in the way. That plots quicker."""
    back, ahead = (
        side * (share * _LONGEST_SIDE / np.maximum(norm(side), _LONGEST_SIDE))[:, None]
        for side in (points[links.previous] - points, points[links.following] - points)
    )
    is_clear = may_move.copy()
    for pairs in near_pairs(points, links.following):
        for corner in pairs[:, 1:].T:
            offset = points.take(pairs[:, 0], axis=0) - points.take(corner, axis=0)
            u, v = back.take(corner, axis=0), ahead.take(corner, axis=0)
            turn = cross(u, v)
            along_u, along_v = cross(offset, v) * turn, cross(u, offset) * turn
            is_inside = (along_u >= 0) & (along_v >= 0) & (along_u + along_v < 1.1 * turn**2)
            is_clear[corner[is_inside]] = False
    back, ahead = back * is_clear[:, None], ahead * is_clear[:, None]
    parts = map(slice, links.offsets[:-1], links.offsets[1:])
    return Strokes.of(close(parabolas(points[x], back[x], ahead[x], steps=2)) for x in parts)


# WAS geometry.subject:
# Telling a picture's subject from a white background. Pixels are as wide as the pen.

# The most darkness that is white; and the narrowest background, as a share of the picture's side.
_WHITE, _NARROWEST = 0.07, 0.06
# The least share of the picture that is worth leaving bare.
_LEAST_BARE = 0.05
_FAINTEST_EDGE = 0.16
# In pixels: the smallest piece of a subject, and the width of a bridge between two.
_SPECK, _BRIDGE = 30, 1.2
_MOST_PIECES = 6


def subject(darkness: Numbers) -> shapely.Geometry | None:
    """One area that holds all but the background, or None if there is no such thing."""
    background = _background(darkness)
    if background.mean() < _LEAST_BARE:
        return None
    # A sky that only fades to white has no edge to draw.
    rim = ndimage.maximum_filter(background, 13) > ndimage.maximum_filter(background, 5)
    if not rim.any() or np.quantile(darkness[rim], 0.15) < _FAINTEST_EDGE:
        return None
    area = without_specks(above(soft(1 - background, 1.5), 0.4), _SPECK)
    pieces = sorted(shapely.get_parts(shapely.simplify(area, 0.15)), key=lambda piece: -piece.area)
    if not 0 < len(pieces) <= _MOST_PIECES:
        return None
    whole = pieces.pop(0)
    while pieces:
        nearest = pieces.pop(int(shapely.distance(whole, pieces).argmin()))
        bridge = shapely.shortest_line(whole, nearest).buffer(_BRIDGE / 2)
        whole = shapely.union_all([whole, bridge, nearest])
    return polygons(whole)


def _background(darkness: Numbers) -> Numbers:
    """1 in wide white areas that reach the picture's edge. A highlight on a face does not."""
    side = 2 * round(_NARROWEST * min(darkness.shape) / 2) + 1
    is_white = soft(darkness, 1) < _WHITE
    areas, _ = ndimage.label(ndimage.grey_opening(is_white, side, mode="nearest"))
    outer = np.concatenate([areas[0], areas[-1], areas[:, 0], areas[:, -1]])
    wide = np.isin(areas, outer[outer > 0])
    # The wide part is made of squares, so it is let into the corners between them.
    background: Numbers = ndimage.binary_dilation(wide, iterations=side, mask=is_white) * 1.0
    return background


# WAS marks.fitted_line:
# The curve's `detail`: bending one pen's line to its picture.

#: What easing makes of each corner.
POINTS_PER_CORNER = 2
# How much faint detail is added at a `detail` of 1: to choose the cells, and to bend the line.
_FOR_CELLS, _FOR_BENDING = 2.8, 3.0
# Skin reads as a tone only while its pattern is fine, so pale tones are darkened a little.
_GAMMA = 0.82
_BLANK = 0.02


def grain_of(spec: Curve) -> float:
    """How far the line blurs a picture, in pen widths."""
    return 2.2 if spec.detail else 4.0


def check_size_to_fit(frame: Frame, pens: Iterable[Pen]) -> None:
    for pen in pens:
        Grid.with_border(frame.bounds, frame.place, pen.width)


class Fit:
    def __init__(self, spec: Curve, cover: Cover, frame: Frame, pen: Pen) -> None:
        self._spec, self._pen = spec, pen
        self.grid = Grid.with_border(frame.bounds, frame.place, pen.width)
        self.darkness = cover.at(self.grid.centres()).reshape(self.grid.shape).clip(0, 1)

    def tone(self, points: Points) -> Numbers:
        """At points of the frame: how dark to make the curve before it is bent."""
        grid, darkness = self.grid, bolder(self.darkness, _FOR_CELLS * self._spec.detail)
        return read(darkness**_GAMMA, (points - grid.frame[:2]) / grid.pixel)

    def bent(self, loops: Strokes, area: shapely.Geometry) -> Strokes:
        """Closed strokes on the page, with sharp corners. What is on the area's edge stays put."""
        spec, grid = self._spec, self.grid
        if not len(loops):
            return loops
        free = grid.inside(area, -0.5 * self._pen.width) > 0
        darkness = bolder(self.darkness, _FOR_BENDING * spec.detail) * spec.darkness
        return grid.on_the_page(fitted(grid.in_pixels(loops), darkness, free, spec.round))


def shared_subject(fits: Sequence[Fit | None]) -> shapely.Geometry | None:
    """On the page: what lies in front of a white background, for all of a picture's inks."""
    inks = [fit for fit in fits if fit]
    if not inks:
        return None
    grid = inks[0].grid
    darkness = np.max([fit.darkness for fit in inks if fit.grid == grid], axis=0)
    if darkness.max() < _BLANK:
        raise InputError(
            say(
                "the picture is blank. Use another picture, or ink its light parts with {}.",
                Fix("invert", True, "--invert"),
            )
        )
    area = subject(darkness)
    return area and shapely.transform(area, lambda xy: grid.place.points(grid.in_frame(xy)))

"""The curve's `detail`: bending the line along a picture's features, without a crossing.

The vertices move down the gradient of the blurred difference between the ink and the picture (see
`geometry/ink_fit.py`), on pixels as wide as the pen.

Lines can only come to cross by a vertex passing through a side. So wherever a vertex is near a
side, a wall stands halfway between them, and neither the vertex nor the side's ends may reach it.

On a white background, the picture's subject is found here too, so that it can be filled as a
region. A portrait has its own shape and tones, from `portrait.py`.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import scipy  # Its parts load on first use, which spares a plain curve the wait.
import shapely
from numpy.typing import NDArray

from plotkit.draw.curve.smoothing import draw_parabolas, round_clear_corners
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.tone import Cover
from plotkit.drawing import Pen
from plotkit.errors import Fix, InputError, say
from plotkit.geometry.areas import keep_polygons, remove_specks, trace_area_above
from plotkit.geometry.grids import blur_grid, embolden, is_on, sample_grid
from plotkit.geometry.ink_fit import blur_as_seen, find_pulls, lay_ink
from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Numbers,
    Points,
    Strokes,
    close_loop,
    cross,
    densify,
    find_bounds,
    norm,
)
from plotkit.process import map_in_parts
from plotkit.recipe.schema.marks import Curve

if TYPE_CHECKING:
    from plotkit.draw.curve.portrait import LineSitters

# In pixels: the longest move, and how close a move may bring two lines.
_LONGEST_MOVE, _CLOSEST = 0.4, 0.35
# In pixels: how near a vertex and a side must be to need a wall, and the side of a filing cell.
_NEAR, _CELL = 2 * _LONGEST_MOVE + _CLOSEST, 2.0
# How many sides one thread takes at a time.
_PART = 1 << 14

# Two numbers of vertices, and the steps of descent for each. On a large sheet, features span many
# cells and need less bending.
_STEPS = (200_000, 600_000), (32, 18)
# A portrait is calm outside its features, so it needs fewer.
_PORTRAIT_STEPS = (60_000, 160_000), (32, 14)
# How far a pull moves a vertex, and how much of its last move it keeps.
_RATE, _MOMENTUM = 0.75, 0.6
# How much a vertex follows its neighbours' moves, which keeps the line from growing spikes.
_STIFFNESS = 0.07
# In pixels: the blur beyond which tone is left as the curve has it, the longest side, and the
# shortest side whose corners are rounded before bending.
_BROAD, _LONGEST_SIDE, _ROUNDED_SIDE = 6.5, 3.0, 3.0

# The most darkness that counts as white, and the narrowest background as a share of the picture's
# side.
_WHITE, _NARROWEST = 0.07, 0.06
# The least share of the picture that is worth leaving bare.
_LEAST_BARE = 0.05
# A subject is at least this dark along most of its edge.
_FAINTEST_EDGE = 0.16
# In pixels: the smallest piece of a subject, and the width of a bridge between two.
_SPECK, _BRIDGE = 30, 1.2
_MOST_PIECES = 6

#: Rounding a bent line turns each of its corners into about this many points.
POINTS_PER_CORNER = 2
# How much faint detail is added at a `detail` of 1: to choose the cells, and to bend the line.
_FOR_CELLS, _FOR_BENDING = 2.8, 3.0
# Skin reads as a tone only while its pattern is fine, so pale tones are darkened a little.
_GAMMA = 0.82
# A picture that is nowhere darker than this is blank.
_BLANK = 0.02


class Fit:
    """The picture that one pen's line is bent to."""

    def __init__(
        self, spec: Curve, cover: Cover, frame: Frame, pen: Pen, sitters: "LineSitters | None"
    ) -> None:
        self._spec, self._pen = spec, pen
        self.grid = Grid.with_border(frame.bounds, frame.place, pen.width)
        self.darkness = cover.at(self.grid.list_centres()).reshape(self.grid.shape).clip(0, 1)
        self._shades = sitters and sitters.shade(self.darkness, self.grid)

    def sample_tone(self, points: Points) -> Numbers:
        """Say how dark to make the curve before it is bent, at points of the frame."""
        if self._shades:
            darkness = self._shades.for_cells
        else:
            darkness = embolden(self.darkness, _FOR_CELLS * self._spec.detail) ** _GAMMA
        return sample_grid(darkness, (points - self.grid.frame[:2]) / self.grid.pixel)

    def bend(self, loops: Strokes, area: shapely.Geometry) -> Strokes:
        """Bend closed strokes on the page, which have sharp corners. The area's edge stays put."""
        spec, grid = self._spec, self.grid
        if not len(loops):
            return loops
        free = grid.flag_inside(area, -0.5 * self._pen.width) > 0
        if self._shades:
            _, darkness, calm = self._shades
        else:
            darkness = embolden(self.darkness, _FOR_BENDING * spec.detail) * spec.darkness
            calm = np.zeros(1)
        steps = _PORTRAIT_STEPS if self._shades else _STEPS
        bent = _fit_loops(grid.to_pixels(loops), darkness, calm, free, spec.round, steps)
        return grid.to_page(bent)


def get_grain(spec: Curve) -> float:
    """Say how far the line blurs a picture, in pen widths."""
    return 2.2 if spec.detail else 4.0


def check_size_to_fit(frame: Frame, pens: Iterable[Pen]) -> None:
    """Refuse a frame that would have too many pixels for one of these pens."""
    for pen in pens:
        Grid.with_border(frame.bounds, frame.place, pen.width)


def find_shared_subject(fits: Sequence[Fit | None]) -> shapely.Geometry | None:
    """Find what lies in front of a white background in any of a picture's inks, on the page."""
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
    area = _outline_subject(darkness)
    return area and shapely.transform(area, lambda xy: grid.place.map_points(grid.to_frame(xy)))


def _outline_subject(darkness: Numbers) -> shapely.Geometry | None:
    """Give one area that holds all but a white background, or None if there is no such area."""
    background = _find_background(darkness)
    if background.mean() < _LEAST_BARE:
        return None
    # A sky that only fades to white has no edge to draw.
    rim = scipy.ndimage.maximum_filter(background, 13) > scipy.ndimage.maximum_filter(background, 5)
    if not rim.any() or np.quantile(darkness[rim], 0.15) < _FAINTEST_EDGE:
        return None
    area = remove_specks(trace_area_above(blur_grid(1 - background, 1.5), 0.4), _SPECK)
    pieces = sorted(shapely.get_parts(shapely.simplify(area, 0.15)), key=lambda piece: -piece.area)
    if not 0 < len(pieces) <= _MOST_PIECES:
        return None
    whole = pieces.pop(0)
    while pieces:
        nearest = pieces.pop(int(shapely.distance(whole, pieces).argmin()))
        bridge = shapely.shortest_line(whole, nearest).buffer(_BRIDGE / 2)
        whole = shapely.union_all([whole, bridge, nearest])
    return keep_polygons(whole)


def _find_background(darkness: Numbers) -> Numbers:
    """Give 1 in wide white areas that reach the picture's edge, as a face's highlight does not."""
    side = 2 * round(_NARROWEST * min(darkness.shape) / 2) + 1
    is_white = blur_grid(darkness, 1) < _WHITE
    areas, _ = scipy.ndimage.label(scipy.ndimage.grey_opening(is_white, side, mode="nearest"))
    outer = np.concatenate([areas[0], areas[-1], areas[:, 0], areas[:, -1]])
    wide = np.isin(areas, outer[outer > 0])
    # The wide part is made of squares, so it is let into the corners between them.
    background: Numbers = scipy.ndimage.binary_dilation(wide, iterations=side, mask=is_white) * 1.0
    return background


@dataclass(frozen=True)
class _Loops:
    """The links between the vertices of closed lines, without their repeated last points."""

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


def _fit_loops(
    loops: Strokes,
    darkness: Numbers,
    calm: Numbers,
    free: Flags,
    rounding: float,
    steps: tuple[tuple[int, int], tuple[int, int]],
) -> Strokes:
    """Bend closed lines to a grid of darkness. Vertices move only within the `free` pixels.

    Where `calm` is 1, the ink is wanted just where it lies already.
    """
    loops = Strokes.of(_round_large_corners(loop[:-1], free, rounding) for loop in loops)
    links, start = _Loops.of(densify(loops, _LONGEST_SIDE))
    following, previous = links.following, links.previous
    # Near black, strands overlap, so it takes more of them to darken the paper.
    wanted = 0.88 * darkness + 0.33 * darkness**4
    laid = lay_ink(start, following, free.shape)
    spare = (laid - wanted) * free
    wanted = (
        wanted + blur_grid(spare, _BROAD) / (blur_grid(free.astype(float), _BROAD) + 1e-6)
    ).clip(0)
    wanted += calm * (laid - wanted)

    points, moves, may_move = start.copy(), np.zeros_like(start), is_on(free, start)
    sides = norm(start[following] - start)
    rates = (_RATE / np.maximum((sides + sides[previous]) / 2, 0.8))[:, None]
    for _ in range(round(np.interp(len(points), *steps))):
        lack = blur_as_seen((wanted - lay_ink(points, following, free.shape)) * free)
        shifts = points - start
        bend = shifts.take(following, axis=0) + shifts.take(previous, axis=0) - 2 * shifts
        moves = _MOMENTUM * moves + rates * find_pulls(points, following, lack) + _STIFFNESS * bend
        moves = limit_moves(points, following, moves * may_move[:, None])
        moves *= is_on(free, points + moves)[:, None]
        points += moves
    return _round_free_corners(points, links, may_move, 0.4 + 0.1 * rounding)


def _round_large_corners(loop: Points, free: Flags, rounding: float) -> Points:
    """Round the corners between long sides, and close the loop."""
    sides = norm(loop - np.roll(loop, 1, axis=0))
    is_large = (np.minimum(sides, np.roll(sides, -1)) > _ROUNDED_SIDE) & is_on(free, loop)
    if rounding and is_large.any():
        loop = round_clear_corners(loop, rounding, np.where(is_large, np.inf, 0), steps=3)
    return close_loop(loop)


def _round_free_corners(points: Points, links: _Loops, may_move: Flags, share: float) -> Strokes:
    """Round off this share of each side, where no strand is in the way. That plots more quickly."""
    back, ahead = (
        side * (share * _LONGEST_SIDE / np.maximum(norm(side), _LONGEST_SIDE))[:, None]
        for side in (points[links.previous] - points, points[links.following] - points)
    )
    is_clear = may_move.copy()
    for pairs, _ in _find_walls(points, links.following):
        for corner in pairs[:, 1:].T:
            offset = points.take(pairs[:, 0], axis=0) - points.take(corner, axis=0)
            u, v = back.take(corner, axis=0), ahead.take(corner, axis=0)
            turn = cross(u, v)
            along_u, along_v = cross(offset, v) * turn, cross(u, offset) * turn
            is_inside = (along_u >= 0) & (along_v >= 0) & (along_u + along_v < 1.1 * turn**2)
            is_clear[corner[is_inside]] = False
    back, ahead = back * is_clear[:, None], ahead * is_clear[:, None]
    parts = map(slice, links.offsets[:-1], links.offsets[1:])
    return Strokes.of(
        close_loop(draw_parabolas(points[x], back[x], ahead[x], steps=2)) for x in parts
    )


def limit_moves(points: Points, following: Indices, moves: Points) -> Points:
    """Give as much of each move as is safe. A side runs from each point to its `following` one."""
    moves = moves * (_LONGEST_MOVE / np.maximum(norm(moves), _LONGEST_MOVE))[:, None]
    parts, shares = _find_walls(points, following), np.ones(len(points))
    hold_back = _hold_back.choose_for(len(points) * 1e-5)
    for may_slide in (True, False):
        for walls in parts:
            hold_back(walls, may_slide, moves, shares)
    return moves * shares[:, None]


class _Walls(NamedTuple):
    """A row for each vertex and side that are near each other."""

    #: A vertex, and the two ends of a side that is near it.
    vertices: Indices
    #: The direction from the side to the vertex, and how far each may go towards the other.
    room: NDArray[np.float32]


class _Filed(NamedTuple):
    """The points of closed lines, filed by the cell that each lies in."""

    points: Points
    following: Indices
    #: The last point in each cell, and for each point, the one before it there.
    cells: Indices
    chain: Indices


def _find_walls(points: Points, following: Indices) -> list[_Walls]:
    """Find every vertex and side within a pixel or so of each other, in several parts."""
    left, top, right, bottom = find_bounds(points)
    shape = int((bottom - top) / _CELL) + 4, int((right - left) / _CELL) + 4
    filed = _Filed(
        points - (left - 2 * _NEAR, top - 2 * _NEAR),
        following,
        np.full(shape, -1, np.int32),
        np.empty(len(points), np.int32),
    )
    _file_points.choose_for(len(points) * 1e-6)(filed)
    find = _search_sides.choose_for(len(points) * 3e-5)

    def find_part(part: slice, room: int = 8 * _PART) -> _Walls:
        walls = _Walls(np.empty((room, 3), np.int32), np.empty((room, 3), np.float32))
        found = find(filed, part.start, part.stop, walls)
        if found > room:
            return find_part(part, found)
        return _Walls(walls.vertices[:found], walls.room[:found])

    return map_in_parts(find_part, len(points), _PART)


@Kernel
def _file_points(filed: _Filed) -> None:
    for k in range(len(filed.points)):
        row, column = int(filed.points[k, 1] / _CELL), int(filed.points[k, 0] / _CELL)
        filed.chain[k], filed.cells[row, column] = filed.cells[row, column], k


@Kernel
def _search_sides(filed: _Filed, first: int, last: int, walls: _Walls) -> int:
    """Store the walls of these sides. Return how many there are, even if not all fitted."""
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
                            _store_wall(walls, count, k, a, b, across, down)
                        count += 1
                    k = filed.chain[k]
    return count


def _store_wall(walls: _Walls, row: int, vertex: int, a: int, b: int, x: float, y: float) -> None:
    distance = math.sqrt(x * x + y * y) + 1e-12
    walls.vertices[row, 0], walls.vertices[row, 1], walls.vertices[row, 2] = vertex, a, b
    walls.room[row, 0], walls.room[row, 1] = x / distance, y / distance
    walls.room[row, 2] = max(distance - _CLOSEST, 0.0) / 2


@Kernel
def _hold_back(walls: _Walls, may_slide: bool, moves: Points, shares: Numbers) -> None:
    """Make a move that would pass a wall slide along it, or else shorten it."""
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

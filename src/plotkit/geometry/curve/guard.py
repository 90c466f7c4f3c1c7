"""Moving the vertices of closed lines so that the lines never cross.

Lines can only come to cross by a vertex passing through a side. So wherever a vertex is near a
side, picture a wall halfway between them. Neither the vertex nor the side's two ends may reach it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Indices, Numbers, Points, bounds, norm
from plotkit.threads import in_parts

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

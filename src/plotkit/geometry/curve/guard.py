"""Moving the vertices of closed lines so that the lines never cross.

Lines can only come to cross by a vertex passing through a side. So wherever a vertex is near a
side, picture a wall halfway between them. Neither the vertex nor the side's two ends may reach it.
"""

import math
from typing import NamedTuple

import numpy as np

from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Indices, Numbers, Points, norm

#: In pixels: the longest move, and how close a move may bring two lines.
LONGEST_MOVE, CLOSEST = 0.4, 0.35
_NEAR, _CELL = 2 * LONGEST_MOVE + CLOSEST, 2.0


class _Walls(NamedTuple):
    #: A vertex, and the two ends of a side that is near it.
    vertices: Indices
    #: The direction from the side to the vertex, and how far each may go towards the other.
    room: Numbers


def safe_moves(points: Points, following: Indices, moves: Points) -> Points:
    """As much of each move as is safe. A side runs from each point to its `following` one."""
    moves = moves * (LONGEST_MOVE / np.maximum(norm(moves), LONGEST_MOVE))[:, None]
    walls = _walls(points, following)
    shares = np.ones(len(points))
    _hold_back.costing(len(walls.room) * 5e-6)(walls, moves, shares)
    return moves * shares[:, None]


def near_pairs(points: Points, following: Indices) -> Indices:
    """Rows of a vertex and the two ends of a side, for all that are within a pixel or so."""
    return _walls(points, following).vertices


def _walls(points: Points, following: Indices) -> _Walls:
    points = points - points.min(axis=0) + 2 * _NEAR
    columns, rows = (points.max(axis=0) / _CELL).astype(int) + 3
    cells, chain = np.empty((rows, columns), np.int32), np.empty(len(points), np.int32)
    count = 2 * len(points)
    while True:
        walls = _Walls(np.empty((count, 3), np.int32), np.empty((count, 3)))
        cells.fill(-1)
        found = _find.costing(len(points) * 3e-5)(points, following, cells, chain, walls)
        if found <= count:
            return _Walls(walls.vertices[:found], walls.room[:found])
        count = found


@Kernel
def _find(points: Points, following: Indices, cells: Indices, chain: Indices, walls: _Walls) -> int:
    """Returns how many walls there are, even if not all had room to be stored."""
    for k in range(len(points)):
        row, column = int(points[k, 1] / _CELL), int(points[k, 0] / _CELL)
        chain[k], cells[row, column] = cells[row, column], k
    count = 0
    for a in range(len(points)):
        b = following[a]
        x, y = points[a, 0], points[a, 1]
        dx, dy = points[b, 0] - x, points[b, 1] - y
        left, right = x + min(dx, 0.0) - _NEAR, x + max(dx, 0.0) + _NEAR
        top, bottom = y + min(dy, 0.0) - _NEAR, y + max(dy, 0.0) + _NEAR
        scale = 1 / (dx * dx + dy * dy + 1e-18)
        for row in range(int(top / _CELL), int(bottom / _CELL) + 1):
            for column in range(int(left / _CELL), int(right / _CELL) + 1):
                k = cells[row, column]
                while k >= 0:
                    across, down = points[k, 0] - x, points[k, 1] - y
                    along = min(max((across * dx + down * dy) * scale, 0.0), 1.0)
                    across, down = across - along * dx, down - along * dy
                    square = across * across + down * down
                    if (square < _NEAR * _NEAR) & (k != a) & (k != b):
                        if count < len(walls.room):
                            distance = math.sqrt(square) + 1e-12
                            walls.vertices[count, 0] = k
                            walls.vertices[count, 1], walls.vertices[count, 2] = a, b
                            walls.room[count, 0] = across / distance
                            walls.room[count, 1] = down / distance
                            walls.room[count, 2] = max(distance - CLOSEST, 0.0) / 2
                        count += 1
                    k = chain[k]
    return count


@Kernel
def _hold_back(walls: _Walls, moves: Points, shares: Numbers) -> None:
    """First each move slides along its walls. Then any that would still pass one is cut short."""
    for is_last in range(2):
        for wall in range(len(walls.room)):
            x, y, room = walls.room[wall, 0], walls.room[wall, 1], walls.room[wall, 2]
            for place in range(3):
                k, way = walls.vertices[wall, place], 1 if place else -1
                towards = way * (moves[k, 0] * x + moves[k, 1] * y)
                if towards > room + 1e-12:
                    if is_last:
                        shares[k] = min(shares[k], room / towards)
                    else:
                        moves[k, 0] -= way * (towards - room) * x
                        moves[k, 1] -= way * (towards - room) * y

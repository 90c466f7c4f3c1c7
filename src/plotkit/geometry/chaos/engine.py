"""The chaos game: one engine that applies randomly chosen affine maps, over and over."""

from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.geometry.kernels import Kernel
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Indices, Numbers, Points, cross, norm


@dataclass(frozen=True, eq=False)
class Game:
    #: Rows a b c d e f, for x' = ax + by + e and y' = cx + dy + f.
    maps: Numbers
    #: The point that each map leaves in place: the game's vertices.
    vertices: Points
    weights: Numbers
    frame: Bounds
    #: Rows of odds for the next vertex: one per last vertex, then the same after a repeat.
    rules: Numbers | None = None

    def choose(self, draws: Numbers) -> Indices:
        return _pick(self.weights, draws)


class Run:
    """A game in progress. The dots do not depend on how many are taken at a time."""

    def __init__(
        self, game: Game, stream: Stream, start: str = "vertex", skip: int = 0, lookback: int = 0
    ) -> None:
        self._game, self._stream = game, stream
        pick, u, v = stream.take(3)
        self._state = int(game.choose(pick))
        on_vertex = start == "vertex"
        self._at = game.vertices[self._state] if on_vertex else _start(game, start, pick, u, v)
        self._recent: Indices = np.full(lookback, self._state)
        self.take(skip)

    def take(self, count: int) -> tuple[Points, Indices]:
        """The next dots, each with the vertex that was picked `lookback` jumps before its own."""
        draws = self._stream.take(count)
        if self._game.rules is None:
            choices = self._game.choose(draws)
        else:
            choices = np.empty(count, dtype=np.int64)
            odds = _cumulative(self._game.rules)
            self._state = _follow_rules.costing(count * 1e-6)(odds, self._state, draws, choices)
        dots = np.empty((count, 2))
        x, y = self._at.tolist()
        _jump.costing(count * 1e-6)(self._game.maps, choices, x, y, dots)
        if count:
            self._at = dots[-1].copy()
        history = np.concatenate([self._recent, choices])
        self._recent = history[count:].copy()
        return dots, history[:count]


def _cumulative(weights: Numbers) -> Numbers:
    total = np.cumsum(weights, axis=-1)
    return total / total[..., -1:]


def _pick(weights: Numbers, draws: Numbers) -> Indices:
    return np.searchsorted(_cumulative(weights), draws, side="right")


def _start(game: Game, where: str, pick: Numbers, u: float, v: float) -> Numbers:
    """A uniformly random point inside the vertices' convex hull, or on its edge."""
    hull = shapely.get_coordinates(shapely.multipoints(game.vertices).convex_hull)
    if len(hull) == 1:
        return np.asarray(hull[0])
    sides = np.diff(hull, axis=0)
    if where == "edge" or len(hull) == 2:
        side = _pick(norm(sides), pick)
        return np.asarray(hull[side] + u * sides[side])
    side = _pick(np.abs(cross(hull[:-1] - hull[0], sides)), pick)
    return np.asarray(hull[0] + np.sqrt(v) * (hull[side] + u * sides[side] - hull[0]))


@Kernel
def _jump(maps: Numbers, choices: Indices, x: float, y: float, dots: Points) -> None:
    """Send the point through each chosen map in turn."""
    for i in range(len(choices)):
        k = choices[i]
        x, y = (
            maps[k, 0] * x + maps[k, 1] * y + maps[k, 4],
            maps[k, 2] * x + maps[k, 3] * y + maps[k, 5],
        )
        dots[i, 0] = x
        dots[i, 1] = y


@Kernel
def _follow_rules(odds: Numbers, state: int, draws: Numbers, choices: Indices) -> int:
    """Choose each vertex by the odds that the last one or two leave."""
    count = odds.shape[1]
    for i in range(len(draws)):
        vertex = 0
        while odds[state, vertex] <= draws[i]:
            vertex += 1
        choices[i] = vertex
        state = vertex + count if vertex == state % count else vertex
    return state

"""The chaos game itself: a point that jumps by randomly chosen affine maps, over and over.

A `Game` holds the maps and their odds, and a `Run` plays it, in the loop of `_jump`. A jump part of
the way to a polygon's vertex is such a map too, so one loop draws Sierpiński's triangle and
Barnsley's fern alike. The second half of this file sets games up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely

from plotkit.errors import InputError
from plotkit.geometry.kernels import Kernel
from plotkit.geometry.polygons import cos_sin, make_regular_polygon, make_ring
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Indices, Numbers, Points, cross, dot, find_bounds, norm


@dataclass(frozen=True, eq=False)
class Game:
    #: Rows a b c d e f, for x' = ax + by + e and y' = cx + dy + f.
    maps: Numbers
    #: The point that each map leaves in place: the game's vertices.
    vertices: Points
    weights: Numbers
    frame: Bounds
    #: The odds of each next vertex: a row for each last vertex, then one for each after a repeat.
    rules: Numbers | None = None

    def choose_maps(self, draws: Numbers) -> Indices:
        """Turn random numbers from 0 to 1 into choices of a map, by the weights alone."""
        return _pick_by_weight(self.weights, draws)


class Run:
    """A game in progress. The dots do not depend on how many are taken at a time."""

    def __init__(
        self, game: Game, stream: Stream, start: str = "vertex", skip: int = 0, lookback: int = 0
    ) -> None:
        self._game, self._stream = game, stream
        pick, u, v = stream.take(3)
        self._state = int(game.choose_maps(pick))
        on_vertex = start == "vertex"
        self._at = (
            game.vertices[self._state] if on_vertex else _choose_start(game, start, pick, u, v)
        )
        self._recent: Indices = np.full(lookback, self._state)
        self.take(skip)

    def take(self, count: int) -> tuple[Points, Indices]:
        """Give the next dots, each with the vertex picked `lookback` jumps before its own."""
        draws = self._stream.take(count)
        if self._game.rules is None:
            choices = self._game.choose_maps(draws)
        else:
            choices = np.empty(count, dtype=np.int64)
            odds = _accumulate_odds(self._game.rules)
            self._state = _follow_rules.choose_for(count * 1e-6)(odds, self._state, draws, choices)
        dots = np.empty((count, 2))
        x, y = self._at.tolist()
        _jump.choose_for(count * 1e-6)(self._game.maps, choices, x, y, dots)
        if count:
            self._at = dots[-1].copy()
        history = np.concatenate([self._recent, choices])
        self._recent = history[count:].copy()
        return dots, history[:count]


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


def list_vertices(sides: int, midpoints: bool = False, center: bool = False) -> Points:
    """List a regular polygon's corners clockwise, with any midpoints between, then the centre."""
    vertices = corners = make_regular_polygon(sides)
    if midpoints:
        between = (corners + np.roll(corners, -1, axis=0)) / 2
        vertices = np.stack([corners, between], axis=1).reshape(-1, 2)
    return np.vstack([vertices, corners.mean(axis=0)]) if center else vertices


def find_touching_ratio(sides: int, vertices: Points) -> float:
    """Find the jump at which the polygon's copies, one at each vertex, just touch.

    Two copies are clear of each other once they are a width apart across any one side.

    >>> find_touching_ratio(4, list_vertices(4, midpoints=True))
    0.6666666666666666
    """
    corners = make_regular_polygon(sides)
    across = cross((np.roll(corners, -1, axis=0) - corners)[:, None], vertices)
    across /= np.ptp(across, axis=1, keepdims=True)
    apart = np.abs(across[:, :, None] - across[:, None]).max(axis=0)
    nearest = round(float(apart[np.triu_indices(len(vertices), k=1)].min()), 13)
    return 1 / (1 + nearest)


def make_vertex_game(vertices: Points, ratio: float, weights: Numbers, degrees: Numbers) -> Game:
    """Make a game that jumps `ratio` of the way to a vertex, then turns clockwise about it."""
    cos, sin = np.array([cos_sin(angle) for angle in degrees]).T
    linear = (1 - ratio) * np.column_stack([cos, -sin, sin, cos])
    turned = np.column_stack([dot(linear[:, :2], vertices), dot(linear[:, 2:], vertices)])
    shift = np.where((degrees == 0)[:, None], vertices * ratio, vertices - turned)
    game = Game(np.column_stack([linear, shift]), vertices, weights, find_bounds(vertices))
    if ratio <= 1 and not degrees.any():
        return game
    # These dots leave the polygon, so the frame grows to hold them.
    return replace(
        game, frame=find_bounds(np.vstack([vertices, np.reshape(_find_reach(game), (2, 2))]))
    )


def forbid_vertices(
    game: Game, ring_size: int, always: Sequence[int], after_repeat: Sequence[int]
) -> Game:
    """Forbid vertices by their offset from the last one, counted round the first `ring_size`."""
    count = len(game.weights)
    rules = np.tile(game.weights, (2, count, 1))
    for last in range(count):
        for repeated, offsets in enumerate((always, [*always, *after_repeat])):
            for offset in offsets:
                if last < ring_size:
                    rules[repeated, last, (last + offset) % ring_size] = 0
                elif offset == 0:
                    rules[repeated, last, last] = 0
    reachable = np.array([game.weights > 0, rules[0].diagonal() > 0])
    if (stuck := np.argwhere(reachable & ~rules.any(axis=2))).size:
        raise InputError(
            f"the rule leaves no move from vertex {stuck[0, 1] + 1}. Forbid fewer vertices.",
            ("forbid_after_repeat" if stuck[0, 0] else "forbid",),
        )
    rules[~reachable] = game.weights
    return replace(game, rules=rules.reshape(-1, count))


@lru_cache(maxsize=16)  # Finding the frame takes longer than a draft's dots.
def make_affine_game(rows: tuple[tuple[float, ...], ...]) -> Game:
    """Make a game from rows a b c d e f with y up, all with or all without a weight p."""
    maps = np.array([row[:6] for row in rows], dtype=float) * (1, -1, -1, 1, 1, -1)
    a, b, c, d, e, f = maps.T
    if len(rows[0]) == 7:
        weights = np.array([row[6] for row in rows], dtype=float)
    else:  # Weighing maps by area spreads the dots evenly. A flat map still gets some.
        weights = np.maximum(np.abs(a * d - b * c), 0.01)
    if (weights < 0).any() or not weights.any():
        raise InputError(
            "a weight is negative, or all are zero. Make none negative, and at least one more "
            "than zero."
        )
    divisor = (1 - a) * (1 - d) - b * c
    divisor[np.abs(divisor) < 1e-9] = np.inf  # A map with no one fixed point starts at the origin.
    fixed = np.column_stack([(1 - d) * e + b * f, c * e + (1 - a) * f]) / divisor[:, None]
    game = Game(maps, fixed, weights, (0, 0, 1, 1))
    if not _shrinks(game):
        raise InputError(
            "this game diverges: its maps do not shrink, so it never settles into a picture. Make "
            "their first four numbers (a, b, c and d) smaller."
        )
    frame = _find_reach(game)
    if max(frame[2] - frame[0], frame[3] - frame[1]) < 1e-9:
        raise InputError(
            "this game draws a single point. Give its maps different fifth and sixth numbers (e "
            "and f)."
        )
    return replace(game, frame=frame)


def _accumulate_odds(weights: Numbers) -> Numbers:
    total = np.cumsum(weights, axis=-1)
    return total / total[..., -1:]


def _pick_by_weight(weights: Numbers, draws: Numbers) -> Indices:
    return np.searchsorted(_accumulate_odds(weights), draws, side="right")


def _choose_start(game: Game, where: str, pick: Numbers, u: float, v: float) -> Numbers:
    """Choose a uniformly random point inside the vertices' convex hull, or on its edge."""
    hull = shapely.get_coordinates(shapely.multipoints(game.vertices).convex_hull)
    if len(hull) == 1:
        return np.asarray(hull[0])
    sides = np.diff(hull, axis=0)
    if where == "edge" or len(hull) == 2:
        side = _pick_by_weight(norm(sides), pick)
        return np.asarray(hull[side] + u * sides[side])
    side = _pick_by_weight(np.abs(cross(hull[:-1] - hull[0], sides)), pick)
    return np.asarray(hull[0] + np.sqrt(v) * (hull[side] + u * sides[side] - hull[0]))


def _shrinks(game: Game) -> bool:
    """Say whether a long run of jumps draws points together (a negative Lyapunov exponent)."""
    linear = game.maps[game.choose_maps(Stream(0, "growth").take(3000)), :4].tolist()
    p, q, r, s, growth = 1.0, 0.0, 0.0, 1.0, 0.0
    for a, b, c, d in linear:
        p, q, r, s = a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s
        if (size := max(abs(p), abs(q), abs(r), abs(s))) == 0:
            return True
        p, q, r, s, growth = p / size, q / size, r / size, s / size, growth + math.log(size)
    return growth < -0.5


def _find_reach(game: Game) -> Bounds:
    """Find the bounds of all that the game can draw, whatever the seed.

    Start from a fixed sample, and keep applying every map to the outermost points.
    """
    with np.errstate(all="ignore"):
        sample, _ = Run(game, Stream(0, "frame")).take(6000)
    if not (np.abs(sample) < 1e12).all():
        raise InputError(
            "this game diverges: its dots fly off the page. Make the first four numbers of its "
            "maps smaller."
        )
    outer = sample = sample[1000:]
    maps = game.maps[game.weights > 0]
    directions = make_ring(4 * min(64, max(4, 256 // len(maps))))
    size, extent = max(np.ptp(sample, axis=0).max(), 1e-12), np.full(len(directions), -np.inf)
    for _ in range(200):
        along = dot(outer, directions[:, None])
        outer, before, extent = outer[np.unique(along.argmax(axis=1))], extent, along.max(axis=1)
        if (extent - before).max() < 1e-8 * size:
            break
        if np.ptp(outer, axis=0).max() > 3 * size:  # It shrinks only on average, so has no bounds.
            return find_bounds(sample)
        moved = [dot(outer[:, None], maps[:, k : k + 2]) + maps[:, 4 + k // 2] for k in (0, 2)]
        outer = np.vstack([outer, np.stack(moved, axis=2).reshape(-1, 2)])
    return find_bounds(outer)

"""Straightening traced lines where they meet and end, since thinning bends them there."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from plotkit.geometry.grids import read
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, dot, norm

# In half-widths of the ink at a junction: how far the bend reaches, and the longest false bridges.
_BEND, _BRIDGE, _SLANTED_BRIDGE = 1.6, 2.5, 8.0


def straightened(lines: Strokes, depth: Numbers) -> Strokes:
    """`depth` is each pixel's distance from the paper."""
    ends = np.concatenate([lines.starts, lines.ends])
    places, place_of, crowds = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    first, last = place_of.reshape(2, -1)
    is_junction, radii = crowds > 2, read(depth, places)
    # Two lines that cross at a slant thin down to two forks, with a bridge between them.
    is_bridge = is_junction[first] & is_junction[last]
    longest = np.where(_between_forks(lines, place_of.ravel(), radii), _SLANTED_BRIDGE, _BRIDGE)
    is_bridge &= lines.lengths < longest * np.minimum(radii[first], radii[last])
    bridges = (np.ones(is_bridge.sum()), (first[is_bridge], last[is_bridge]))
    _, crossing_of = connected_components(coo_array(bridges, shape=(len(places),) * 2))

    arms: dict[int, list[Points]] = {}
    trimmed = []
    for line, start, end in zip(
        lines.take(~is_bridge), first[~is_bridge], last[~is_bridge], strict=True
    ):
        for place in (start, end):
            if is_junction[place]:
                bend = round(_BEND * radii[place])
                line = line[min(bend, (len(line) - 1) // 3) :]
                arms.setdefault(crossing_of[place], []).append(line[: 3 * bend + 1])
            elif crowds[place] == 1:
                line = _unhooked(line, round(_BEND * np.median(read(depth, line))))
            line = line[::-1]
        trimmed.append((line, start, end))
    forks = np.bincount(crossing_of)
    middles = np.column_stack([np.bincount(crossing_of, axis) / forks for axis in places.T])
    reaches = np.bincount(crossing_of, radii) / forks
    meetings = {
        crossing: _meeting(own, middles[crossing], reaches[crossing])
        for crossing, own in arms.items()
    }

    def tip(place: int) -> list[Points]:
        return [meetings[crossing_of[place]]] if is_junction[place] else []

    return Strokes.of(np.vstack([*tip(start), line, *tip(end)]) for line, start, end in trimmed)


def _between_forks(lines: Strokes, place_of: Indices, radii: Numbers) -> Flags:
    """Which lines have, at both ends, other lines that spread out narrowly beyond them."""
    ends = np.append(lines.offsets[:-1], lines.offsets[1:] - 1)
    steps = np.minimum(np.ceil(5 * radii[place_of]).astype(int), np.tile(lines.sizes - 1, 2))
    headings = lines.points[ends + steps * np.repeat([1, -1], len(lines))] - lines.points[ends]
    headings /= np.maximum(norm(headings), 1e-9)[:, None]
    leaning = np.zeros((len(radii), 2))
    np.add.at(leaning, place_of, headings)
    at_start, at_end = np.split(dot(leaning[place_of], headings) < -0.5, 2)
    return at_start & at_end


def _unhooked(line: Points, bend: int) -> Points:
    """Thinning hooks a line's start towards one corner of its square end."""
    if len(line) <= 6 * bend:
        return line
    along = (line[bend] - line[3 * bend]) / norm(line[bend] - line[3 * bend])
    return np.vstack([line[bend] + along * dot(line[0] - line[bend], along), line[bend:]])


def _meeting(arms: list[Points], near: Points, reach: float) -> Points:
    """The point nearest to all the arms, if each went straight on, but within the ink."""
    # A slight pull to where thinning put it settles arms that are parallel.
    weights, pulls = 0.05 * np.eye(2), 0.05 * near
    for arm in arms:
        along = (arm[-1] - arm[0]) / max(float(norm(arm[-1] - arm[0])), 1e-9)
        across = np.eye(2) - np.outer(along, along)
        weights, pulls = weights + across, pulls + across @ arm.mean(axis=0)
    move: Points = np.linalg.solve(weights, pulls) - near
    return near + move * min(0.6 * reach / max(float(norm(move)), 1e-9), 1)

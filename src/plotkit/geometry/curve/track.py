"""Closed strokes laid end to end, so that one number names any place on them."""

import numpy as np
import shapely

from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, cross

#: Lengths and shares closer than this are the same.
EXACT = 1e-7
_BATCH = 20_000


class Track:
    def __init__(self, loops: Strokes) -> None:
        self.loops = loops
        steps = loops.steps
        steps[loops.offsets[:-1]] = 1  # Keeps one loop's end from the next one's start.
        #: The place of each point.
        self.along = np.cumsum(steps)
        self._starts = self.along[loops.offsets[:-1]]
        self._ends = self.along[loops.offsets[1:] - 1]
        #: The first point of each of the tree's segments.
        self.first, second = loops.segments()
        ends = np.stack([loops.points[self.first], loops.points[second]], axis=1)
        self.tree = shapely.STRtree(shapely.linestrings(ends))

    def at(self, places: Numbers) -> Numbers:
        axes = (np.interp(places, self.along, axis) for axis in self.loops.points.T)
        return np.stack(list(axes), axis=-1)

    def loop_at(self, places: Numbers) -> Indices:
        return np.searchsorted(self._starts, places + 0.5) - 1

    def on_one_loop(self, begins: Numbers, ends: Numbers) -> Flags:
        loop = self.loop_at(begins)
        whole: Flags = (begins >= self._starts[loop]) & (ends <= self._ends[loop])
        return whole

    def is_vertex(self, places: Numbers) -> Flags:
        nearest = np.searchsorted(self.along, places).clip(max=len(self.along) - 1)
        exact: Flags = self.along[nearest] == places
        return exact

    def cast(self, origins: Points, headings: Points, reach: Numbers, step: float) -> Numbers:
        """The place that each ray meets first within its reach, or NaN.

        Rays advance by growing steps, so that one that ends soon never searches far.
        """
        places = np.full(len(origins), np.nan)
        rays, near = np.arange(len(origins)), 0.0
        while len(rays):
            far = near + max(step, near / 2)
            for batch in np.array_split(rays, len(rays) // _BATCH + 1):
                until = np.minimum(far, reach[batch])
                places[batch] = self._hits(origins[batch], headings[batch], near, until)
            rays, near = rays[np.isnan(places[rays]) & (reach[rays] > far)], far
        return places

    def _hits(self, origins: Points, headings: Points, near: float, far: Numbers) -> Numbers:
        # Turned a little, or a level ray through a vertex could slip between two bounding boxes.
        nudge = 10 * EXACT * np.where(headings < 0, -1, 1)
        ends = [origins + headings * near - nudge, origins + headings * far[:, None] + nudge]
        ray, segment = self.tree.query(shapely.linestrings(np.stack(ends, axis=1)))
        start, heading = self.first[segment], headings[ray]
        corner = self.loops.points[start]
        side, offset = self.loops.points[start + 1] - corner, corner - origins[ray]
        with np.errstate(divide="ignore", invalid="ignore"):
            slant = cross(heading, side)
            distance, share = cross(offset, side) / slant, cross(offset, heading) / slant
        hit = (distance > EXACT) & (distance <= far[ray]) & (np.abs(share - 0.5) <= 0.5 + EXACT)
        order = np.flatnonzero(hit)[np.lexsort((distance[hit], ray[hit]))]
        nearest = order[np.diff(ray[order], prepend=-1) != 0]
        before, after = self.along[start[nearest]], self.along[start[nearest] + 1]
        share = share[nearest]
        places = np.full(len(origins), np.nan)
        places[ray[nearest]] = np.select(
            [share < EXACT, share > 1 - EXACT], [before, after], before + share * (after - before)
        )
        return places

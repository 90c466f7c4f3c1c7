"""Laying strokes along a flow, each as far from the next as the tone asks.

These are Jobard and Lefer's evenly spaced streamlines, but distance is counted in ink: between two
strokes lies as much of the picture's darkness as one stroke lays. The darkest places are served
first, which puts strokes on eyelids and folds. Then every stroke slides sideways to the middle of
its share, which closes the gaps where its neighbours end.
"""

import math
from typing import NamedTuple

import numpy as np

from plotkit.draw.engraving.flow import Flow
from plotkit.draw.engraving.joining import find_normals, make_averager
from plotkit.geometry.grids import sample_grid
from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes
from plotkit.process import map_in_parts

# In pen widths: the side of a cell, how far a stroke looks for neighbours, and the least gap.
_CELL, _REACH, _CLOSEST = 2, 16.0, 0.55
# The ink that must be wanted between a stroke's two neighbours, in strokes, to start it and to go
# on.
_TO_START, _TO_GO_ON = 1.68, 1.2
# The cosine of the sharpest turn in one step. At a sharper one, a stroke coasts a few steps.
_SHARPEST, _COASTING = 0.88, 4
# A stroke ends when the ink up to one neighbour falls below a limit of its own, between these two.
_LEAST_ROOM, _MOST_ROOM = 0.35, 0.9
# The multiples of this, less their whole part, fall evenly between 0 and 1.
_GOLDEN = 0.6180339887498949
# How many times the strokes slide sideways.
_ROUNDS = 16
# The slots of `counts`: the points laid, the strokes kept, the points beside which a stroke
# has been tried, and the strokes begun.
_POINTS, _STROKES, _OFFERED, _BEGUN = 0, 1, 2, 3


class _Plate(NamedTuple):
    """The points laid so far, a pen's width apart and filed by place. Its copies follow each."""

    #: How many strokes should cross each pixel.
    wanted: Numbers
    #: Rows a b c d e f, for x' = ax + by + c and y' = dx + ey + f. The first changes nothing.
    copies: Numbers
    points: Points
    #: For each point: its stroke, or -1 for a copy; its steps from the seed; the next in its cell.
    notes: Indices
    cells: Indices
    counts: Indices


class Limits(NamedTuple):
    """How faint a stroke may be."""

    #: No stroke runs where less than this is wanted.
    palest: float
    #: The ink that a stroke must supply to be worth a lift, in square pen widths.
    worth: float
    #: Ink counts for less where less than this is wanted, so that pale strokes are long or absent.
    bold: float

    def scale(self, density: float) -> "Limits":
        """Lower the limits for a density under 1, so that a paler picture keeps the same parts."""
        share = min(density, 1)
        return self._replace(palest=self.palest * share, bold=self.bold * share)


def lay_streamlines(wanted: Numbers, flow: Flow, copies: Numbers, limits: Limits) -> Strokes:
    """Lay strokes along the flow. Their symmetric copies are kept clear of, but not returned."""
    room = int(2 * wanted.sum()) + 5000 * len(copies)
    rows, columns = wanted.shape
    plate = _Plate(
        np.ascontiguousarray(wanted, dtype=float),
        np.ascontiguousarray(copies[:, :2].reshape(-1, 6)),
        np.empty((room, 2)),
        np.empty((room, 3), dtype=np.int32),
        np.full((rows // _CELL + 3, columns // _CELL + 3), -1, dtype=np.int32),
        np.zeros(4, dtype=np.int64),
    )
    seeds = np.flatnonzero(wanted > 1.3 * limits.palest)
    shades = (wanted.ravel()[seeds] * (-16000 / wanted.max(initial=1))).astype(np.int16)
    seeds, tried = seeds[np.argsort(shades, kind="stable")], np.zeros(wanted.shape, dtype=bool)
    lay = _lay_strokes.choose_for(len(seeds) * 3e-4)
    while len(seeds):
        seeds = seeds[lay(plate, flow, limits, seeds, tried) :]
    del seeds, shades, tried
    own = slice(0, plate.counts[_POINTS], len(copies))
    stroke, steps, _ = plate.notes[own].T
    points = plate.points[own][np.lexsort((steps, stroke))]
    return _settle_strokes(Strokes.sized(points, np.bincount(stroke)), plate)


def _settle_strokes(strokes: Strokes, plate: _Plate) -> Strokes:
    """Even out the tone by Lloyd's relaxation, but only sideways. Strokes far apart are stiffer."""
    points, owners, count = strokes.points, strokes.owners, len(strokes.points)
    normals, darkness = (
        find_normals(strokes),
        make_averager(strokes, 4)(sample_grid(plate.wanted, points)),
    )
    average = make_averager(strokes, np.clip(1.5 / (darkness + 1e-9), 1, 12).astype(int))
    offsets, moves = np.zeros(count), np.zeros(count)
    refile, pull = _refile_points.choose_for(0), _find_pulls.choose_for(count * 1e-3)
    for _ in range(_ROUNDS):
        plate.cells.fill(-1)
        plate.counts[_POINTS] = 0
        refile(plate, points, owners)
        map_in_parts(lambda part: pull(plate, part.start, normals[part], moves[part]), count, 8192)
        offsets = average(offsets + average(moves))
        points = strokes.points + offsets[:, None] * normals
    return strokes.moved(points)


def _sample(grid: Numbers, x: float, y: float) -> float:
    """Read a grid between its pixels. Compiled code cannot call SciPy's sampler."""
    x = min(max(x - 0.5, 0.0), grid.shape[1] - 1.001)
    y = min(max(y - 0.5, 0.0), grid.shape[0] - 1.001)
    column, row = int(x), int(y)
    u, v = x - column, y - row
    upper = grid[row, column] * (1 - u) + grid[row, column + 1] * u
    lower = grid[row + 1, column] * (1 - u) + grid[row + 1, column + 1] * u
    return float(upper * (1 - v) + lower * v)


def _is_on(grid: Numbers, x: float, y: float) -> bool:
    return bool((x >= 0) & (x < grid.shape[1]) & (y >= 0) & (y < grid.shape[0]))


def _find_heading(flow: Flow, x: float, y: float, dx: float, dy: float) -> tuple[float, float]:
    """Give the flow's direction, whichever way round is nearer to (dx, dy)."""
    cosine, sine = _sample(flow.cosines, x, y), _sample(flow.sines, x, y)
    size = math.sqrt(cosine * cosine + sine * sine) + 1e-12
    across, down = math.sqrt((1 + cosine / size) / 2), math.sqrt((1 - cosine / size) / 2)
    down = down if sine >= 0 else -down
    return (across, down) if across * dx + down * dy >= 0 else (-across, -down)


def _find_cell(cells: Indices, x: float, y: float) -> tuple[int, int]:
    """Give a point's row and column of cells. Points off the grid share its outermost cells."""
    row = min(max(int(y / _CELL + 1), 0), cells.shape[0] - 2)
    return row, min(max(int(x / _CELL + 1), 0), cells.shape[1] - 2)


def _add_point(plate: _Plate, x: float, y: float, stroke: int, step: int) -> None:
    """File a point and all its copies."""
    copies = plate.copies
    for copy in range(len(copies)):
        k = plate.counts[_POINTS] + copy
        plate.points[k, 0] = copies[copy, 0] * x + copies[copy, 1] * y + copies[copy, 2]
        plate.points[k, 1] = copies[copy, 3] * x + copies[copy, 4] * y + copies[copy, 5]
        row, column = _find_cell(plate.cells, plate.points[k, 0], plate.points[k, 1])
        plate.notes[k, 0], plate.notes[k, 1] = -1 if copy else stroke, step
        plate.notes[k, 2], plate.cells[row, column] = plate.cells[row, column], k
    plate.counts[_POINTS] += len(copies)


def _take_back(plate: _Plate, count: int) -> None:
    """Remove the latest points, until `count` are left."""
    for k in range(plate.counts[_POINTS] - 1, count - 1, -1):
        row, column = _find_cell(plate.cells, plate.points[k, 0], plate.points[k, 1])
        plate.cells[row, column] = plate.notes[k, 2]
    plate.counts[_POINTS] = count


def _measure_gap(
    plate: _Plate, x: float, y: float, dx: float, dy: float, stroke: int, step: int
) -> float:
    """Measure how far it is to the next stroke in this direction, up to the reach."""
    nearest, looked = _REACH, 0.0
    while looked < nearest:
        # The four cells round a place hold all within a pen's width of it.
        row, column = _find_cell(
            plate.cells, x + dx * (looked + 0.7) - 1, y + dy * (looked + 0.7) - 1
        )
        for corner in range(4):
            k = plate.cells[row + (corner >> 1), column + (corner & 1)]
            while k >= 0:
                across, down = plate.points[k, 0] - x, plate.points[k, 1] - y
                away, aside = across * dx + down * dy, across * dy - down * dx
                is_own = (plate.notes[k, 0] == stroke) & (abs(plate.notes[k, 1] - step) < 4)
                if (away >= 0) & (abs(aside) < 0.7) & (not is_own):
                    nearest = min(nearest, away)
                k = plate.notes[k, 2]
        looked += 1.4
    return nearest


def _sum_ink(wanted: Numbers, x: float, y: float, dx: float, dy: float, gap: float) -> float:
    """Sum the ink wanted across a gap, plus half a stroke's worth if no stroke lies beyond."""
    samples = int(gap) + 2
    ink = 0.0 if gap < _REACH else 0.5
    for k in range(samples):
        away = (k + 0.5) * gap / samples
        ink += _sample(wanted, x + dx * away, y + dy * away) * gap / samples
        if ink > 2:
            break
    return ink


def _measure_sides(
    plate: _Plate, x: float, y: float, dx: float, dy: float, step: int
) -> tuple[float, float, float, float]:
    """Give the ink to a new point's left and right, and the least gap and ink up to a neighbour."""
    left = right = 0.0
    closest, least = _REACH, 1.0
    for way in range(-1, 2, 2):
        gap = _measure_gap(plate, x, y, -dy * way, dx * way, plate.counts[_STROKES], step)
        left, right = right, _sum_ink(plate.wanted, x, y, -dy * way, dx * way, gap)
        closest, least = min(closest, gap), min(least, right if gap < _REACH else 1.0)
    return left, right, closest, least


def _follow_flow(plate: _Plate, flow: Flow, limits: Limits, x: float, y: float, way: int) -> float:
    """Lay one half of a stroke, and return the ink that it supplies."""
    dx, dy = _find_heading(flow, x, y, 1.0, 0.0)
    dx, dy = dx * way, dy * way
    # Strokes that converge together would all end together, and leave a ridge. So they take turns.
    patience = plate.counts[_BEGUN] * _GOLDEN % 1
    step, coasted, room = 0, 0, 1.0
    kept, supplied, lately = plate.counts[_POINTS], 0.0, _TO_START
    while coasted <= _COASTING and plate.counts[_POINTS] + 2 * len(plate.copies) < len(
        plate.points
    ):
        next_x, next_y = _find_heading(flow, x + dx / 2, y + dy / 2, dx, dy)
        is_straight = next_x * dx + next_y * dy > _SHARPEST
        if is_straight:
            dx, dy = next_x, next_y
        x, y, step = x + dx, y + dy, step + way
        left, right, closest, least = _measure_sides(plate, x, y, dx, dy, step)
        here = _sample(plate.wanted, x, y)
        lately += 0.3 * (min(left + right, 2.0) - lately)
        room += 0.25 * (least - room)
        is_crowded = (closest < _CLOSEST) | (lately < _TO_GO_ON) | (least < 0.15)
        is_crowded |= room < _MOST_ROOM - (_MOST_ROOM - _LEAST_ROOM) * patience
        if is_crowded | (here < limits.palest / 8) | (not _is_on(plate.wanted, x, y)):
            break
        _add_point(plate, x, y, plate.counts[_STROKES], step)
        coasted += 1
        if is_straight & (here >= limits.palest) & (left + right >= _TO_GO_ON):
            kept, coasted = plate.counts[_POINTS], 0
            supplied += min(left + right - 1, 1.0) * min(here / limits.bold, 1.0) ** 2
    _take_back(plate, kept)
    return supplied


def _try_stroke(
    plate: _Plate, flow: Flow, limits: Limits, x: float, y: float, tried: Flags
) -> None:
    """Lay a stroke through or beside this place, if there is room and it is worth a lift."""
    dx, dy = _find_heading(flow, x, y, 1.0, 0.0)
    for _ in range(3):
        left, right, closest, _ = _measure_sides(plate, x, y, dx, dy, 0)
        here = _sample(plate.wanted, x, y)
        if (left + right < _TO_START) | (here < limits.palest) | (not _is_on(plate.wanted, x, y)):
            return
        lacking = min((left + right) / 2, 1.0) - min(left, right)
        if (lacking < 0.1) & (closest > _CLOSEST):
            break
        away = lacking / here * (1 if left < right else -1)
        x, y = x - dy * away, y + dx * away
    else:
        return
    first = plate.counts[_POINTS]
    if first + 2 * len(plate.copies) >= len(plate.points):
        return
    _add_point(plate, x, y, plate.counts[_STROKES], 0)
    plate.counts[_BEGUN] += 1
    supplied = 0.0
    for way in range(-1, 2, 2):
        supplied += _follow_flow(plate, flow, limits, x, y, way)
    if supplied >= limits.worth:
        plate.counts[_STROKES] += 1
        return
    for k in range(first, plate.counts[_POINTS], len(plate.copies)):
        tried[int(plate.points[k, 1]), int(plate.points[k, 0])] = True
    _take_back(plate, first)


@Kernel
def _lay_strokes(plate: _Plate, flow: Flow, limits: Limits, seeds: Indices, tried: Flags) -> int:
    """Start at each seed, and go on beside the new strokes while it is nearly as dark there.

    Stop after a while, so that Ctrl-C works, and return how many of the seeds are done.
    """
    wanted, done, side = plate.wanted, 0, 1
    for _ in range(20_000):
        row, column = divmod(seeds[done], wanted.shape[1])
        x, y, k = column + 0.5, row + 0.5, plate.counts[_OFFERED]
        if k < plate.counts[_POINTS]:
            x, y = plate.points[k, 0], plate.points[k, 1]
            dx, dy = _find_heading(flow, x, y, 1.0, 0.0)
            away = side / max(_sample(wanted, x, y), 1 / _REACH)
            x, y, side = x - dy * away, y + dx * away, -side
            plate.counts[_OFFERED] = min(k + (side + 1) * len(plate.copies), plate.counts[_POINTS])
            if not _is_on(wanted, x, y) or _sample(wanted, x, y) < 0.8 * wanted[row, column]:
                continue
        else:
            done += 1
        if not tried[int(y), int(x)]:
            _try_stroke(plate, flow, limits, x, y, tried)
        if done == len(seeds):
            break
    return done


@Kernel
def _refile_points(plate: _Plate, points: Points, strokes: Indices) -> None:
    for k in range(len(points)):
        _add_point(plate, points[k, 0], points[k, 1], strokes[k], k)


@Kernel
def _find_pulls(plate: _Plate, first: int, normals: Points, moves: Numbers) -> None:
    """Find how far along its normal each point should go, towards the middle of its own ink."""
    for i in range(len(moves)):
        k = (first + i) * len(plate.copies)
        x, y = plate.points[k, 0], plate.points[k, 1]
        here = _sample(plate.wanted, x, y)
        widest = min(0.9 / (here + 1e-9), _REACH / 2) + 0.5
        weight, moment, behind, ahead = 1e-12, 0.0, 0.0, 0.0
        for way in range(-1, 2, 2):
            dx, dy = normals[i, 0] * way, normals[i, 1] * way
            behind, ahead = ahead, _measure_gap(plate, x, y, dx, dy, plate.notes[k, 0], first + i)
            # Black does not go on past the picture's edge, and must not draw strokes out there.
            is_last = not _is_on(plate.wanted, x + dx * ahead / 2, y + dy * ahead / 2)
            share = min(ahead / 2, 0.5 / here if is_last & (here > 0.9) else widest)
            for sample in range(4):
                away = (sample + 0.5) * share / 4
                ink = _sample(plate.wanted, x + dx * away, y + dy * away)
                weight += ink * ink * share
                moment += ink * ink * share * away * way
        least, most = max((_CLOSEST - behind) * 0.45, -0.4), min((ahead - _CLOSEST) * 0.45, 0.4)
        moves[i] = min(max(1.5 * moment / weight, least), most)

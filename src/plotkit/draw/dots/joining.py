"""Dots that join where they crowd."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.draw.context import Context, Plan, Thinning
from plotkit.draw.dots import dotting as dots
from plotkit.draw.dots.dotting import (
    BARE,
    MOST_STRETCH,
    Inking,
    depth_and_stretch,
    shares,
    stretched,
)
from plotkit.draw.dots.spreading import spread_dots
from plotkit.draw.engraving.flow import Flow, directions
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.match import FINEST_GRAIN, NO_USE_FOR_PENS, with_ink
from plotkit.draw.tones.tone import Tone
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.areas import grown
from plotkit.geometry.cutting import clip
from plotkit.geometry.grids import bolder, eased, is_on, read, soft
from plotkit.geometry.ink_fit import as_seen, laid_ink, pulls
from plotkit.geometry.kernels import Kernel
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Flags, Numbers, Points, Strokes, dot, norm
from plotkit.geometry.tours import tour
from plotkit.limits import MAX_SPREAD_DOTS
from plotkit.process import side_by_side
from plotkit.recipe.schema.chaos import MOST_DISTANCE, Joining
from plotkit.recipe.schema.marks import Stipple

# WAS geometry.stipple.joining:
# Keeping the pen down from one dot to the next, where the tone can use the extra ink.
#
# A short tour visits all the dots. In the shadows every step of it is drawn, in the highlights none
# is, and between the two, just so many as the tone needs. Lengths are in pen widths.

#: Dots begin to join when they are closer than this, unless a recipe says otherwise.
USUAL_DISTANCE = 3.5
# Measured: the share of paper that a whole tour covers, by the dots on a square pen width.
_DOTS = (0, 0.002, 0.0075, 0.03, 0.06, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9, 1.1, 1.35)
_COVERS = (0, 0.045, 0.087, 0.173, 0.247, 0.318, 0.446, 0.547, 0.627, 0.703, 0.823, 0.92, 0.965, 1)
# The ink of a lone dot, and what a step shares with its two dots.
_DOT, _OVERLAP = 0.92, 0.8
# In a honeycomb, the spacing squared over the area that each dot has.
_HONEYCOMB = 1.1547
# Between these covers, the last lifts die away.
_MOST_LIFTS, _NO_LIFTS = 0.24, 0.64
# The most ink that is carried along the tour, owed or overspent.
_MOST_OWED = 4.0


class JoinedInking(Inking):
    """For pixels as wide as the pen, and dots that begin to join at this distance."""

    def __init__(self, darkness: Numbers, distance: float) -> None:
        super().__init__(darkness, lambda darkness: np.full_like(darkness, _DOT))
        self._dots = np.append(0, np.geomspace(1e-4, _DOTS[-1], 300))
        whole = np.interp(self._dots, _DOTS, _COVERS)
        fading = np.interp(whole, (_MOST_LIFTS, _NO_LIFTS), (1, 0))
        lifts = np.minimum(self._dots, fading * _HONEYCOMB / distance**2)
        self._joined = (self._dots - lifts) / np.maximum(self._dots, 1e-9)
        self._covers = np.maximum.accumulate(self._joined * whole + _DOT * lifts)

    def _density(self, darkness: Numbers, depth: float, stretch: float) -> Numbers:
        density: Numbers = np.interp(depth * darkness**stretch, self._covers, self._dots)
        return density

    def joins(self, tour: Points, density: Numbers) -> Flags:
        """Which of the tour's steps to draw."""
        here = np.maximum(read(density, tour), 1e-4)
        usual, steps = 1 / np.sqrt(here), norm(np.diff(tour, axis=0))
        share = np.interp(here, self._dots, self._joined)[:-1]
        inks = np.maximum(steps - _OVERLAP, 0)
        wanted = np.where(share < 1, share * np.maximum(usual[:-1] - _OVERLAP, 0), inks)
        # No step leaps over other dots' places, or over a highlight.
        may = steps < 2 * np.maximum(usual[:-1], usual[1:])
        for along in (0.25, 0.5, 0.75):
            between = read(density, tour[:-1] * along + tour[1:] * (1 - along))
            may &= between > 0.15 * np.minimum(here[:-1], here[1:])
        joins = np.zeros(len(steps), dtype=bool)
        _spend.costing(len(steps) * 5e-7)(wanted, inks, may, joins)
        return joins


@Kernel
def _spend(wanted: Numbers, inks: Numbers, may: Flags, joins: Flags) -> None:
    """Draw a step whenever about its ink is owed."""
    owed = 0.0
    for k in range(len(inks)):
        owed += wanted[k]
        if may[k] and owed >= inks[k] / 2:
            joins[k] = True
            owed -= inks[k]
        owed = min(max(owed, -_MOST_OWED), _MOST_OWED)


# WAS geometry.stipple.combing:
# Turning the joins between dots to run along a picture's folds, while the tone stays even.

_STEPS, _RATE, _MOMENTUM, _LONGEST_MOVE = 14, 0.5, 0.5, 0.6
# How hard a join is turned, and held to its length.
_TURNING, _HOLDING = 0.45, 0.25
# Between these covers, joins become too crowded to turn.
_OPEN, _CROWDED = 0.3, 0.75
# In pen widths: broader tone is left as it is.
_BROAD = 6.5


def combed(tour: Points, joins: Flags, cover: Numbers, flow: Flow) -> Points:
    """The dots, moved a little, and never onto bare paper. Pixels are as wide as the pen."""
    free = cover > 0
    first = np.flatnonzero(joins)
    following = np.arange(len(tour)) + np.append(joins, False)
    steps, middles = tour[first + 1] - tour[first], (tour[first + 1] + tour[first]) / 2
    lengths, headings = norm(steps), _headings(flow, middles)
    turned = headings * np.where(dot(headings, steps) < 0, -lengths, lengths)[:, None]
    turning = (_TURNING * (1 - eased(read(cover, middles), _OPEN, _CROWDED)))[:, None]
    # A join across the flow, in the midst of a chain, is where that turns round.
    is_inner = (np.append(False, joins)[first] & np.append(joins, False)[first + 1])[:, None]
    turning *= np.where(is_inner, (dot(headings, steps) / (lengths + 1e-9))[:, None] ** 2, 1)

    # Near black, joins overlap, so it takes more of them to darken the paper.
    wanted = cover + 0.2 * cover**6
    wanted += soft(laid_ink(tour, following, cover.shape) - wanted, _BROAD)
    rates = _RATE * np.interp(read(cover, tour), (0.15, 0.4), (0.65, 1))[:, None]
    dots, moves = tour.copy(), np.zeros_like(tour)
    for _ in range(_STEPS):
        lack = as_seen((wanted - laid_ink(dots, following, cover.shape)) * free)
        moves = _MOMENTUM * moves + rates * pulls(dots, following, lack)
        steps = dots.take(first + 1, axis=0) - dots.take(first, axis=0)
        too_short = (lengths / np.maximum(norm(steps), 0.1) - 1)[:, None]
        change = (turning * (turned - steps) + _HOLDING * too_short * steps) / 2
        moves[first + 1] += change
        moves[first] -= change
        moves *= (_LONGEST_MOVE / np.maximum(norm(moves), _LONGEST_MOVE))[:, None]
        moves *= is_on(free, dots + moves)[:, None]
        dots += moves
    return dots


def _headings(flow: Flow, points: Points) -> Points:
    cosines, sines = read(flow.cosines, points), read(flow.sines, points)
    cosines /= np.sqrt(cosines**2 + sines**2) + 1e-12
    return np.column_stack(
        [np.sqrt((1 + cosines) / 2), np.copysign(np.sqrt((1 - cosines) / 2), sines)]
    )


# WAS marks.joined_dots:
# A tone in dots that join where they crowd, for stipples and shaded games alike.

# The cover of a region with no tone, and how much of a picture's faint detail is added again.
_FLAT, _BOLDER = 0.5, 1.4
# How calm the joins' direction is, and their angle where the picture has none.
_SMOOTH, _ANGLE = 0.4, -35.0
# A budget joins farther, up to so many times, and only below this share also lightens.
_FARTHEST, _LIGHTENS = 5.0, 0.45


@dataclass(frozen=True)
class DotInk:
    """One pen's part of a picture."""

    pen: Pen
    grid: Grid
    #: All over the grid, so that the edge of a region is not taken for a fold.
    darkness: Numbers
    #: Where its dots may go.
    free: Flags

    def inking(self, distance: float | None) -> JoinedInking:
        return JoinedInking(
            self.darkness * self.free, distance / self.pen.width if distance else USUAL_DISTANCE
        )


def plan(spec: Stipple, tone: Tone, frame: Frame, context: Context) -> Plan:
    grids = {pen: Grid.with_border(frame.bounds, frame.place, pen.width) for pen in tone.pens}
    inks: list[DotInk] = []

    def draw() -> list[Layer]:
        names, pens = zip(*tone.inks(frame).items(), strict=True)
        inks[:] = _inks(spec, tone, frame, pens, [grids[pen] for pen in pens])
        streams = [context.stream(f"dots {name}") for name in names]
        most_stretch = MOST_STRETCH if spec.stretch else 1
        parts = joined(inks, spec, spec.points, most_stretch, streams, context)
        layers = [
            Layer(f"{context.name} {name}".strip(), pen, inside(part, frame.area, pen))
            for name, pen, part in zip(names, pens, parts, strict=True)
        ]
        return with_ink(layers, tone, frame, FINEST_GRAIN)

    pixels = sum(math.prod(grid.shape) for grid in grids.values())
    points = spec.points or min(pixels, MAX_SPREAD_DOTS)
    return Plan(points, draw, tone.pens, lambda less: thinned(inks, spec, spec.points, less))


def joined(
    inks: list[DotInk],
    spec: Joining,
    most: int | None,
    most_stretch: float,
    streams: list[Stream],
    context: Context,
) -> list[Strokes]:
    """Each ink's strokes on the page, with enough dots for true black, or else the `most`."""
    inkings = [ink.inking(spec.join_distance) for ink in inks]
    enough = round(dots.dots_for(inkings, 1, 1))
    count = max(min(enough, most or MAX_SPREAD_DOTS), 1)
    depth, stretch = depth_and_stretch(inkings, count, most_stretch)
    if not most and depth < 0.9 and count < enough:
        context.warn(
            f"at the limit of {MAX_SPREAD_DOTS:,} dots, ink covers {depth:.0%} of the darkest "
            "parts. For a deeper black, use a broader pen or a smaller box."
        )
    context.findings.count_dots(count)
    distance = spec.join_distance or USUAL_DISTANCE * inks[0].pen.width
    context.findings.values["join_distance"] = round(distance, 2)
    counts = shares(count, inkings, depth, stretch)

    def strokes_of(k: int) -> Strokes:
        ink, density = inks[k], inkings[k].density(depth, stretch)
        if not counts[k]:
            return Strokes.of([])
        points = spread_dots(density, int(counts[k]), streams[k])
        points = points[tour(points, np.full(len(points), -1), "fast")]
        joins = inkings[k].joins(points, density)
        # Pens that all ran one way would hide each other.
        flow = directions(ink.darkness, _SMOOTH, _ANGLE)[0].turned(180 * k / len(inks))
        cover = depth * ink.darkness**stretch * ink.free
        points = combed(points, joins, cover, flow)
        return ink.grid.on_the_page(Strokes(points, np.flatnonzero(np.r_[True, ~joins, True])))

    return side_by_side(strokes_of, range(len(inks)))


def thinned(
    inks: list[DotInk], spec: Joining, most: int | None, less: Thinning
) -> dict[str, object]:
    """Lifts take most of the time, so they go first."""
    if less.share >= 1:
        return {}
    usual = spec.join_distance or USUAL_DISTANCE * max(ink.pen.width for ink in inks)
    distance = min(round(usual / max(less.share, 1 / _FARTHEST), 2), MOST_DISTANCE)
    keys: dict[str, object] = {"join_distance": distance}
    if less.share < _LIGHTENS:
        enough = dots.dots_for([ink.inking(distance) for ink in inks], 1, 1)
        count = int(min(enough, most or MAX_SPREAD_DOTS))
        keys |= Thinning(less.share / _LIGHTENS, 0).dots(count)
    return keys


def inside(strokes: Strokes, area: shapely.Geometry, pen: Pen) -> Strokes:
    return clip(strokes, grown(area, -pen.width / 2)) if len(strokes) else strokes


def _inks(
    spec: Stipple, tone: Tone, frame: Frame, pens: Sequence[Pen], grids: list[Grid]
) -> list[DotInk]:
    covers = tone.covers(frame, frame.place.scale / min(pen.width for pen in pens), pens)
    inks = []
    for pen, grid, cover in zip(pens, grids, covers, strict=True):
        free = grid.inside(frame.area, -0.8 * pen.width) * grid.unclipped(tone.context, 0)
        if not free.any():
            raise InputError("the area to fill leaves no room for a dot. Make it larger.")
        darkness = cover.at(grid.centres()).reshape(grid.shape)
        if not spec.follows_tone:
            darkness = _FLAT * tone.strength * darkness
        elif len(pens) == 1 and not tone.is_mixed:
            (darkness,) = stretched(spec, [darkness], np.ones(grid.shape))
        if tone.picture:
            darkness = bolder(darkness, _BOLDER) * (darkness > BARE)
        inks.append(DotInk(pen, grid, darkness * (darkness > BARE), free > 0))
    if not any(ink.darkness[ink.free].any() for ink in inks):
        raise InputError(NO_USE_FOR_PENS)
    return inks

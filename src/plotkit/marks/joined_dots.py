"""A tone in dots that join where they crowd, for stipples and shaded games alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.context import Context, Plan, Thinning
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.cutting import clip
from plotkit.geometry.detail import bolder
from plotkit.geometry.engraving.flow import directions
from plotkit.geometry.randomness import Stream
from plotkit.geometry.regions import grown
from plotkit.geometry.stipple.combing import combed
from plotkit.geometry.stipple.joining import USUAL_DISTANCE, JoinedInking
from plotkit.geometry.stipple.relax import spread_dots
from plotkit.geometry.strokes import Flags, Numbers, Strokes
from plotkit.geometry.tours.tour import tour
from plotkit.limits import MAX_SPREAD_DOTS
from plotkit.marks import dots
from plotkit.marks.dot_tones import BARE, MOST_STRETCH, depth_and_stretch, shares, stretched
from plotkit.marks.grid import Grid
from plotkit.marks.inks import NO_USE_FOR_PENS, with_ink
from plotkit.recipe.schema.joining import MOST_DISTANCE, Joining
from plotkit.recipe.schema.stipple import Stipple
from plotkit.regions.frames import Frame
from plotkit.threads import side_by_side
from plotkit.tones.match import FINEST_GRAIN
from plotkit.tones.tone import Tone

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

"""A tone in evenly spread dots."""

import math
from collections.abc import Sequence

import numpy as np

from plotkit.draw.context import Context, Plan
from plotkit.draw.dots import dotting
from plotkit.draw.dots.dotting import (
    BARE,
    FULLEST,
    MOST_STRETCH,
    Inking,
    depth_and_stretch,
    shares,
    stretched,
)
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.match import FINEST_GRAIN, NO_USE_FOR_PENS, with_ink
from plotkit.draw.tones.tone import Tone
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.strokes import Numbers, Strokes
from plotkit.limits import MAX_SPREAD_DOTS
from plotkit.process import side_by_side
from plotkit.recipe.schema.marks import Stipple

# Shares of the darkest paper that the dots cover: the default, and what looks washed out.
_GOOD_DEPTH, _FAINT_DEPTH = 0.5, 0.2
_USUAL_DOTS = (500, 100_000)


def plan(spec: Stipple, tone: Tone, frame: Frame, context: Context) -> Plan:
    if spec.join:
        from plotkit.draw.dots import joining  # It brings SciPy's images, which plain dots spare.

        return joining.plan(spec, tone, frame, context)
    count = spec.points or _USUAL_DOTS[1]
    grid = Grid.over(frame.bounds, frame.place, count)

    def draw() -> list[Layer]:
        nonlocal count
        dotting.check_mark(spec.mark, context)
        names, pens = zip(*tone.inks(frame).items(), strict=True)
        darkness = _darkness(spec, tone, frame, grid, pens)
        inks = [
            dotting.inking(d, grid, spec.mark, pen) for d, pen in zip(darkness, pens, strict=True)
        ]
        count, depth, stretch = _amounts(spec, inks, pens[0], tone)
        context.findings.count_dots(count)
        counts = shares(count, inks, depth, stretch)

        def layer(k: int) -> Layer:
            strokes = Strokes.of([])
            if counts[k]:
                density, stream = (
                    inks[k].density(depth, stretch),
                    context.stream(f"dots {names[k]}"),
                )
                points, at = dotting.placed_dots(density, counts[k], grid, stream)
                strokes = dotting.marked(points, darkness[k][at], spec.mark, pens[k])
            return Layer(f"{context.name} {names[k]}".strip(), pens[k], strokes)

        # Dots show nothing finer than about half the way from one to the next.
        grain = max(math.sqrt(frame.area.area / count) / pens[0].width / 2, FINEST_GRAIN)
        return with_ink(side_by_side(layer, range(len(pens))), tone, frame, grain)

    points = count * dotting.mark_points(spec.mark, tone.pens)
    return Plan(points, draw, tone.pens, lambda thinning: thinning.dots(count))


def _amounts(spec: Stipple, inks: list[Inking], pen: Pen, tone: Tone) -> tuple[int, float, float]:
    """How many dots, how much of the darkest paper they cover, and how far tones are stretched."""
    most_stretch = MOST_STRETCH if spec.stretch else 1
    enough = dotting.dots_for(inks, _GOOD_DEPTH * tone.strength, most_stretch)
    # True colours need all the ink that their mix asks for.
    usual = dotting.dots_for(inks, 1, 1) if spec.uses_own_pens else enough
    # A small, pale part of a logo must stay pale.
    fewest = _USUAL_DOTS[0] if tone.strength == 1 else 1
    count = spec.points or int(np.clip(_rounded(usual), fewest, _USUAL_DOTS[1]))
    depth, stretch = depth_and_stretch(inks, count, most_stretch)
    if depth < _FAINT_DEPTH and spec.follows_tone:
        tone.context.warn(_too_few(count, depth, enough, 2 * dotting.mark_radius(spec.mark, pen)))
    return count, depth, stretch


def _allowed(spec: Stipple, frame: Frame, grid: Grid, pen: Pen, context: Context) -> Numbers:
    """1 wherever a dot may go, and 0 elsewhere."""
    radius = dotting.mark_radius(spec.mark, pen)
    allowed = np.ones(grid.shape) * grid.unclipped(context, radius)
    if frame.region is not None:
        allowed *= grid.inside(frame.region, radius)
    elif spec.mark.shape != "tap" or spec.shape not in (None, "picture", "rectangle", "square", 4):
        allowed *= grid.inside(frame.border, radius)
    if not allowed.any():
        raise InputError(
            "the area to fill leaves no room for a dot. Make it larger, or the dots smaller."
        )
    return allowed


def _darkness(
    spec: Stipple, tone: Tone, frame: Frame, grid: Grid, pens: Sequence[Pen]
) -> list[Numbers]:
    """For each ink, with the most that dots can cover at 1, and 0 wherever no dot may go."""
    widest = max(pens, key=lambda pen: pen.width) if tone.is_mixed else pens[0]
    allowed, centres = _allowed(spec, frame, grid, widest, tone.context), grid.centres()
    covers = tone.covers(frame, 1 / grid.pixel.max(), pens)
    grids = [cover.at(centres).reshape(grid.shape) for cover in covers]
    if not tone.is_mixed:
        return stretched(spec, grids, allowed) if spec.follows_tone else [allowed]
    darkness = [np.where(cover > BARE, cover / FULLEST, 0) * allowed for cover in grids]
    if not any(own.any() for own in darkness):
        raise InputError(NO_USE_FOR_PENS)
    return darkness


def _too_few(count: int, depth: float, enough: float, width: float) -> str:
    wider = width * math.sqrt(enough / count)
    more = f"about {_rounded(enough):,} dots, " if enough <= MAX_SPREAD_DOTS else ""
    return (
        f"{count:,} dots are too few for this picture: they cover {depth:.0%} of its darkest "
        f"parts, so it will look faint. Use {more}dots {wider:.1f} mm wide, or a smaller box."
    )


def _rounded(count: float) -> int:
    return int(float(f"{count:.2g}"))

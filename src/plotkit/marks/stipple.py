"""A tone in evenly spread dots."""

import math
from collections.abc import Sequence

import numpy as np

from plotkit.context import Context, Plan
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.stipple.coverage import FULLEST, Inking, solve
from plotkit.geometry.strokes import Indices, Numbers, Strokes
from plotkit.limits import MAX_SPREAD_DOTS
from plotkit.marks import dots
from plotkit.marks.grid import Grid
from plotkit.marks.inks import NO_USE_FOR_PENS, with_ink
from plotkit.recipe.schema.stipple import Stipple
from plotkit.regions.frames import Frame
from plotkit.threads import side_by_side
from plotkit.tones.tone import Tone

# Shares of the darkest paper that the dots cover: the default, and what looks washed out.
_GOOD_DEPTH, _FAINT_DEPTH = 0.5, 0.2
_USUAL_DOTS = (500, 100_000)
# The exponent that stretching may reach, while the darkest cover is under this share.
_MOST_STRETCH, _DEEP_ENOUGH = 1.6, 0.7
# Lighter than this is paper, with a photograph's noise on it.
_BARE = 0.02
# Stretching takes at most this much grey for paper.
_GREYEST_PAPER = 0.12


def plan(spec: Stipple, tone: Tone, frame: Frame, context: Context) -> Plan:
    count = spec.points or _USUAL_DOTS[1]
    grid = Grid.over(frame.bounds, frame.place, count)

    def draw() -> list[Layer]:
        nonlocal count
        dots.check_mark(spec.mark, context)
        names, pens = zip(*tone.inks(frame).items(), strict=True)
        darkness = _darkness(spec, tone, frame, grid, pens)
        inks = [dots.inking(d, grid, spec.mark, pen) for d, pen in zip(darkness, pens, strict=True)]
        count, depth, stretch = _amounts(spec, inks, pens[0], context)
        counts = _shares(count, inks, depth, stretch)

        def layer(k: int) -> Layer:
            strokes = Strokes.of([])
            if counts[k]:
                density, stream = (
                    inks[k].density(depth, stretch),
                    context.stream(f"dots {names[k]}"),
                )
                points, at = dots.placed_dots(density, counts[k], grid, stream)
                strokes = dots.marked(points, darkness[k][at], spec.mark, pens[k])
            return Layer(f"{context.name} {names[k]}".strip(), pens[k], strokes)

        return with_ink(side_by_side(layer, range(len(pens))), tone, frame)

    points = count * dots.mark_points(spec.mark, tone.pens)
    return Plan(points, draw, tone.pens, lambda thinning: thinning.dots(count))


def _amounts(
    spec: Stipple, inks: list[Inking], pen: Pen, context: Context
) -> tuple[int, float, float]:
    """How many dots, how much of the darkest paper they cover, and how far tones are stretched."""
    most_stretch = _MOST_STRETCH if spec.stretch else 1
    enough = dots.dots_for(inks, _GOOD_DEPTH, most_stretch)
    # True colours need all the ink that their mix asks for.
    usual = dots.dots_for(inks, 1, 1) if spec.uses_own_pens else enough
    count = spec.points or int(np.clip(_rounded(usual), *_USUAL_DOTS))
    stretch = solve(lambda x: dots.depth_of(inks, count, x), _DEEP_ENOUGH, 1, most_stretch)
    depth = dots.depth_of(inks, count, stretch)
    if depth < _FAINT_DEPTH and spec.follows_tone:
        context.warn(_too_few(count, depth, enough, 2 * dots.mark_radius(spec.mark, pen)))
    return count, depth, stretch


def _allowed(spec: Stipple, frame: Frame, grid: Grid, pen: Pen, context: Context) -> Numbers:
    """1 wherever a dot may go, and 0 elsewhere."""
    radius = dots.mark_radius(spec.mark, pen)
    allowed = np.ones(grid.shape) * grid.unclipped(context, radius)
    if frame.region is not None:
        allowed *= grid.inside(frame.region, radius)
    elif spec.mark.shape != "tap" or spec.shape not in (None, "picture", "rectangle", "square", 4):
        allowed *= grid.inside(frame.border, radius)
    if not allowed.any():
        raise InputError(
            "the region leaves no room for a dot. Make it larger, or the marks smaller."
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
        return _stretched(spec, grids, allowed) if spec.follows_tone else [allowed]
    darkness = [np.where(cover > _BARE, cover / FULLEST, 0) * allowed for cover in grids]
    if not any(own.any() for own in darkness):
        raise InputError(NO_USE_FOR_PENS)
    return darkness


def _stretched(spec: Stipple, grids: list[Numbers], allowed: Numbers) -> list[Numbers]:
    """With the darkest of all at 1."""
    seen = np.concatenate([darkness[allowed > 0][::7] for darkness in grids])
    lightest, darkest = np.quantile(seen, [0.01, 0.998])
    paper = min(lightest, _GREYEST_PAPER, darkest / 4) if spec.stretch else 0
    grids = [np.where(d > max(_BARE, paper), d - paper, 0) * allowed for d in grids]
    if not any(darkness.any() for darkness in grids):
        raise InputError("the picture is blank where the dots would go. Use another, or --invert.")
    # A few dark lines on much paper are still its black.
    inked = np.concatenate([darkness[darkness > 0][::7] for darkness in grids])
    return [np.minimum(darkness / np.quantile(inked, 0.998), 1) for darkness in grids]


def _shares(count: int, inks: list[Inking], depth: float, stretch: float) -> Indices:
    """Whole numbers of dots that add up to the count."""
    reached = np.cumsum([ink.dots(depth, stretch) for ink in inks])
    ends: Indices = np.round(reached / reached[-1] * count).astype(np.int64)
    return np.diff(ends, prepend=0)


def _too_few(count: int, depth: float, enough: float, width: float) -> str:
    wider = width * math.sqrt(enough / count)
    more = f"about {_rounded(enough):,} dots, " if enough <= MAX_SPREAD_DOTS else ""
    return (
        f"{count:,} dots are too few for this picture: they cover {depth:.0%} of its darkest "
        f"parts, so it will look faint. Use {more}dots {wider:.1f} mm wide, or a smaller box."
    )


def _rounded(count: float) -> int:
    return int(float(f"{count:.2g}"))

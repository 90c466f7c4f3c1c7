"""Stipple layers."""

import math

import numpy as np

from plotkit.compose import dots
from plotkit.compose.context import Context, Plan
from plotkit.compose.dots import Grid
from plotkit.compose.frames import Frame, frame_for
from plotkit.compose.match import note_match
from plotkit.compose.own_pens import NO_USE_FOR_PENS, OwnPens, with_ink
from plotkit.compose.tones import Tones, spread_over
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.stipple.coverage import FULLEST, Inking, solve
from plotkit.geometry.strokes import Indices, Numbers, Strokes
from plotkit.limits import MAX_SPREAD_DOTS
from plotkit.recipe.schema.stipple import Stipple

# Shares of the darkest paper that the dots cover: the default, and what looks washed out.
_GOOD_DEPTH, _FAINT_DEPTH = 0.5, 0.2
_USUAL_DOTS = (500, 100_000)
# The exponent that stretching may reach, while the darkest cover is under this share.
_MOST_STRETCH, _DEEP_ENOUGH = 1.6, 0.7
# Lighter than this is paper, with a photograph's noise on it.
_BARE = 0.02
# Stretching takes at most this much grey for paper.
_GREYEST_PAPER = 0.12


def plan(spec: Stipple, context: Context) -> Plan:
    tones = OwnPens(spec, context) if spec.uses_own_pens else Tones(spec, context, ("stipple",))
    frame = frame_for(spec.shape or "picture", spec.fill, tones.picture, context)
    most = spec.points or _USUAL_DOTS[1]
    offered = tones.pens if isinstance(tones, OwnPens) else tones.pens[: len(tones.inks)]
    grid = Grid.over(frame.bounds, frame.place, most)

    count = most

    def draw() -> list[Layer]:
        nonlocal count
        dots.check_mark(spec.mark, context)
        if isinstance(tones, OwnPens):
            pens = tones.chosen(frame)
            names = [pen.name if len(offered) > 1 else "" for pen in pens]
            darkness = _covers(spec, tones, frame, grid, pens, context)
        else:
            tones.check_negative()
            pens, names = offered, tones.inks
            darkness = _darkness(spec, tones, frame, grid, pens[0], context)
        inks = [dots.inking(d, grid, spec.mark, pen) for d, pen in zip(darkness, pens, strict=True)]
        count, depth, stretch = _amounts(spec, inks, pens[0], context)

        layers = []
        counts = _shares(count, inks, depth, stretch)
        for name, pen, ink, own, tone in zip(names, pens, inks, counts, darkness, strict=True):
            strokes = Strokes.of([])
            if own:
                stream = context.stream(f"dots {name}")
                points, at = dots.placed_dots(ink.density(depth, stretch), own, grid, stream)
                strokes = dots.marked(points, tone[at], spec.mark, pen)
            layers.append(Layer(f"{context.name} {name}".strip(), pen, strokes))
        layers = with_ink(layers, context)
        if tones.picture:
            note_match(layers, tones.picture, spec, frame, context)
        return layers

    points = most * dots.mark_points(spec.mark, offered)
    return Plan(points, draw, offered, lambda thinning: thinning.dots(count))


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


def _covers(
    spec: Stipple, tones: OwnPens, frame: Frame, grid: Grid, pens: tuple[Pen, ...], context: Context
) -> list[Numbers]:
    """For each of the layer's own pens, the darkness that gives its share of the mix."""
    allowed = _allowed(spec, frame, grid, max(pens, key=lambda pen: pen.width), context)
    centres = grid.centres()
    covers = [
        spread_over(frame, cover)(centres).reshape(grid.shape)
        for cover in tones.covers(frame, 1 / grid.pixel.max(), pens)
    ]
    darkness = [np.where(cover > _BARE, cover / FULLEST, 0) * allowed for cover in covers]
    if not any(own.any() for own in darkness):
        raise InputError(NO_USE_FOR_PENS)
    return darkness


def _darkness(
    spec: Stipple, tones: Tones, frame: Frame, grid: Grid, pen: Pen, context: Context
) -> list[Numbers]:
    """For each ink, with the darkest of all at 1, and 0 wherever no dot may go."""
    allowed = _allowed(spec, frame, grid, pen, context)
    if not spec.follows_tone:
        return [allowed]
    centres = grid.centres()
    grids = [tone(centres).reshape(grid.shape) for tone in tones.over(frame, 1 / grid.pixel.max())]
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

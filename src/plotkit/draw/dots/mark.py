"""A tone in evenly spread dots, which lie closer where it is darker."""

import math
from collections.abc import Sequence

import numpy as np

from plotkit.draw.context import Context, Plan
from plotkit.draw.dots import amounts, stamps
from plotkit.draw.dots.amounts import BARE, FULLEST, Inking
from plotkit.draw.dots.spreading import spread_dots
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.match import FINEST_GRAIN, NO_USE_FOR_PENS, keep_inked_layers
from plotkit.draw.tones.tone import Shading, Tone
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.strokes import Numbers, Points, Strokes
from plotkit.limits import MAX_SPREAD_DOTS
from plotkit.process import map_in_threads
from plotkit.recipe.schema.marks import Stipple

# By default, dots cover the first share of the darkest paper. Under the second they look faint.
_GOOD_DEPTH, _FAINT_DEPTH = 0.5, 0.2
# A portrait is mostly pale, so it can afford this share, which makes its eyes dark.
_PORTRAIT_DEPTH = 0.9
# The default number of dots lies between these.
_FEWEST_DOTS, _MOST_DOTS = 500, 100_000
# A portrait's outline takes at most this share of an ink's dots.
_OUTLINE_SHARE = 0.1


def plan(spec: Stipple, tone: Tone, frame: Frame, context: Context) -> Plan:
    if spec.join:
        from plotkit.draw.dots import joining  # It brings SciPy's images, which are slow to load.

        return joining.plan(spec, tone, frame, context)
    count = spec.points or _MOST_DOTS
    grid = Grid.for_dots(frame.bounds, frame.place, count)

    def draw() -> list[Layer]:
        nonlocal count
        stamps.check_stamp(spec.mark, context)
        names, pens = zip(*tone.choose_inks(frame).items(), strict=True)
        shadings = _shade_inks(spec, tone, frame, grid, pens)
        shadings, outlines = _flatter_sitters(spec, tone, frame, grid, pens, shadings)
        inks = [_make_inking(spec, x, grid, pen) for x, pen in zip(shadings, pens, strict=True)]
        count, depth, stretch = _choose_amounts(spec, inks, pens[0], tone)
        context.findings.count_dots(count)
        counts = amounts.divide_dots(count, inks, depth, stretch)

        def draw_ink(k: int) -> list[Layer]:
            name = f"{context.name} {names[k]}".strip()
            if not counts[k]:
                return [Layer(name, pens[k], Strokes.of([]))]
            stream = amounts.open_stream(tone, names[k])
            density = inks[k].find_density(depth, stretch)
            outline = outlines.get(pens[k], np.zeros((0, 2)))
            if len(outline) > (most := int(_OUTLINE_SHARE * counts[k])):
                outline = outline[np.arange(most) * len(outline) // max(most, 1)]
            pixels = np.vstack([spread_dots(density, counts[k] - len(outline), stream), outline])
            columns, rows = pixels.astype(np.intp).T
            dots = grid.place.map_points(grid.to_frame(pixels))
            darkness = shadings[k].darkness[rows, columns]
            if not tone.owners:
                return [Layer(name, pens[k], stamps.stamp_dots(dots, darkness, spec.mark, pens[k]))]
            owners = shadings[k].find_owners((rows, columns))
            return [
                context.make_layer(pen, stamps.stamp_dots(dots[own], darkness[own], spec.mark, pen))
                for pen, own in ((pen, owners == i) for i, pen in enumerate(tone.owners))
            ]

        layers = [layer for part in map_in_threads(draw_ink, range(len(pens))) for layer in part]
        if tone.owners:
            return layers
        # Dots show nothing finer than about half the way from one to the next.
        grain = max(math.sqrt(frame.area.area / count) / pens[0].width / 2, FINEST_GRAIN)
        return keep_inked_layers(layers, tone, frame, grain)

    all_pens = tone.owners or tone.pens
    points = count * stamps.count_stamp_points(spec.mark, all_pens)
    return Plan(points, draw, all_pens, lambda thinning: thinning.reduce_dots(count))


def _shade_inks(
    spec: Stipple, tone: Tone, frame: Frame, grid: Grid, pens: Sequence[Pen]
) -> list[Shading]:
    """Give each ink's darkness: 1 is the most that dots can cover, and 0 is where none may go."""
    widest = max(pens, key=lambda pen: pen.width) if tone.is_mixed else pens[0]
    allowed = _find_room(spec, tone, frame, grid, widest)
    covers = tone.make_covers(frame, 1 / grid.pixel.max(), pens)
    shadings = [cover.shade(grid, spec.points or _MOST_DOTS) for cover in covers]
    grids = [shading.darkness for shading in shadings]
    if tone.is_exact:
        grids = [darkness * allowed for darkness in grids]
        amounts.check_not_all_clipped(grids[0], tone)
    elif tone.is_mixed:
        grids = [np.where(cover > BARE, cover / FULLEST, 0) * allowed for cover in grids]
        if not any(darkness.any() for darkness in grids):
            raise InputError(NO_USE_FOR_PENS)
    else:
        grids = amounts.level_darkness(spec, grids, allowed) if spec.follows_tone else [allowed]
    return [x._replace(darkness=darkness) for x, darkness in zip(shadings, grids, strict=True)]


def _find_room(spec: Stipple, tone: Tone, frame: Frame, grid: Grid, pen: Pen) -> Numbers:
    """Give 1 wherever a dot may go, and 0 elsewhere."""
    radius = stamps.measure_stamp_radius(spec.mark, pen)
    allowed = np.ones(grid.shape) * grid.flag_unclipped(tone.context, radius)
    if tone.has_own_frame:
        return allowed
    if frame.region is not None:
        allowed *= grid.flag_inside(frame.region, radius)
    elif spec.mark.shape != "tap" or spec.shape not in (None, "picture", "rectangle", "square", 4):
        allowed *= grid.flag_inside(frame.border, radius)
    if not allowed.any():
        raise InputError(
            "the area to fill leaves no room for a dot. Make it larger, or the dots smaller."
        )
    return allowed


def _flatter_sitters(
    spec: Stipple,
    tone: Tone,
    frame: Frame,
    grid: Grid,
    pens: Sequence[Pen],
    shadings: list[Shading],
) -> tuple[list[Shading], dict[Pen, Points]]:
    """Suit a portrait's tones to dots. Also give its outline's dots, in pixels, by their pen."""
    if not (tone.picture and (portrait := tone.picture.portrait)):
        return shadings, {}
    from plotkit.draw.dots import portraits  # Only a portrait needs all that it loads.

    sitters = portraits.find_sitters(tone.picture, portrait, frame, grid)
    pen = portraits.choose_main_pen(pens, tone.context.page.color)
    dot = 2 * stamps.measure_stamp_radius(spec.mark, pen) / (grid.pixel[0] * grid.place.scale)
    if len(pens) == 1 and not tone.is_mixed:
        darkness = shadings[0].darkness
        shadings = [Shading(sitters.flatter(darkness, dot, True) * (darkness > 0))]
    free = _find_room(spec, tone, frame, grid, pen) > 0
    return shadings, {pen: sitters.place_outline(shadings[pens.index(pen)].darkness, dot, free)}


def _make_inking(spec: Stipple, shading: Shading, grid: Grid, pen: Pen) -> Inking:
    pixel_area = float(grid.pixel.prod()) * grid.place.scale**2
    return Inking(
        shading.darkness,
        lambda darkness: stamps.measure_stamp_areas(spec.mark, pen, darkness) / pixel_area,
    )


def _choose_amounts(
    spec: Stipple, inks: list[Inking], pen: Pen, tone: Tone
) -> tuple[int, float, float]:
    """Give the number of dots, and the depth and stretch that they come to."""
    most_stretch = amounts.find_most_stretch(spec)
    is_portrait = tone.picture and tone.picture.portrait
    # A portrait's tones are opened already, and stretching them would leave its skin bare.
    good = (_PORTRAIT_DEPTH, 1) if is_portrait else (_GOOD_DEPTH * tone.strength, most_stretch)
    enough = amounts.count_dots(inks, *good)
    # True colours need all the ink that their mix asks for.
    usual = amounts.count_dots(inks, 1, 1) if spec.uses_own_pens else enough
    # A small, pale part of a logo must stay pale.
    fewest = _FEWEST_DOTS if tone.strength == 1 else 1
    count = spec.points or int(np.clip(_round_count(usual), fewest, _MOST_DOTS))
    depth, stretch = amounts.find_depth_and_stretch(inks, count, most_stretch)
    # An exact tone lies on bare paper, where even a few dots show it.
    if depth < _FAINT_DEPTH and spec.follows_tone and not tone.is_exact:
        wider = 2 * stamps.measure_stamp_radius(spec.mark, pen) * math.sqrt(enough / count)
        more = f"about {_round_count(enough):,} dots, " if enough <= MAX_SPREAD_DOTS else ""
        tone.context.warn(
            f"{count:,} dots are too few for this picture: they cover {depth:.0%} of its darkest "
            f"parts, so it will look faint. Use {more}dots {wider:.1f} mm wide, or a smaller box."
        )
    return count, depth, stretch


def _round_count(count: float) -> int:
    return int(float(f"{count:.2g}"))

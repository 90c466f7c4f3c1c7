"""A chaos game's density in engraved strokes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from plotkit.context import Context, Plan
from plotkit.drawing import Layer
from plotkit.geometry.cutting import clip
from plotkit.geometry.engraving import shading
from plotkit.geometry.engraving.flow import directions
from plotkit.geometry.engraving.grids import made_symmetric, soft
from plotkit.geometry.engraving.joining import finished
from plotkit.geometry.engraving.sharing import shared
from plotkit.geometry.engraving.streamlines import Limits, streamlines
from plotkit.geometry.strokes import Numbers
from plotkit.geometry.symmetry import ONE_COPY, moved
from plotkit.marks import engrave
from plotkit.marks.grid import Grid
from plotkit.recipe.schema.chaos import Chaos
from plotkit.tones.systems import System

_JUMPS_PER_PIXEL, _FEWEST_JUMPS, _MOST_JUMPS = 12, 2_500_000, 60_000_000
# The share of its frame that a game's ink covers, and the least for its darkest folds.
_INK, _LEAST_BLACK = 0.17, 0.6


class _Manner(NamedTuple):
    #: The most ink for its darkest folds. Past 1, they swell.
    black: float
    #: How much less calm than a photograph it is, having no noise, and perhaps fine leaves.
    lively: float
    limits: Limits


# An icon's palest parts are veils, worth drawing. A flame's are dust.
_MANNERS = {
    "icon": _Manner(2.6, 0.05, Limits(palest=0.04, worth=1.8, bold=0.25)),
    "flame": _Manner(1.7, 0.2, Limits(palest=0.075, worth=1.8, bold=0.28)),
    "maps": _Manner(1.2, 0.25, Limits(palest=0.06, worth=1.8, bold=0.25)),
}


def plan(spec: Chaos, system_now: Callable[[], System], context: Context) -> Plan:
    pens = list(dict.fromkeys(context.pens))
    width, manner = max(pen.width for pen in pens), _MANNERS[spec.family]

    def grid_of(system: System) -> Grid:
        return Grid.for_pen(system.frame, context.box.fit(system.frame), width)

    def draw() -> list[Layer]:
        system = system_now()
        grid = grid_of(system)
        copies = engrave.in_pixels(system.copies, grid)
        jumps = int(np.clip(_JUMPS_PER_PIXEL * np.prod(grid.shape), _FEWEST_JUMPS, _MOST_JUMPS))
        counts, colors = system.tally(context.stream(), jumps, grid.frame, grid.shape)
        darkness = soft(made_symmetric(system.shaded(counts, spec.compression), copies), 0.5)
        wanted = _wanted(darkness, spec)
        flow, _ = directions(np.sqrt(darkness), spec.smooth - manner.lively, spec.angle)
        strokes = streamlines(wanted, flow, copies, manner.limits.scaled(spec.density))
        if not len(strokes):
            raise engrave.nothing_to_engrave(pens[0])

        turns = system.pens(colors, len(context.pens))
        pen_of = np.array([pens.index(pen) for pen in context.pens])[turns]
        parts = shared(strokes, pen_of, darkness * (counts > 0), len(pens))
        frame = _frame(system, grid)
        layers = []
        for pen, part in zip(pens, parts, strict=True):
            own = clip(engrave.on_the_page(finished(part, wanted, copies), grid), frame)
            layers.append(context.share(pen, engrave.without_specks(own, pen)))
        return layers

    # What a seed invents is not known yet, but is about square.
    square = (0, 0, 1, 1)
    grid = (
        Grid.for_pen(square, context.box.fit(square), width)
        if spec.is_invented
        else grid_of(system_now())
    )
    return Plan(
        engrave.most_points(grid), draw, context.pens, lambda less: engrave.thinned(spec, less)
    )


def _frame(system: System, grid: Grid) -> shapely.Geometry:
    """On the page. What one copy would lose at the frame's edge, all lose."""
    corners = shapely.get_coordinates(shapely.box(*system.frame))
    copies = ONE_COPY if system.is_cropped else system.copies
    frames = shapely.polygons([grid.place.points(moved(corners, copy)) for copy in copies])
    return shapely.intersection_all(frames)


def _wanted(darkness: Numbers, spec: Chaos) -> Numbers:
    """A game that fills its frame is drawn paler than a sparse one, so both take about as long."""
    black = np.clip(_INK / max(darkness.mean(), 1e-9), _LEAST_BLACK, _MANNERS[spec.family].black)
    return shading.as_strokes(shading.swollen(darkness * black * spec.density))

"""A chaos game's density in engraved strokes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from plotkit.draw.chaos.systems import System
from plotkit.draw.context import Context, Plan
from plotkit.draw.engraving import flow, mark
from plotkit.draw.engraving.flow import directions
from plotkit.draw.engraving.joining import finished, shared
from plotkit.draw.engraving.streamlines import Limits, streamlines
from plotkit.draw.tones.grid import MOST_PEN_PIXELS, Grid
from plotkit.drawing import Layer
from plotkit.geometry.cutting import clip
from plotkit.geometry.grids import continued, made_symmetric, soft
from plotkit.geometry.polygons import ONE_COPY, moved
from plotkit.geometry.strokes import Bounds, Numbers, bounds
from plotkit.recipe.schema.chaos import Chaos

_JUMPS_PER_PIXEL, _FEWEST_JUMPS, _MOST_JUMPS = 12, 2_500_000, 60_000_000
# The share of its frame that a game's ink covers, and the least for its darkest folds.
_INK, _LEAST_BLACK = 0.17, 0.6
# The most area for all copies of a view, in views; and the narrowest frame, in pen widths.
_MOST_VIEWS, _NARROWEST = 8.5, 7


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
        place = context.box.fit(system.frame)
        return Grid.for_pen(_broad(system.frame, width / place.scale), place, width)

    def draw() -> list[Layer]:
        system = system_now()
        grid = grid_of(system)
        jumps = int(np.clip(_JUMPS_PER_PIXEL * np.prod(grid.shape), _FEWEST_JUMPS, _MOST_JUMPS))
        counts, colors = system.tally(context.stream(), jumps, grid.frame, grid.shape)
        whole, symmetry = _with_its_copies(system, grid)
        copies = mark.in_pixels(symmetry, grid)
        darkness = soft(made_symmetric(system.shaded(counts, spec.compression), copies), 0.5)
        wanted = _wanted(darkness, spec)
        pen_of = np.array([pens.index(pen) for pen in context.pens])
        pen_of = pen_of[system.pens(colors, len(context.pens))]
        inks = [darkness * (counts > 0) * (pen_of == index) for index in range(len(pens))]
        if whole != grid:
            points = (whole.centres() - grid.frame[:2]) / grid.pixel
            darkness, wanted, *inks = (
                continued(part, points, copies).reshape(whole.shape)
                for part in (darkness, wanted, *inks)
            )
            grid, copies = whole, mark.in_pixels(symmetry, whole)
        # An icon is all folds, and a flame may have wide flat parts.
        rings = copies if spec.family == "flame" else ONE_COPY
        flow, _ = directions(np.sqrt(darkness), spec.smooth - manner.lively, spec.angle, rings)
        strokes = streamlines(wanted, flow, copies, manner.limits.scaled(spec.density))
        if not len(strokes):
            raise mark.nothing_to_engrave(pens[0])

        parts = shared(strokes, inks)
        frame = _frame(system, grid)
        layers = []
        for pen, part in zip(pens, parts, strict=True):
            own = clip(grid.on_the_page(finished(part, wanted, copies)), frame)
            layers.append(context.share(pen, mark.without_specks(own, pen)))
        return layers

    # What a seed invents is not known yet, but is about square.
    square = (0, 0, 1, 1)
    grid = (
        Grid.for_pen(square, context.box.fit(square), width)
        if spec.is_invented
        else grid_of(system_now())
    )
    return Plan(mark.most_points(grid), draw, context.pens, lambda less: mark.thinned(spec, less))


def _broad(frame: Bounds, pen_width: float) -> Bounds:
    """With room for a stroke, even if the game lies along one line."""
    low, high = np.reshape(frame, (2, 2))
    spare = np.maximum(_NARROWEST * pen_width - (high - low), 0) / 2
    return bounds(np.array([low - spare, high + spare]))


def _with_its_copies(system: System, grid: Grid) -> tuple[Grid, Numbers]:
    """A grid that holds every copy of a camera's view, so that no stroke ends where one does.

    A view far from the middle shows little symmetry, and is drawn without.
    """
    if not system.is_cropped or len(system.copies) == 1:
        return grid, system.copies
    corners = shapely.get_coordinates(shapely.box(*grid.frame))
    frame = bounds(np.concatenate([moved(corners, copy) for copy in system.copies]))
    pixels = shapely.box(*frame).area / grid.pixel.prod()
    if pixels > min(_MOST_VIEWS * np.prod(grid.shape), 0.99 * MOST_PEN_PIXELS):
        return grid, ONE_COPY
    return Grid.for_pen(frame, grid.place, grid.pixel[0] * grid.place.scale), system.copies


def _frame(system: System, grid: Grid) -> shapely.Geometry:
    """On the page. What one copy would lose at the frame's edge, all lose."""
    corners = shapely.get_coordinates(shapely.box(*_broad(system.frame, grid.pixel[0])))
    copies = ONE_COPY if system.is_cropped else system.copies
    frames = shapely.polygons([grid.place.points(moved(corners, copy)) for copy in copies])
    return shapely.intersection_all(frames)


def _wanted(darkness: Numbers, spec: Chaos) -> Numbers:
    """A game that fills its frame is drawn paler than a sparse one, so both take about as long."""
    black = np.clip(_INK / max(darkness.mean(), 1e-9), _LEAST_BLACK, _MANNERS[spec.family].black)
    return flow.as_strokes(flow.swollen(darkness * black * spec.density))

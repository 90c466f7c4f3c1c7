"""The curve's `detail`: bending one pen's line to its picture."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from plotkit.drawing import Pen
from plotkit.errors import Fix, InputError, say
from plotkit.geometry.curve.fit import fitted
from plotkit.geometry.detail import bolder
from plotkit.geometry.grids import read
from plotkit.geometry.strokes import Numbers, Points, Strokes
from plotkit.geometry.subject import subject
from plotkit.marks.grid import Grid
from plotkit.recipe.schema.curve import Curve
from plotkit.regions.frames import Frame
from plotkit.tones.tone import Cover

#: What easing makes of each corner.
POINTS_PER_CORNER = 2
# How much faint detail is added at a `detail` of 1: to choose the cells, and to bend the line.
_FOR_CELLS, _FOR_BENDING = 2.8, 3.0
# Skin reads as a tone only while its pattern is fine, so pale tones are darkened a little.
_GAMMA = 0.82
_BLANK = 0.02


def grain_of(spec: Curve) -> float:
    """How far the line blurs a picture, in pen widths."""
    return 2.2 if spec.detail else 4.0


def check_size_to_fit(frame: Frame, pens: Iterable[Pen]) -> None:
    for pen in pens:
        Grid.with_border(frame.bounds, frame.place, pen.width)


class Fit:
    def __init__(self, spec: Curve, cover: Cover, frame: Frame, pen: Pen) -> None:
        self._spec, self._pen = spec, pen
        self.grid = Grid.with_border(frame.bounds, frame.place, pen.width)
        self.darkness = cover.at(self.grid.centres()).reshape(self.grid.shape).clip(0, 1)

    def tone(self, points: Points) -> Numbers:
        """At points of the frame: how dark to make the curve before it is bent."""
        grid, darkness = self.grid, bolder(self.darkness, _FOR_CELLS * self._spec.detail)
        return read(darkness**_GAMMA, (points - grid.frame[:2]) / grid.pixel)

    def bent(self, loops: Strokes, area: shapely.Geometry) -> Strokes:
        """Closed strokes on the page, with sharp corners. What is on the area's edge stays put."""
        spec, grid = self._spec, self.grid
        if not len(loops):
            return loops
        free = grid.inside(area, -0.5 * self._pen.width) > 0
        darkness = bolder(self.darkness, _FOR_BENDING * spec.detail) * spec.darkness
        return grid.on_the_page(fitted(grid.in_pixels(loops), darkness, free, spec.round))


def shared_subject(fits: Sequence[Fit | None]) -> shapely.Geometry | None:
    """On the page: what lies in front of a white background, for all of a picture's inks."""
    inks = [fit for fit in fits if fit]
    if not inks:
        return None
    grid = inks[0].grid
    darkness = np.max([fit.darkness for fit in inks if fit.grid == grid], axis=0)
    if darkness.max() < _BLANK:
        raise InputError(
            say(
                "the picture is blank. Use another picture, or ink its light parts with {}.",
                Fix("invert", True, "--invert"),
            )
        )
    area = subject(darkness)
    return area and shapely.transform(area, lambda xy: grid.place.points(grid.in_frame(xy)))

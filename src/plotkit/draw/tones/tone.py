"""The interface between tones and marks, and the two simplest tones.

A tone says how much of each pen's ink is wanted where, and a mark lays that ink. A mark asks its
`Tone` to choose its inks, then for a `Cover` of each. It reads a cover at any points (`Cover.at`),
or on pixels of its own (`Cover.shade`). All else that a mark may need to know is an attribute of
the tone, so no mark asks what kind of tone it has.

The other tones are in `image.py` and in `draw/chaos/tone.py`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from plotkit.draw.context import Context
from plotkit.draw.regions.frames import Frame, make_frame
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.picture import Picture
from plotkit.drawing import Pen
from plotkit.errors import InputError
from plotkit.geometry.grids import blur_grid, sample_grid, sample_unit_square, smoothstep
from plotkit.geometry.polygons import ONE_COPY, cos_sin
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Indices, Numbers, Points, dot, norm
from plotkit.recipe.schema.marks import Toned

# The noise repeats after this many cells.
_LATTICE = 64

#: Picks some of a grid's pixels, as their rows and their columns.
Pixels = tuple[Indices, Indices] | tuple[slice, slice]


class Shading(NamedTuple):
    """A cover on a mark's own pixels."""

    darkness: Numbers
    #: Gives the pen that owns each of some pixels, as its place in the tone's `owners`.
    #: By default, the first owns them all.
    find_owners: Callable[[Pixels], Indices] = lambda _: np.zeros(1, dtype=np.int64)


class Folds(NamedTuple):
    """How strokes should follow a tone that is made of thin folds on bare paper."""

    #: The least and the most ink for its darkest folds. Above 1, a fold is drawn wider.
    black: tuple[float, float]
    #: How much less its directions need smoothing than a photograph's, since it has no noise.
    liveliness: float
    #: Anything paler than this is dust, and is not drawn.
    palest: float
    #: Anything paler than this is drawn only in long strokes.
    bold: float
    #: Whether it may have wide, flat parts, where strokes should go round its centre of symmetry.
    has_flats: bool = False


@dataclass(frozen=True)
class Cover:
    """How much of one ink is wanted, from 0 to 1."""

    #: Gives the cover at points of the frame.
    at: Callable[[Points], Numbers]
    #: The pixels that it is made of, if any. They span the frame's picture.
    grid: Numbers | None = None
    #: Its symmetry, as a matrix for each copy, in the frame's coordinates.
    copies: Numbers = field(default_factory=ONE_COPY.copy)
    #: Whether the frame shows only a part of that symmetry, as a camera's view may.
    is_cropped: bool = False
    #: An exact tone works its cover out afresh on a mark's pixels. See `shade`.
    work_out: Callable[[Grid, int | None], Shading] | None = None

    @staticmethod
    def of(grid: Numbers, frame: Frame) -> "Cover":
        """Make a cover from pixels that span the frame's picture."""
        corner = np.array(frame.picture[:2])
        sides = frame.picture[2:] - corner
        return Cover(lambda points: sample_unit_square(grid, (points - corner) / sides), grid)

    def shade(self, grid: Grid, dots: int | None = None) -> Shading:
        """Give the cover on a mark's pixels. If only so many `dots` will show it, say so."""
        if self.work_out:
            return self.work_out(grid, dots)
        return Shading(self.at(grid.list_centres()).reshape(grid.shape))


class Tone:
    """The base tone is solid ink in the layer's first pen."""

    #: What messages call it.
    noun = "picture"
    picture: Picture | None = None
    #: Whether covers are true shares of the paper, as a mix of colours needs. If not, 1 is only the
    #: darkest, and a mark spreads the covers over the range that it can draw.
    is_mixed = False
    #: Whether `Cover.shade` is free of noise and grey paper, so that a mark need not level it.
    is_exact = False
    #: Whether its frame is only the bounds of its ink, so that a mark need not keep off the edge.
    has_own_frame = False
    #: Whether `find_frame` takes too long for planning, which then uses `estimate_frame`.
    has_slow_frame = False
    #: For a flat region: how much of a mark's usual ink it wants.
    strength = 1.0
    #: For a tone that is made of folds: how strokes should follow them.
    folds: Folds | None = None
    #: The pens among which its one ink is divided, each drawing the parts that it owns.
    owners: tuple[Pen, ...] = ()

    def __init__(self, spec: Toned, context: Context) -> None:
        self.spec, self.context = spec, context
        #: Every pen that `choose_inks` may choose.
        self.pens = context.pens[:1]

    def find_frame(self) -> Frame:
        """Give the frame that the tone is drawn in."""
        spec, crop = self.spec, self.picture.crop if self.picture else None
        return make_frame(
            spec.outline, spec.fill, crop, self.context, is_flat=not spec.follows_tone
        )

    def estimate_frame(self) -> Frame:
        """Give a frame that is quick to find, and near enough to size the layer up."""
        return self.find_frame()

    def choose_inks(self, frame: Frame) -> dict[str, Pen]:
        """Give a pen for each ink, under the word that is added to its layer's name."""
        return {"": self.pens[0]}

    def make_covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        """Give a cover for each of those pens, with about `per_unit` pixels to a unit of the frame.

        `most` is the share of the paper that the mark can cover in each pen.
        """
        covers = self._make_covers(frame, per_unit, pens, most)
        return _fade_covers(covers, frame, self.spec.fade) if self.spec.fade else covers

    def _make_covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        """Give the covers before any fading. Each kind of tone has its own way."""
        return [Cover(lambda points: np.ones(len(points)))]


class FieldTone(Tone):
    """A gradient or clouds, which needs no file."""

    def _make_covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        return [Cover(partial(self._find_darkness, frame))]

    def _find_darkness(self, frame: Frame, points: Points) -> Numbers:
        keys = self.spec.tone
        assert keys is not None
        if frame.region is not None:  # A field spans the points that it is given.
            points = points.clip(frame.picture[:2], frame.picture[2:])
        if keys.kind == "linear":
            darkness = _shade_linearly(points, keys.angle)
        elif keys.kind == "radial":
            darkness = _shade_radially(points)
        else:
            darkness = _shade_with_noise(points, keys.scale, self.context.open_stream())
        return (1 - darkness if self.spec.invert else darkness) ** self.spec.gamma


def _fade_covers(covers: list[Cover], frame: Frame, distance: float) -> list[Cover]:
    """Take all the ink from the frame's edge, and less and less of it over a distance in mm."""
    grid = Grid.for_dots(frame.bounds, frame.place, 0)
    middle = grid.flag_inside(frame.area, distance / 2)
    if not middle.any():
        raise InputError(
            f"fading over {distance:g} mm leaves nothing to draw. Lower it, or use a larger box.",
            ("fade",),
        )
    # Blurring rounds the corners, where the distance from the edge would have a crease.
    blurred = blur_grid(middle, distance / 4 / (grid.pixel.max() * frame.place.scale))
    shares = ((blurred - 0.025) / 0.95).clip(0, 1)

    def keep_at(points: Points) -> Numbers:
        return sample_grid(shares, (points - grid.frame[:2]) / grid.pixel)

    def keep_on(pixels: Grid) -> Numbers:
        return keep_at(pixels.list_centres()).reshape(pixels.shape)

    def fade(cover: Cover) -> Cover:
        def work_out(pixels: Grid, dots: int | None) -> Shading:
            shading = cover.shade(pixels, dots)
            return shading._replace(darkness=shading.darkness * keep_on(pixels))

        own = cover.grid
        if own is not None:
            own = own * keep_on(Grid(frame.picture, frame.place, (len(own), own.shape[1])))
        # The frame need not share the tone's symmetry.
        return replace(
            cover,
            at=lambda points: cover.at(points) * keep_at(points),
            grid=own,
            copies=ONE_COPY,
            work_out=work_out,
        )

    return list(map(fade, covers))


def _shade_linearly(points: Points, degrees: float) -> Numbers:
    """Grow darker in the direction of the angle, which is clockwise from pointing right."""
    return _stretch(dot(points, np.array(cos_sin(degrees))))


def _shade_radially(points: Points) -> Numbers:
    """Grow darker towards the middle."""
    return 1 - _stretch(norm(points - points.mean(axis=0)))


def _shade_with_noise(points: Points, scale: float, stream: Stream) -> Numbers:
    """Make clouds about `scale` of the frame across, from three octaves of smooth noise."""
    total = np.zeros(len(points))
    turned = points / np.ptp(points, axis=0).max() / scale
    for weight in (1, 0.4, 0.15):
        # Turning each octave keeps the lattice's rows from showing.
        turned = np.column_stack([dot(turned, np.array(row)) for row in ((0.8, 0.6), (-0.6, 0.8))])
        lattice = stream.take(_LATTICE**2).reshape(_LATTICE, _LATTICE)
        cell = np.floor(turned)
        wrapped = np.pad(lattice, (0, 1), mode="wrap")
        total += weight * sample_grid(
            wrapped, cell % _LATTICE + smoothstep(turned - cell, 0, 1) + 0.5
        )
        turned = turned * 2
    return _stretch(total)


def _stretch(values: Numbers) -> Numbers:
    """Scale values to run from 0 to 1."""
    return (values - float(values.min())) / max(float(np.ptp(values)), 1e-12)

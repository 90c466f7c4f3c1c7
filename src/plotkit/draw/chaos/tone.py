"""A chaos game as a tone: it is dark where the game's points crowd.

Every mark draws a game through `GameTone`, whether the recipe gives the game as a mark's `tone` or
as a `chaos` layer that is shaded, joined or engraved.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Self

import numpy as np
import shapely

from plotkit.draw.chaos.density import FINE_BLACK
from plotkit.draw.chaos.systems import System, plan_system
from plotkit.draw.context import Context
from plotkit.draw.regions.frames import Frame, make_outline, make_square_frame
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.tone import Cover, Folds, Shading, Tone
from plotkit.drawing import Pen
from plotkit.errors import InputError, blame_key
from plotkit.geometry.areas import (
    grow_area,
    keep_polygons,
    mend_area,
    remove_specks,
    trace_area_above,
)
from plotkit.geometry.polygons import make_scaling_matrix, transform_copies, transform_points
from plotkit.geometry.strokes import Bounds, Numbers, find_bounds
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.marks import Toned

# On a mark's own pixels, the game is played for so many jumps to each pixel, or to each dot.
_JUMPS_PER_PIXEL, _JUMPS_PER_DOT, _FEWEST_JUMPS = 12, 60, 2_500_000
# A `chaos` layer plays at most so many jumps, in dots or engraved.
_MOST_JUMPS_FOR_DOTS, _MOST_JUMPS_FOR_FOLDS = 40_000_000, 60_000_000
# A game that is the `tone` of a mark plays this many.
_JUMPS = 4_000_000
# A cover that is read at points has at most so many pixels.
_MOST_PIXELS = 1_000_000
# A line cannot show a thin, dark thread as dots do, so this much of its game's ink is full black.
_BOLD_BLACK = 0.5

# An icon's palest parts are veils, which are worth drawing. A flame's are dust.
_FOLDS = {
    "icon": Folds(black=(0.6, 2.6), liveliness=0.05, palest=0.04, bold=0.25),
    "flame": Folds(black=(0.6, 1.7), liveliness=0.2, palest=0.075, bold=0.28, has_flats=True),
    "maps": Folds(black=(0.6, 1.2), liveliness=0.25, palest=0.06, bold=0.25),
}

# An outline leaves out dust that is paler than this, which it would ring with stray loops.
_PALEST_OUTLINED = 0.045
# For an outline, in pixels: the blur, how far threads are thickened, and the least piece or hole.
_BLUR, _SWELL, _SPECK = 0.7, 0.35, 30


class GameTone(Tone):
    """A game's density, as large as fits in the middle of the frame's picture."""

    noun = "game"
    is_exact = True

    def __init__(
        self, spec: Toned, context: Context, game: Chaos, get_system: Callable[[], System]
    ) -> None:
        super().__init__(spec, context)
        self._game, self._get_system = game, get_system
        self._gamma, self._most_jumps = spec.gamma, _JUMPS

    @classmethod
    def for_layer(
        cls, spec: Toned, context: Context, game: Chaos, get_system: Callable[[], System]
    ) -> Self:
        """Make the tone of a `chaos` layer, which is its own frame and is shared among its pens."""
        tone = cls(spec, context, game, get_system)
        tone.has_own_frame, tone.has_slow_frame = True, game.is_invented
        tone.owners = tuple(dict.fromkeys(context.pens))
        tone.pens = (max(tone.owners, key=lambda pen: pen.width),)
        tone.folds = _FOLDS[game.family] if game.engrave else None
        tone._most_jumps = _MOST_JUMPS_FOR_FOLDS if game.engrave else _MOST_JUMPS_FOR_DOTS
        return tone

    @classmethod
    def for_mark(cls, mark: str, spec: Toned, context: Context) -> Self:
        """Make the game that is given as a mark's `tone`."""
        assert spec.tone
        game = spec.tone.chaos
        assert game
        with blame_key("tone", "chaos"):
            tone = cls(spec, context, game, plan_system(game, context, (mark, "tone", "chaos")))
        tone.has_slow_frame = spec.tone.outline
        # A stipple reads the bold cover, as the curve does, so that stored sheets keep their dots.
        # A negative reads it too, since its thin, pale threads would be lost in the black.
        tone.is_exact = mark != "stipple" and not spec.invert
        tone.folds = _FOLDS[game.family] if tone.is_exact else None
        if mark == "engrave" and spec.invert:  # Solid strokes would close over its paler threads.
            tone._gamma *= 2
        return tone

    def estimate_frame(self) -> Frame:
        """Let a plain frame stand in for that of a game that is yet to be invented or outlined."""
        if not self.has_slow_frame:
            return self.find_frame()
        return self._make_own_frame((0, 0, 1, 1)) if self.has_own_frame else super().find_frame()

    def find_frame(self) -> Frame:
        if self.has_own_frame:
            return self._make_own_frame(self._get_system().frame)
        if self.spec.tone and self.spec.tone.outline:
            return self._trace_frame()
        return super().find_frame()

    def _make_covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        system, find_size = self._get_system(), partial(frame.count_pixels, per_unit, _MOST_PIXELS)
        # The game is played only once the mark reads the cover, in whichever way it does.
        bold = cache(lambda: Cover.of(self._adjust(self._shade_boldly(find_size())), frame))
        copies, to_game = system.copies, None
        if not self.has_own_frame:
            to_frame = _fit_view(_widen_to(system.frame, find_size()), frame.picture)
            copies, to_game = (
                transform_copies(copies, to_frame),
                np.linalg.inv(to_frame).astype(float),
            )
        cover = Cover(lambda points: bold().at(points), copies=copies, is_cropped=system.is_cropped)
        if self.is_exact:
            cover = replace(cover, work_out=partial(self._shade_grid, to_game))
        return [cover]

    def _shade_grid(self, to_game: Numbers | None, grid: Grid, dots: int | None) -> Shading:
        """Shade a mark's own pixels. `to_game` leads from their frame to the game's coordinates."""
        view = grid.frame
        if to_game is not None:
            view = find_bounds(transform_points(np.reshape(view, (2, 2)), to_game))
        jumps = _JUMPS_PER_DOT * dots if dots else _JUMPS_PER_PIXEL * grid.shape[0] * grid.shape[1]
        jumps = min(max(jumps, _FEWEST_JUMPS), self._most_jumps)
        shading = self._shade(view, grid.shape, jumps, FINE_BLACK)
        return shading._replace(darkness=self._adjust(shading.darkness))

    def _shade_boldly(self, size: tuple[int, int]) -> Numbers:
        """Shade the whole game, in the middle of a picture of this width and height in pixels."""
        view = _widen_to(self._get_system().frame, size)
        return self._shade(view, size[::-1], _JUMPS, _BOLD_BLACK).darkness

    def _shade(self, view: Bounds, shape: tuple[int, int], jumps: int, black: float) -> Shading:
        """Play the game, tally its points on pixels over the view, and shade the counts."""
        system, pens = self._get_system(), self.context.pens
        counts, colors = system.tally(self.context.open_stream(), jumps, view, shape)
        darkness = system.shade(counts, self._game.compression, black)
        return Shading(darkness, lambda pixels: system.choose_pens(colors[pixels], pens))

    def _adjust(self, darkness: Numbers) -> Numbers:
        darkness = 1 - darkness if self.spec.invert else darkness
        return darkness if self._gamma == 1 else darkness**self._gamma

    def _make_own_frame(self, own: Bounds) -> Frame:
        """Give a frame in the game's own coordinates, with its bounds for an outline."""
        (low, high), square = np.reshape(own, (2, 2)), make_outline("square")
        outline = replace(square, triangles=low + square.triangles * (high - low))
        return Frame(outline, self.context.box.fit(own), own, own)

    def _trace_frame(self) -> Frame:
        """Give a frame whose region is the game's own outline, placed as its dots would be."""
        frame = make_square_frame(self._get_system().frame, self.context)
        width = max(pen.width for pen in self.context.pens)
        size = frame.count_pixels(frame.place.scale / width, _MOST_PIXELS)
        corners = np.reshape(frame.picture, (2, 2))
        pixel = np.ptp(corners, axis=0) / size
        body = _trace_body(self._shade_boldly(size))
        area = shapely.transform(body, lambda xy: frame.place.map_points(corners[0] + xy * pixel))
        if area.is_empty:
            raise InputError("this game is too small or faint to outline. Use a larger box.")
        return replace(frame, region=mend_area(area))


def _widen_to(frame: Bounds, size: tuple[int, int]) -> Bounds:
    """Widen a frame about its middle to the proportions of this width and height."""
    low, high = np.reshape(frame, (2, 2))
    middle, half = (low + high) / 2, ((high - low) / size).max() * np.array(size) / 2
    return find_bounds(np.array([middle - half, middle + half]))


def _fit_view(view: Bounds, picture: Bounds) -> Numbers:
    """Give the matrix that lays a view of the game over a picture of the same proportions."""
    source, target = np.reshape(view, (2, 2)), np.reshape(picture, (2, 2))
    scale = np.ptp(target[:, 0]) / np.ptp(source[:, 0])
    return make_scaling_matrix(scale, source.mean(axis=0), target.mean(axis=0))


def _trace_body(darkness: Numbers) -> shapely.Geometry:
    """Give the area that the game covers, in pixels that are about as wide as the pen."""
    from plotkit.geometry.grids import (
        blur_grid,  # It brings SciPy's images, which are slow to load.
    )

    # Dark parts count no more than pale ones, or the blur would swell them and close their gaps.
    body = blur_grid((darkness / (2 * _PALEST_OUTLINED)).clip(0, 1), _BLUR)
    area = grow_area(keep_polygons(trace_area_above(body, 0.45)), _SWELL)
    area = keep_polygons(area & shapely.box(0, 0, *darkness.shape[::-1]))
    return remove_specks(shapely.simplify(area, 0.1), _SPECK)

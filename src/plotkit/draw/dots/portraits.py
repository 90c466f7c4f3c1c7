"""The tones that dots give a portrait, and which of them lie in loose dots and which in rows.

Every loose dot costs a lift of the pen, and skin is where they are best spent. So pale tones are
opened, most of all in clothes, while the features keep their depth. Darker skin gets larger dots
more than it gets more of them. Hair, dark fur and dark cloth go to `rows.py`, which needs few
lifts. Pixels are those of the mark's own grid.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from plotkit.draw.dots.amounts import BARE
from plotkit.draw.dots.rows import draw_rows
from plotkit.draw.engraving.flow import Flow
from plotkit.draw.engraving.joining import keep_clear, keep_stretches
from plotkit.draw.engraving.outlines import draw_outlines
from plotkit.draw.regions.frames import Frame
from plotkit.draw.sitters.placed import place_sitters
from plotkit.draw.sitters.portrait import Parts, Portrait
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.picture import Picture
from plotkit.drawing import Pen, measure_lightness
from plotkit.geometry.areas import to_lines
from plotkit.geometry.grids import (
    blur_grid,
    blur_weighted,
    embolden,
    is_on,
    sample_grid,
    smoothstep,
)
from plotkit.geometry.polygons import make_ring
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, close_loop

# Each pair gives some darknesses, and the cover that dots give them.
_SKIN = (0, 0.06, 0.2, 0.35, 0.5, 0.7, 0.9), (0, 0.018, 0.048, 0.125, 0.27, 0.6, 1)
_HAIR = (0, 0.1, 0.25, 0.5, 0.75, 1), (0, 0.03, 0.15, 0.37, 0.58, 0.7)
_CLOTH = (0, 0.1, 0.24, 0.34, 0.45, 0.6, 1), (0, 0.007, 0.025, 0.13, 0.24, 0.4, 0.66)
# Light ink has these in place of those for skin, and for hair and cloth.
_LIT_SKIN = (0, 0.1, 0.3, 0.5, 0.7, 0.85, 1), (0, 0.02, 0.07, 0.19, 0.36, 0.46, 0.9)
_LIT_REST = (0, 0.03, 0.3, 1), (0, 0.025, 0.17, 0.6)
# So much of a picture's faint detail is added again.
_BOLDER = 0.5
# Skin that is paler than these has faint features, whose dark detail is added so many times more.
_PALE_SKIN, _BOLDER_IF_PALE = (0.2, 0.4), 1.4
# A face that is only so many dots wide needs this share more of them to show its form.
_SMALL_FACE = (85, 120), (0.4, 0)
# Between these mean darknesses a face goes from fair to dark, and its paler parts gain so much.
_COMPLEXION, _DEEPER = (0.235, 0.285), 0.13
# Between these mean darknesses, an animal's face goes from dots to the rows that hair has.
# Its sheen then gains this share of the way to black, or the animal would look grey.
_DARK_FUR, _SHEEN = (0.3, 0.32), 0.1
# For skin of these covers, a dot has so many times the ink of a tap. Deep shadows need fine dots.
_SWELLING = (0.06, 0.13, 0.26, 0.4, 0.5), (1, 1.5, 2.3, 2.6, 1)
# A face of the first width in pens has no room for larger dots, and one of the second has it all.
_ROOM_TO_SWELL = 30, 110
# A dot with less than so many times the ink of a tap is left as a tap.
_LEAST_SWELLING = 1.2
# A tap lays so many times the ink of a disc as wide as the pen.
_TAP = 1.17
# The folds of clothes are so much bolder, since a pale shirt has nothing else to show.
_FOLDS = 2.0
# Several inks are each thinned by this share on skin, so that their dots stay apart.
_THINNER_MIX = 0.45
# Away from skin, dots fall into rows above this cover.
_PALEST_ROWS = 0.042
# Round a face, as under the jaw, skin also falls into rows above this cover.
_CAST_SHADOW = 0.22
# Skin away from a face has this share of the ink, which draws the eye to the face.
_NECK = 0.65
# The gaps in a row are so many times the distance at which dots join.
_GAP = 1.8
# In widths of a dot: how far apart those of the outline are.
_OUTLINE_PITCH = 3.1
# In widths of the pen: dots that join from farther than this are also fewer in the pale parts.
_USUAL_DISTANCE = 5.0
# In widths of the pen: how far a lone dot is moved from all else, and in how many rounds.
_APART, _PARTINGS = 1.5, 10


class DotLayout(NamedTuple):
    """One ink of a portrait, divided among the ways of laying it."""

    #: The cover for loose dots, and that for rows. No pixel has both.
    loose: Numbers
    rows: Numbers
    #: How many times the ink of a tap each loose dot has. `loose` is divided by this already.
    swelling: Numbers
    #: The dots that give a pale head an edge, and the lines that do so for clothes.
    outline: Points
    contours: Strokes
    #: The tone whose folds the rows follow. It does not fade, or they would run round the frame.
    folds: Numbers
    is_light_ink: bool

    def space_out(self, distance: float) -> "DotLayout":
        """Save lifts where dots may not join, by using fewer. The features stay as dark."""
        share = min(_USUAL_DISTANCE / distance, 1)
        kept = share + (1 - share) * smoothstep(self.loose, 0.15, 0.5)
        return self._replace(loose=self.loose * kept, outline=self.outline[:: round(share**-0.5)])

    def complete(self, dots: Strokes, flow: Flow, depth: float, distance: float) -> Strokes:
        """Add the rows and the outline to the loose dots, which have this share of their cover."""
        # Rows plot quickly, so they give up less of their ink than the loose dots do.
        rows = draw_rows(math.sqrt(depth) * self.rows, flow, _GAP * distance)
        if len(self.contours):
            rows = Strokes.concatenate([self.contours, keep_clear(rows, self.contours, 1)])
        away = KDTree(rows.points).query(self.outline, distance_upper_bound=_APART)[0]
        whole = Strokes.concatenate([dots, rows, Strokes.dots(self.outline[np.isinf(away)])])
        lone = np.flatnonzero(dots.sizes == 1)
        whole = whole.moved(_part_dots(whole.points, dots.offsets[lone], self.loose > 0))
        return _swell_dots(whole, lone, sample_grid(self.swelling, whole.starts[lone]))


@dataclass(frozen=True)
class DottedSitters:
    """A portrait on a mark's grid. Each plane runs from 0 to 1."""

    parts: Parts
    #: Faces, and people's ears and necks.
    skin: Numbers
    #: 1 where the nearest face is a person's.
    human: Numbers
    #: The share of its ink that the fading of the bust leaves.
    fade: Numbers
    #: The usual width of a face.
    face_width: float
    #: What becomes of the background: keep, fade or bare.
    background: str
    is_light_ink: bool

    def flatter(self, darkness: Numbers, dot: float, is_only_ink: bool) -> Numbers:
        """Give the cover for one ink's darkness. `dot` is the width of a dot."""
        bold = embolden(darkness, _BOLDER, dot) * (darkness > BARE)
        if not is_only_ink:  # A mix keeps its hue only if all its inks are thinned alike.
            return bold * (1 - _THINNER_MIX * self.skin * (1 - smoothstep(bold, 0.6, 0.95)))
        if self.is_light_ink:
            skin, rest = np.interp(bold, *_LIT_SKIN), np.interp(bold, *_LIT_REST)
        else:
            fur = self._find_dark_fur(darkness) * self.parts.matte * self.fade
            bold += _SHEEN * fur * (1 - bold) * (1 - self.parts.eyes * (bold < 0.2))
            skin = self._shade_skin(darkness, bold, dot)
            rest = np.interp(np.maximum(bold, self._bring_out_folds(darkness, dot)), *_CLOTH)
            # A faded background is pale already, so it is opened no more than hair is.
            faded = (1 - self.parts.matte) * (self.background == "fade")
            rest += (np.interp(bold, *_HAIR) - rest) * np.maximum(self.parts.head, faded)
        cover: Numbers = rest + (skin - rest) * self._find_dotted(darkness)
        return cover

    def _measure_complexion(self, darkness: Numbers) -> Numbers:
        """Give the mean darkness of the nearest face, in which its shadows count for little."""
        return blur_weighted(darkness.clip(max=0.36), self.parts.face, self.face_width / 2)

    def _find_dark_fur(self, darkness: Numbers) -> Numbers:
        is_dark = smoothstep(self._measure_complexion(darkness), *_DARK_FUR)
        return is_dark * (1 - self.human) * (not self.is_light_ink)

    def _find_dotted(self, darkness: Numbers) -> Numbers:
        """Find the skin, less the fur of a dark animal, which would look piebald in dots."""
        return self.skin * (1 - self._find_dark_fur(darkness) * (1 - self.parts.eyes))

    def _bring_out_folds(self, darkness: Numbers, dot: float) -> Numbers:
        """Deepen whatever is darker than the cloth round it."""
        around = blur_weighted(darkness, self.parts.matte, self.face_width / 10)
        folds = (blur_grid(darkness, dot) - around).clip(0)
        deeper: Numbers = darkness + _FOLDS * folds * (1 - smoothstep(around, 0.25, 0.45))
        return deeper

    def _shade_skin(self, darkness: Numbers, bold: Numbers, dot: float) -> Numbers:
        """Deepen the features of pale skin, and all but the brightest lights of dark skin."""
        broad = blur_weighted(darkness, self.skin, self.face_width / 16)
        deeper = (embolden(darkness, _BOLDER_IF_PALE, dot) - bold).clip(0)
        bold = bold + deeper * (1 - smoothstep(broad, *_PALE_SKIN))
        depth = _DEEPER * smoothstep(self._measure_complexion(darkness), *_COMPLEXION) * self.human
        depth *= np.interp(self.face_width / dot, _ROOM_TO_SWELL, (0, 1)) ** 2
        bold += depth * np.interp(bold, (0.02, 0.12, 0.25, 0.55), (0, 1, 1, 0))
        cover: Numbers = np.interp(bold, *_SKIN)
        more = np.interp(self.face_width / dot, *_SMALL_FACE)
        cover *= 1 + more * (1 - smoothstep(cover, 0.1, 0.35))
        return cover * (_NECK + (1 - _NECK) * self.parts.head)

    def lay_out(self, darkness: Numbers, cover: Numbers, free: Flags, is_main: bool) -> DotLayout:
        """Divide the cover for a darkness, on pixels as wide as the pen.

        Only the main ink, which shows most, draws the outline and cast shadows.
        """
        cover = cover * free
        broad = blur_grid(cover, 2)
        is_shadow = (broad > _CAST_SHADOW) & (self.parts.face < 0.9)
        is_shadow &= is_main and not self.is_light_ink
        skin = self._find_dotted(darkness)
        is_rows = is_shadow | (broad > _PALEST_ROWS) & (skin < 0.5)
        edges = self._trace_edges(cover) if is_main else Strokes.of([])
        is_soft = sample_grid(np.maximum(self.skin, self.parts.head), edges.points) > 0.1
        outline = _space_dots(keep_stretches(edges, is_soft, 0), 1, free)
        contours = keep_stretches(edges, ~is_soft & is_on(free, edges.points), 4 * _OUTLINE_PITCH)
        folds = (darkness / np.maximum(self.fade, 0.02)).clip(0, 1)
        # Close rows blot wherever they swerve, so they follow only the broader folds.
        folds += (blur_grid(folds, 3) - folds) * smoothstep(broad, 0.35, 0.55) * is_rows
        loose = cover * ~is_rows * (self.parts.matte > 0.4 if self.background == "bare" else 1)
        swelling = self._choose_swelling(cover, skin)
        rows = cover * is_rows * (cover > BARE)
        return DotLayout(
            loose / swelling, rows, swelling, outline, contours, folds, self.is_light_ink
        )

    def _choose_swelling(self, cover: Numbers, skin: Numbers) -> Numbers:
        """Let dots grow where skin is broadly dark. A crease in fair skin keeps its fine ones."""
        broad = blur_weighted(cover.clip(max=0.3), skin, self.face_width / 12)
        swelling = np.minimum(np.interp(cover, *_SWELLING), np.interp(broad, *_SWELLING))
        room = np.interp(self.face_width, _ROOM_TO_SWELL, (0, 1)) * skin * (1 - self.parts.eyes)
        swelling = 1 + (swelling - 1) * room
        return np.where(swelling < _LEAST_SWELLING, 1, swelling)

    def place_outline(self, cover: Numbers, dot: float, free: Flags) -> Points:
        """Space dots along wherever a pale part meets the paper. `dot` is the width of one."""
        return _space_dots(self._trace_edges(cover), dot, free)

    def _trace_edges(self, cover: Numbers) -> Strokes:
        if self.background == "keep":
            return Strokes.of([])
        # Dots are so pale that half the cover which an engraving needs makes an edge among them.
        return draw_outlines(self.parts, 2 * cover, self.fade, self.face_width)


def choose_main_pen(pens: Sequence[Pen], paper: str) -> Pen:
    """Choose the pen that shows most on this paper."""
    return max(pens, key=lambda pen: abs(measure_lightness(pen.color) - measure_lightness(paper)))


def find_sitters(picture: Picture, portrait: Portrait, frame: Frame, grid: Grid) -> DottedSitters:
    """Lay the parts of a portrait on a grid."""
    placed = place_sitters(picture, portrait, frame, grid)
    return DottedSitters(
        placed.parts,
        placed.skin,
        placed.human,
        placed.fade,
        placed.face,
        picture.spec.background,
        picture.is_on_dark if picture.spec.uses_own_pens else picture.inks_light_parts,
    )


def _space_dots(lines: Strokes, dot: float, free: Flags) -> Points:
    """Space dots of this width along lines, wherever they may go."""
    pitch = _OUTLINE_PITCH * dot
    dots = [
        shapely.line_interpolate_point(x, np.arange(pitch / 2, x.length, pitch))
        for x in (to_lines(lines) if len(lines) else ())
    ]
    points: Points = shapely.get_coordinates(np.concatenate([[], *dots]))
    return points[is_on(free, points)]


def _swell_dots(strokes: Strokes, dots: Indices, swellings: Numbers) -> Strokes:
    """Draw these dots as circles too small to have a hole, with so many times the ink of a tap."""
    is_large = swellings >= _LEAST_SWELLING
    dots, radii = dots[is_large], (np.sqrt(_TAP * swellings[is_large]) - 1) / 2
    rings = strokes.starts[dots, None] + radii[:, None, None] * close_loop(make_ring(8))
    others = strokes.take(np.delete(np.arange(len(strokes)), dots))
    return Strokes.concatenate([others, Strokes.uniform(rings)])


def _part_dots(points: Points, lone: Indices, free: Flags) -> Points:
    """Move each lone dot clear of all other points, or the optimiser would fuse it into a dash."""
    points = points.copy()
    for _ in range(_PARTINGS):
        distances, near = KDTree(points).query(points[lone], (2, 3, 4), distance_upper_bound=_APART)
        away = points[lone, None] - points.take(near, axis=0, mode="clip")
        lack = (_APART / np.maximum(distances, 0.01) - 1).clip(0)
        moved = points[lone] + 0.4 * (away * lack[..., None]).sum(axis=1)
        points[lone] = np.where(is_on(free, moved)[:, None], moved, points[lone])
    return points

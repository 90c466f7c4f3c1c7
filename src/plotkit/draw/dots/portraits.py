"""The tones that dots give a portrait, and which of them lie in loose dots and which in rows.

Every loose dot costs a lift of the pen, and skin is where they are best spent. So pale tones are
opened, most of all in clothes, while the features keep their depth. Hair and dark cloth go to
`rows.py`, which needs few lifts. Pixels are those of the mark's own grid.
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
from plotkit.draw.engraving.outlines import draw_outlines
from plotkit.draw.regions.frames import Frame
from plotkit.draw.sitters.placed import place_sitters
from plotkit.draw.sitters.portrait import Parts, Portrait
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.picture import Picture
from plotkit.drawing import Pen, measure_lightness
from plotkit.geometry.areas import to_lines
from plotkit.geometry.grids import blur_grid, embolden, is_on, smoothstep
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes

# Each pair gives some darknesses, and the cover that dots give them.
_SKIN = (0, 0.06, 0.2, 0.35, 0.5, 0.7, 0.9), (0, 0.02, 0.048, 0.106, 0.23, 0.6, 1)
_HAIR = (0, 0.1, 0.25, 0.5, 0.75, 1), (0, 0.03, 0.15, 0.37, 0.6, 0.78)
_CLOTH = (0, 0.1, 0.24, 0.34, 0.45, 0.6, 1), (0, 0.007, 0.025, 0.11, 0.24, 0.4, 0.78)
# Light ink has these in place of those for skin, and for hair and cloth.
_LIT_SKIN = (0, 0.1, 0.3, 0.5, 0.7, 0.85, 1), (0, 0.02, 0.07, 0.19, 0.36, 0.46, 0.9)
_LIT_REST = (0, 0.03, 0.3, 1), (0, 0.025, 0.17, 0.6)
# So much of a picture's faint detail is added again.
_BOLDER = 0.5
# Skin that is paler than these has faint features, whose dark detail is added so many times more.
_PALE_SKIN, _BOLDER_IF_PALE = (0.2, 0.4), 1.4
# A face that is only so many dots wide needs this share more of them to show its form.
_SMALL_FACE = (85, 120), (0.4, 0)
# Skin that is broadly darker than this loses such a share of the excess.
_BROAD_SHADOW, _LIFT = 0.36, 0.4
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
    #: The dots that give pale parts an edge.
    outline: Points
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
        away = KDTree(rows.points).query(self.outline, distance_upper_bound=_APART)[0]
        whole = Strokes.concatenate([dots, rows, Strokes.dots(self.outline[np.isinf(away)])])
        lone = dots.offsets[:-1][dots.sizes == 1]
        return whole.moved(_part_dots(whole.points, lone, self.loose > 0))


@dataclass(frozen=True)
class DottedSitters:
    """A portrait on a mark's grid. Each plane runs from 0 to 1."""

    parts: Parts
    #: Faces, and people's ears and necks.
    skin: Numbers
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
            skin, rest = self._shade_skin(darkness, bold, dot), np.interp(bold, *_CLOTH)
            # A faded background is pale already, so it is opened no more than hair is.
            faded = (1 - self.parts.matte) * (self.background == "fade")
            rest += (np.interp(bold, *_HAIR) - rest) * np.maximum(self.parts.head, faded)
        cover: Numbers = rest + (skin - rest) * self.skin
        return cover

    def _shade_skin(self, darkness: Numbers, bold: Numbers, dot: float) -> Numbers:
        """Deepen the features of pale skin, and lift broad shadows to keep their dots apart."""
        reach = self.face_width / 16
        broad = blur_grid(darkness * self.skin, reach) / (blur_grid(self.skin, reach) + 1e-3)
        deeper = (embolden(darkness, _BOLDER_IF_PALE, dot) - bold).clip(0)
        bold = bold + deeper * (1 - smoothstep(broad, *_PALE_SKIN))
        lift = _LIFT * (broad - _BROAD_SHADOW).clip(0) * (1 - smoothstep(bold, 0.7, 1))
        cover: Numbers = np.interp(bold - np.minimum(lift, bold / 3), *_SKIN)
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
        is_rows = is_shadow | (broad > _PALEST_ROWS) & (self.skin < 0.5)
        outline = self.place_outline(cover, 1, free) if is_main else np.zeros((0, 2))
        folds = (darkness / np.maximum(self.fade, 0.02)).clip(0, 1)
        loose = cover * ~is_rows * (self.parts.matte > 0.4 if self.background == "bare" else 1)
        return DotLayout(loose, cover * is_rows * (cover > BARE), outline, folds, self.is_light_ink)

    def place_outline(self, cover: Numbers, dot: float, free: Flags) -> Points:
        """Space dots along wherever a pale part meets the paper. `dot` is the width of one."""
        if self.background == "keep":
            return np.zeros((0, 2))
        # Dots are so pale that half the cover which an engraving needs makes an edge among them.
        lines = draw_outlines(self.parts, 2 * cover, self.fade, self.face_width)
        pitch = _OUTLINE_PITCH * dot
        dots = [
            shapely.line_interpolate_point(x, np.arange(pitch / 2, x.length, pitch))
            for x in (to_lines(lines) if len(lines) else ())
        ]
        points: Points = shapely.get_coordinates(np.concatenate([[], *dots]))
        return points[is_on(free, points)]


def choose_main_pen(pens: Sequence[Pen], paper: str) -> Pen:
    """Choose the pen that shows most on this paper."""
    return max(pens, key=lambda pen: abs(measure_lightness(pen.color) - measure_lightness(paper)))


def find_sitters(picture: Picture, portrait: Portrait, frame: Frame, grid: Grid) -> DottedSitters:
    """Lay the parts of a portrait on a grid."""
    placed = place_sitters(picture, portrait, frame, grid)
    return DottedSitters(
        placed.parts,
        placed.skin,
        placed.fade,
        placed.face,
        picture.spec.background,
        picture.is_on_dark if picture.spec.uses_own_pens else picture.inks_light_parts,
    )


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

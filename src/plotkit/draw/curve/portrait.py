"""What the curve does for a portrait: it takes the sitters' shape, and shades their faces calmly.

The line runs round the sitters, but not along the hem, where their busts fade. There the pattern
just ends, as lace does. It also keeps out of the lights, which are teeth and the whites of eyes.

Skin reads as a tone only while its pattern is fine and regular. So it is never very pale, its grain
is left out, and the line is bent only where there is a feature to draw.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from plotkit.draw.curve.fill import Bust, find_edge_for_pen
from plotkit.draw.regions.frames import Frame
from plotkit.draw.sitters.exposure import fade_bust
from plotkit.draw.sitters.lights import rate_lights
from plotkit.draw.sitters.placed import find_skin
from plotkit.draw.sitters.portrait import Parts, Portrait
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.picture import Picture
from plotkit.draw.tones.tone import Cover
from plotkit.errors import InputError
from plotkit.geometry.areas import grow_area, keep_polygons, remove_specks, trace_area_above
from plotkit.geometry.grids import blur_grid, blur_weighted, embolden, smoothstep
from plotkit.geometry.strokes import Numbers
from plotkit.recipe.schema.marks import Curve

# In widths of a face: how far the outline is smoothed beside a face, and elsewhere.
_LUMPS = 1 / 60, 1 / 25
# In pen widths: the side of the smallest piece of a sitter or gap in one, and of the least light.
_SPECK, _LEAST_LIGHT = 8, 2
# The bust ends where it has faded to this share of its ink.
_HEM = 0.12
# A pattern takes room to grow coarser, so the bust also fades in an oval. That begins and ends at
# these shares of the way from the faces to the frame. An ellipse would have the power 2.
_OVAL, _OVAL_POWER = (0.6, 1.15), 2.4
# The darkness of the sitters' edge against a background, where there is no outline.
_CONTOUR = 0.6

# The least darkness of skin, of hair and clothes, and of the hem. Paler would be a coarse jigsaw.
_PALEST_SKIN, _PALEST_REST, _PALEST_HEM = 0.215, 0.17, 0.08
# Two widths of a face in pen widths, and the share of those limits for each. A large face can be
# paler, since the same pattern is finer beside its features.
_FACE_SIZES = (160, 400), (1, 0.65)
# Broad shadows, such as black hair, are lightened by this much. That keeps the pattern open there.
_OPENED = 0.13
# The larger this is, the less those limits darken the middle tones.
_TOE = 1.8
# Anything darker than this is solid ink.
_BLACK = 0.92
# In pen widths: what is finer than this is detail.
_FINE = 3.7
# Detail that is fainter than this is the grain of the skin.
_GRAIN = 0.035
# Pale hair has the tone of skin, and only its strands tell it apart. They gain this share.
_PALE_HAIR = 1.3
# Hair that is paler than these is white, and loses this much of its darkness.
_WHITE_HAIR, _BLEACHED = (0.28, 0.42), 0.14
# In widths of a face: the radius to which the ends of shoulders are rounded.
_SHOULDER = 0.11
# In pen widths: the height of the strip of lace that joins sitters who stand apart.
_STRIP = 11
# How much faint detail is added at a `detail` of 1, and the share of that for the shine on skin.
_BOLDNESS, _SHINE = 2.5, 0.25
# The line starts to bend at the first strength of detail, and bends freely from the second.
_CALM = 0.035, 0.13


class Shades(NamedTuple):
    """One ink of a portrait, on pixels as wide as the pen."""

    #: The darkness by which the cells are chosen, and that to which the line is bent.
    for_cells: Numbers
    for_bending: Numbers
    #: From 0 to 1: how far the pattern should be left as it is, since there is nothing to draw.
    calm: Numbers


class LineSitters:
    """A portrait in a layer's frame."""

    def __init__(self, spec: Curve, picture: Picture, portrait: Portrait, frame: Frame) -> None:
        self._picture, self._portrait, self._frame = picture, portrait, frame
        self._spec, self._parts = spec, portrait.parts
        rows, columns = self._parts.matte.shape
        #: A face's width, in the portrait's pixels.
        self._face = portrait.face_width * columns
        self._pixel = frame.picture_sides / (columns, rows)

    def find_bust(self, pen_width: float, subject: shapely.Geometry | None = None) -> Bust:
        """Give the line its shape. With a background, that is the `subject`, or else the frame."""
        frame = self._frame
        shape = subject or grow_area(frame.border, _SPECK * pen_width)
        if self._spec.background == "bare":
            shape = self._find_shape(pen_width)
        hem = keep_polygons(self._trace(self._kept, _HEM) & frame.border)
        if self._spec.background == "bare":
            shape = _join_busts(shape, hem, _STRIP * pen_width)
            face = self._face * self._pixel[0] * frame.place.scale
            hem = _blunt_shoulders(shape, hem, _SHOULDER * face)
        if frame.region is not None:
            shape = keep_polygons(shape & find_edge_for_pen(frame.region, pen_width).area)
        if (shape & hem).area < (2 * _SPECK * pen_width) ** 2:
            raise InputError(
                f"the sitters are too small for a {pen_width:g} mm pen. Use a finer pen, a larger "
                "box or a closer crop."
            )
        lights = self._trace(self._lights, 0.4)
        lights = remove_specks(grow_area(lights, pen_width / 2), (_LEAST_LIGHT * pen_width) ** 2)
        return Bust(shape, hem, lights, frame.border)

    def shade(self, darkness: Numbers, grid: Grid) -> Shades:
        """Suit one ink's darkness, on a grid of pixels as wide as the pen, to the line."""
        centres = grid.list_centres()
        *planes, skin, kept, lights = (
            Cover.of(plane, self._frame).at(centres).reshape(grid.shape)
            for plane in (*self._parts, self._skin, self._kept, self._lights)
        )
        parts = Parts(*planes)
        # Several inks must keep their balance, and together they are never coarse.
        is_alone = not (self._spec.process or self._spec.uses_own_pens)
        palest = _PALEST_REST + (_PALEST_SKIN - _PALEST_REST) * skin
        size = np.interp(self._face * self._pixel[0] / grid.pixel[0], *_FACE_SIZES)
        palest = np.maximum(palest * kept, _PALEST_HEM) * size
        if self._spec.background == "bare":
            # The sitters' tones go on past their edge, or it would count as a feature.
            near = blur_grid(darkness, 2) / (blur_grid(parts.matte, 2) + 1e-3)
            darkness = darkness + (1 - parts.matte) * near
        else:
            palest *= parts.matte
            inside = smoothstep(blur_grid(parts.matte, 1), 0.15, 0.85)
            darkness = np.maximum(
                darkness, _CONTOUR * 4 * inside * (1 - inside) * parts.head * is_alone
            )
        hair = (parts.head - skin).clip(0)
        if is_alone and self._picture.has_bare_lights:
            around = blur_weighted(darkness, hair * parts.matte, 2 * _FINE)
            white_hair = hair * (1 - smoothstep(around, *_WHITE_HAIR))
            darkness = (darkness - _BLEACHED * white_hair).clip(0)
        detail = self._spec.detail or 1
        darkness = _bring_out_features(darkness * np.sqrt(kept), parts, hair, detail)
        darkness -= _OPENED * smoothstep(blur_grid(darkness, 2 * _FINE), 0.5, 1) * (1 - parts.eyes)
        least = palest**_TOE * is_alone
        shaded = (least + (1 - least) * (darkness / _BLACK).clip(0, 1) ** _TOE) ** (1 / _TOE)
        # A `darkness` that saves time is undone for a face's darkest features, which take little.
        shaded *= 1 + (1 / self._spec.darkness - 1) * parts.face * smoothstep(shaded, 0.55, 0.95)
        lit = smoothstep(lights, 0.2, 0.55)
        wanted = darkness - lit
        busy = np.sqrt(blur_grid((wanted - blur_grid(wanted, _FINE)) ** 2, 1.5))
        return Shades(shaded * (1 - 0.6 * lit), wanted, 1 - smoothstep(busy, *_CALM))

    @cached_property
    def _kept(self) -> Numbers:
        """The share of its ink that each of the portrait's pixels keeps as the bust fades."""
        if self._spec.background == "keep":
            return np.ones_like(self._parts.matte)
        near_head = smoothstep(blur_grid(self._parts.head, self._face / 12), 0.05, 0.6)
        oval = np.maximum(_fade_in_oval(self._portrait), near_head)
        kept: Numbers = np.minimum(fade_bust(self._parts, self._face), oval)
        return kept

    @cached_property
    def _pixels(self) -> Numbers:
        rows, columns = self._parts.matte.shape
        return self._picture.read_as_taken((columns, rows))

    @cached_property
    def _skin(self) -> Numbers:
        return find_skin(self._portrait, self._pixels)

    @cached_property
    def _lights(self) -> Numbers:
        if not self._picture.has_bare_lights:
            return np.zeros_like(self._parts.matte)
        return rate_lights(self._pixels, self._portrait)

    def _find_shape(self, pen_width: float) -> shapely.Geometry:
        """Smooth the sitters' outline. Where the frame cuts them, their shape goes on past it."""
        pen = pen_width / (self._pixel.mean() * self._frame.place.scale)
        border = round(min(_SPECK * pen, len(self._parts.matte))) + 1
        matte, face = (
            np.pad(x, border, mode="edge") for x in (self._parts.matte, self._parts.face)
        )
        fine, broad = (blur_grid(matte, max(share * self._face, pen)) for share in _LUMPS)
        smooth = broad + (fine - broad) * smoothstep(blur_grid(face, self._face / 15), 0.05, 0.3)
        return remove_specks(self._trace(smooth, 0.5, border), (_SPECK * pen_width) ** 2)

    def _trace(self, plane: Numbers, level: float, border: int = 0) -> shapely.Geometry:
        """Give the area of the page where a plane, with this border round it, is above a level."""
        area, frame = shapely.simplify(trace_area_above(plane, level), 0.04), self._frame
        return shapely.transform(
            keep_polygons(area),
            lambda xy: frame.place.map_points(frame.picture_corner + (xy - border) * self._pixel),
        )


def _join_busts(shape: shapely.Geometry, hem: shapely.Geometry, height: float) -> shapely.Geometry:
    """Let the shoulders of sitters who stand apart flow into a strip along the hem."""
    left, _, right, bottom = hem.bounds
    feet = keep_polygons(shape & hem & shapely.box(left, bottom - height, right, bottom))
    if len(busts := shapely.get_parts(keep_polygons(shape & hem))) < 2:
        return shape
    if shapely.intersects(busts, feet).sum() < 2:
        return shape
    left, top, right, _ = feet.bounds
    joined = shape | shapely.box(left, top, right, bottom + height)
    eased = grow_area(grow_area(joined, height), -height)
    return keep_polygons(joined | eased & shapely.box(left, top - height, right, bottom))


def _blunt_shoulders(
    shape: shapely.Geometry, hem: shapely.Geometry, radius: float
) -> shapely.Geometry:
    """Cut from a hem the tips where it meets the outline, which have no room for any pattern."""
    bust = keep_polygons(shape & hem)
    tips = shapely.get_parts(bust - grow_area(grow_area(bust, -radius), 1.05 * radius))
    corners = shape.boundary & hem.boundary
    is_tip = shapely.dwithin(tips, corners, radius / 20) & (shapely.area(tips) < 8 * radius**2)
    return keep_polygons(hem - shapely.union_all(shapely.buffer(tips[is_tip], radius / 20)))


def _fade_in_oval(portrait: Portrait) -> Numbers:
    """Fall from 1 to 0 below the faces and beyond the outermost, most of all in the corners."""
    rows, columns = portrait.parts.matte.shape
    if not portrait.heads:
        return np.ones((rows, columns))
    xs, lowest = [head.x for head in portrait.heads], max(head.y for head in portrait.heads)
    across = np.interp(np.arange(0.5, columns) / columns, (0, min(xs), max(xs), 1), (1, 0, 0, 1))
    down = np.interp(np.arange(0.5, rows) / rows, (lowest, 1), (0, 1))[:, None]
    return 1 - smoothstep((across**_OVAL_POWER + down**_OVAL_POWER) ** (1 / _OVAL_POWER), *_OVAL)


def _bring_out_features(darkness: Numbers, parts: Parts, hair: Numbers, detail: float) -> Numbers:
    """Leave out the faintest detail, except in the eyes, and make the rest bolder."""
    broad = blur_grid(darkness, _FINE)
    pale_hair = hair * (1 - smoothstep(broad, 0.3, 0.5))
    fine, grain = (darkness - broad) * (1 + _PALE_HAIR * pale_hair), _GRAIN * (1 - parts.eyes)
    darkness = broad + fine**3 / (fine**2 + grain**2 + 1e-12)
    added = embolden(darkness, _BOLDNESS * detail) - darkness
    # A highlight on the skin would open its pattern.
    brightens = np.maximum(_SHINE, np.maximum(parts.eyes, 1 - parts.face))
    bold: Numbers = darkness + np.maximum(added, added * brightens)
    return bold

"""Engraving a flat region along its outline."""

import numpy as np
import shapely
from PIL import Image, ImageDraw
from scipy import ndimage

from plotkit.geometry.cutting import clip
from plotkit.geometry.engraving.along import smoothed
from plotkit.geometry.engraving.rings import fill_with_rings
from plotkit.geometry.engraving.skeleton import skeleton
from plotkit.geometry.engraving.spots import spots
from plotkit.geometry.regions import grown, outlines, polygons
from plotkit.geometry.strokes import Strokes

# In pen widths: how far inside the edge the first line runs, and how far it may stray.
_INSET, _TOLERANCE = 0.58, 0.05
_PIXELS_PER_PEN, _MOST_PIXELS = 10, 9_000_000


def contours(area: shapely.Geometry, spacing: float, width: float) -> Strokes:
    """Lines that follow the outline at about this spacing, for a pen of this width.

    A part too thin for a closed one gets a single line along its middle.
    """
    pieces = shapely.get_parts(grown(area, -_INSET * width))
    wide = shapely.MultiPolygon(list(pieces[shapely.length(pieces) > 2.5 * width]))
    rings = fill_with_rings(wide, spacing, _TOLERANCE * width, width)
    return Strokes.concatenate([rings, *_thin_parts(area, wide, width)])


def _thin_parts(area: shapely.Geometry, wide: shapely.Geometry, width: float) -> list[Strokes]:
    inked = grown(wide, (_INSET + 2 * _TOLERANCE) * width)
    parts = shapely.get_parts(polygons(area - inked))
    # The shorter ones are the tips of corners.
    thin = shapely.MultiPolygon(list(parts[shapely.length(parts) > 1.6 * width]))
    # A middle is only true where the wide parts beside it are seen too.
    seen = shapely.get_parts(polygons(area & grown(thin, 1.5 * width)))
    middles = Strokes.concatenate(_middle(piece, width) for piece in seen)
    middles = clip(
        _short_of_tips(middles, width),
        polygons(grown(thin, 0.4 * width) - grown(wide, 0.2 * width)),
    )
    middles = middles.take(middles.lengths > width / 2)

    drawn = shapely.points(np.concatenate([shapely.get_coordinates(wide), middles.points]))
    pieces = shapely.get_parts(area)
    is_left = np.ones(len(pieces), dtype=bool)
    is_left[shapely.STRtree(drawn).query(pieces, "dwithin", width / 4)[0]] = False
    dots = pieces[is_left & (shapely.area(pieces) > width**2 / 16)]
    centres = shapely.get_coordinates(shapely.point_on_surface(dots))
    return [middles, spots(centres, np.zeros(len(dots)), width)]


def _short_of_tips(middles: Strokes, width: float) -> Strokes:
    """The pen's round end reaches the rest of the way."""
    ends = np.concatenate([middles.starts, middles.ends])
    places, crowds = np.unique(ends, axis=0, return_counts=True)
    tips = shapely.multipoints(places[crowds == 1]).buffer(0.4 * width, quad_segs=2)
    return clip(middles, polygons(tips), inside=False)


def _middle(part: shapely.Geometry, width: float) -> Strokes:
    corner, far = np.reshape(part.bounds, (2, 2))
    pixel = max(width / _PIXELS_PER_PEN, (np.prod(far - corner) / _MOST_PIXELS) ** 0.5)
    picture = Image.new("1", tuple(((far - corner) / pixel + 2).astype(int).tolist()))
    draw = ImageDraw.Draw(picture)
    for number, ring in enumerate(outlines(part)):
        pixels = ((ring - corner) / pixel).ravel().tolist()
        draw.polygon(pixels, fill=int(number == 0))
        draw.line(pixels, fill=1)
    ink = np.array(picture)
    lines = smoothed(skeleton(ink, ndimage.distance_transform_edt(np.pad(ink, 1))[1:, 1:]), 4)
    lines = lines.moved(corner + lines.points * pixel)
    lean = shapely.simplify([shapely.LineString(line) for line in lines], _TOLERANCE * width)
    return Strokes.of(line.coords for line in lean)

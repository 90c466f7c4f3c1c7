"""The outline of a portrait's sitters, for where their tone is too pale to make an edge."""

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter1d

from plotkit.draw.engraving.joining import find_normals, keep_stretches, make_averager
from plotkit.draw.sitters.portrait import Parts
from plotkit.geometry.areas import remove_specks, to_lines, trace_area_above, trace_outlines
from plotkit.geometry.grids import blur_grid, sample_grid, smoothstep
from plotkit.geometry.strokes import Numbers, Points, Strokes

# In widths of a face: how much an outline is smoothed along a face, where it may be a profile, and
# elsewhere.
_ON_A_FACE, _ELSEWHERE = 0.012, 0.055
# In widths of a face: the side of the smallest piece or hole, the shortest stroke and gap.
_SMALLEST, _SHORTEST, _SHORTEST_GAP = 0.35, 0.12, 0.1
# Ink that covers this share of the paper makes an edge by itself.
_DARK = 0.5
# An outline ends where the bust has faded to this share of its ink.
_FADED = 0.3


def draw_outlines(parts: Parts, cover: Numbers, fade: Numbers, face: float) -> Strokes:
    """Keep the stretches that have no dark ink beside them, and are not the picture's own edge."""
    rings = _trace_silhouette(parts, face)
    normals, average = find_normals(rings, 2), make_averager(rings, 3)
    beside = [sample_grid(cover, rings.points + away * normals) for away in (-3, -1.5, 1.5, 3)]
    is_needed = (average(np.max(beside, axis=0)) < _DARK) & (
        sample_grid(fade, rings.points) > _FADED
    )
    outlines = keep_stretches(rings, is_needed, _SHORTEST * face, _SHORTEST_GAP * face)
    margins = np.minimum(outlines.points, cover.shape[::-1] - outlines.points).min(axis=1)
    return keep_stretches(outlines, margins > 2, _SHORTEST * face)


def _trace_silhouette(parts: Parts, face: float) -> Strokes:
    """Give smooth rings round the sitters, with their points about a pixel apart."""
    area = remove_specks(trace_area_above(parts.matte, 0.5), (_SMALLEST * face) ** 2)
    near_face = smoothstep(blur_grid(parts.face, face / 16), 0.05, 0.3)
    rings = []
    for ring in to_lines(trace_outlines(area)) if not area.is_empty else ():
        places = np.linspace(0, 1, int(ring.length) + 3, endpoint=False)
        points = shapely.get_coordinates(
            shapely.line_interpolate_point(ring, places, normalized=True)
        )
        close, loose = (_smooth_ring(points, x * face) for x in (_ON_A_FACE, _ELSEWHERE))
        points = loose + (close - loose) * sample_grid(near_face, loose)[:, None]
        rings.append(np.vstack([points, points[:1]]))
    return Strokes.of(rings)


def _smooth_ring(points: Points, sigma: float) -> Points:
    """Smooth a ring. Smoothing shrinks its bends, so what it took is smoothed and given back."""
    smooth: Points = gaussian_filter1d(points, sigma, axis=0, mode="wrap")
    smooth += gaussian_filter1d(points - smooth, sigma, axis=0, mode="wrap")
    return smooth

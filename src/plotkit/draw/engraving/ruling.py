"""Shading skin as a banknote does: with evenly ruled lines that arch over the form.

Lines that come and go with the tone look like scratches on a face. These keep their spacing, swell
in shadow by means of a second pass, and break off only in highlights. Lengths are in pen widths.
"""

import numpy as np
from scipy import ndimage

from plotkit.draw.engraving.joining import find_normals, keep_stretches, make_averager
from plotkit.geometry.grids import blur_grid, blur_weighted, sample_grid
from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.strokes import Numbers, Strokes, norm

# For faces of these widths, the distance from one line to the next.
_PITCHES = (70, 120, 240, 480), (2.9, 3.2, 4.0, 4.6)
# Lines break off below these covers in turn, which softens the edge of a highlight.
_HIGHLIGHTS = 0.1, 0.125
# In widths of a face: how far lines arch over a whole face, and over a lit cheek or nose.
_ARCH, _BUMP = 0.25, 0.06
# How far apart a line's two passes lie: where it starts to need both, and at least and at most.
_SWELLING, _NARROWEST, _WIDEST = 0.3, 0.42, 0.97
# Lines lay this many times the ink that is wanted, since features take some of their room.
_BOLDER = 1.15
# The shortest line and the shortest second pass that are worth a lift, and the shortest break.
_SHORTEST, _SHORTEST_PASS, _SHORTEST_BREAK = 8, 6, 4


def rule_skin(
    cover: Numbers, faces: Numbers, face: float, degrees: float, density: float
) -> Strokes:
    """Rule wherever there is cover. `faces` is 1 on each face, and `face` is the width of one."""
    pitch = float(np.interp(face, *_PITCHES)) / min(density, 1)
    lines = _arch_lines(cover, faces, face, degrees, pitch)
    normals = find_normals(lines, 2)
    beside = [sample_grid(cover, lines.points + k * pitch * normals) for k in (-0.3, 0, 0.3)]
    is_inside = ((lines.points > 0) & (lines.points < cover.shape[::-1])).all(axis=1)
    tone = make_averager(lines, 1)(np.mean(beside, axis=0)) * is_inside
    lacking = _BOLDER * density * pitch * tone - 1
    swell = make_averager(lines, 2)(lacking.clip(0, _WIDEST))
    is_swollen = (swell > _SWELLING) & (lacking > 0)
    apart = np.maximum(swell, _NARROWEST * np.minimum(swell / _SWELLING, 1))[:, None] * normals / 2
    is_shaded = tone > np.take(_HIGHLIGHTS, lines.owners % 2)
    first, second = lines.moved(lines.points - apart), lines.moved(lines.points + apart)
    return Strokes.concatenate(
        [
            keep_stretches(first, is_shaded, _SHORTEST, _SHORTEST_BREAK),
            keep_stretches(second, is_swollen, _SHORTEST_PASS, _SHORTEST_BREAK),
        ]
    )


def _arch_lines(
    cover: Numbers, faces: Numbers, face: float, degrees: float, pitch: float
) -> Strokes:
    """Lay lines over the whole grid, with their points about a pen's width apart."""
    cos, sin = cos_sin(degrees)
    along, across = np.array([cos, sin]), np.array([-sin, cos])
    middle = np.array(cover.shape[::-1]) / 2
    reach = float(norm(middle)) + _ARCH * face
    sideways = np.arange(-reach, reach, pitch)[:, None, None] * across
    straight = middle + sideways + np.arange(-reach, reach)[:, None] * along

    def sample(grid: Numbers) -> Numbers:
        return sample_grid(grid, straight.reshape(-1, 2)).reshape(straight.shape[:2])

    # All the lines of one face arch alike, or they would crowd on its brow and spread on its chin.
    count = face / pitch
    arch = ndimage.maximum_filter1d(sample(blur_grid(faces, face / 4)), int(count) | 1, axis=0)
    arch = ndimage.gaussian_filter1d(arch, count / 3, axis=0)
    hollows = sample(blur_weighted(cover, (cover > 0).astype(float), face / 14))
    push = face * (_ARCH * arch - _BUMP * hollows)
    return Strokes.uniform(straight - push[..., None] * across)

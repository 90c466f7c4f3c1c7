"""The area that a shape's stroke paints, with its caps, joins and dashes."""

import numpy as np
import shapely
from shapely.ops import substring

from plotkit.formats.svg.css.lengths import Units, numbers
from plotkit.formats.svg.css.properties import is_dashed
from plotkit.formats.svg.css.style import Style
from plotkit.formats.svg.css.transforms import Matrix
from plotkit.formats.svg.outlines.areas import union
from plotkit.geometry.strokes import Points, cross, dot, norm

_CAPS = {"butt": "flat", "round": "round", "square": "square"}
_USUAL_MITRE = 4.0
_MOST_DASHES = 20_000


def stroked_area(
    lines: list[Points], width: float, style: Style, matrix: Matrix
) -> shapely.Geometry:
    """`lines` and `width` are on the page. The pen is round before the matrix stretches it."""
    linear = np.array([(matrix.a, matrix.b), (matrix.c, matrix.d)])
    back, radius = np.linalg.inv(linear), width / matrix.scale / 2
    own = [dash for line in lines if len(line) > 1 for dash in _dashes(line @ back, style)]
    area = union(part for line in own for part in _painted(line, radius, style))
    return shapely.transform(area, lambda points: points @ linear)


def _painted(line: Points, radius: float, style: Style) -> list[shapely.Geometry]:
    line = line[np.append(True, norm(np.diff(line, axis=0)) > radius * 1e-9)]
    cap = _CAPS[style.get("stroke-linecap", "butt")]
    if len(line) == 1:
        return [shapely.Point(line[0]).buffer(radius, cap_style=cap)]
    is_closed = len(line) > 3 and norm(line[0] - line[-1]) < radius * 1e-6
    if is_closed:
        line = np.vstack([line[:-1], line[:1]])
    join = style.get("stroke-linejoin", "miter")
    body = shapely.LineString(line).buffer(
        radius, cap_style=cap, join_style="round" if join == "round" else "bevel"
    )
    if join in ("round", "bevel"):
        return [body]
    limit = max([*numbers(style.get("stroke-miterlimit", "")), _USUAL_MITRE][0], 1)
    return [body, *_mitres(np.vstack([line, line[1:2]]) if is_closed else line, radius, limit)]


def _mitres(line: Points, radius: float, limit: float) -> list[shapely.Geometry]:
    """Shapely would cut one that is over the limit short, where a browser leaves it off."""
    steps = np.diff(line, axis=0)
    headings = steps / norm(steps)[:, None]
    before, after, corners = headings[:-1], headings[1:], line[1:-1]
    # The squared cosine of half the turn. The slight turns along a curve need no mitre.
    openness = (1 + dot(before, after)) / 2
    shows = (openness * limit**2 >= 1) & (openness < 0.995)
    outwards = (radius * np.sign(cross(before, after)))[shows, None] * (1, -1)
    first, second = before[shows, ::-1] * outwards, after[shows, ::-1] * outwards
    tip = (first + second) / (2 * openness[shows, None])
    kites = corners[shows, None] + np.stack([0 * tip, first, tip, second], axis=1)
    return list(shapely.polygons(kites))


def _lengths(text: str) -> list[float]:
    try:
        return [Units().length(word, 100) for word in text.replace(",", " ").split()]
    except ValueError:
        return numbers(text)


def _dashes(line: Points, style: Style) -> list[Points]:
    given = style.get("stroke-dasharray", "none")
    if not is_dashed(given):
        return [line]
    path = shapely.LineString(line)
    pattern = _lengths(given)
    pattern *= 1 + len(pattern) % 2
    repeats = int(path.length / sum(pattern)) + 2
    if repeats * len(pattern) > _MOST_DASHES:  # So fine that it looks solid.
        return [line]
    offset = [*_lengths(style.get("stroke-dashoffset", "")), 0][0] % sum(pattern)
    spans = np.cumsum([-offset, *pattern * repeats])[:-1].reshape(-1, 2)
    spans = spans[(spans[:, 1] >= 0) & (spans[:, 0] < path.length)].clip(0, path.length)
    dashes = (shapely.get_coordinates(substring(path, *span)) for span in spans)
    return [dash if len(dash) > 1 else dash[[0, 0]] for dash in dashes]

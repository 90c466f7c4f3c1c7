"""What an SVG draws: its page, its paper, and each shape with the pen that it needs.

The XML parser resolves no external entity and fetches nothing.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from xml.etree import ElementTree

import numpy as np
import shapely

from plotkit.drawing import Pen
from plotkit.errors import InputError
from plotkit.formats.svg.ink import Palette, covers_page, is_filled
from plotkit.formats.svg.style import tag_of
from plotkit.formats.svg.walk import Shape, Walk
from plotkit.geometry.cutting import clip
from plotkit.geometry.regions import enclosed
from plotkit.geometry.strokes import Strokes, join_consecutive

TOLERANCE = 0.005
_NOTES = {
    "text": "a pen cannot draw text elements ({} left out). Convert them to paths first.",
    "image": "a pen cannot draw images ({} left out).",
    "embedded": "a pen cannot draw foreign objects ({} left out).",
    "linked": "links to other files or missing elements are not followed ({} left out).",
    "hidden": "hidden layers and elements are not plotted ({} left out).",
    "background": "backgrounds are paper, not ink ({} left out).",
    "filled": "shapes with a fill and no stroke are drawn as outlines ({} of them).",
    "dashed": "dashed lines are drawn solid ({} of them).",
    "marker": "arrowheads and other markers are not drawn (on {} shapes).",
    "color": "gradients and colours that are not understood are drawn in black ({} of them).",
    "mask": "masks and relative clip paths are not applied ({} of them).",
}


@dataclass(frozen=True)
class Artwork:
    #: The page in mm, if the file gives one.
    size: tuple[float, float] | None
    paper: str
    #: In the file's order.
    inked: list[tuple[Shape, Pen]]
    #: Every layer that a driver would come to, with ink or without, in the file's order.
    layers: list[ElementTree.Element]
    #: What was not applied, a sentence for each kind.
    notes: list[str]
    #: False where the size rests on how large a pixel is.
    real_units: bool


def read_artwork(content: bytes, source: str, tolerance: float = TOLERANCE) -> Artwork:
    with _reading(source):
        root = _parse(content)
        walk = Walk(root, tolerance)
        palette = Palette(walk)
        inked = [(shape, pen) for shape in walk.shapes() if (pen := palette.pen(shape))]
    notes = [_NOTES[kind].format(count) for kind, count in (+walk.skipped).items()]
    real_units = any(root.get(side, "")[-1:].isalpha() for side in ("width", "height"))
    return Artwork(walk.size, palette.paper, inked, walk.layers, notes, real_units)


def strokes_of(shapes: list[Shape], source: str) -> Strokes:
    """What shows of the shapes."""
    with _reading(source):
        return _strokes(shapes)


@lru_cache(maxsize=2)
def read_region(content: bytes, source: str) -> tuple[shapely.Geometry, tuple[float, float]]:
    """The area inside an SVG's closed or filled shapes, and its page size."""
    with _reading(source):
        walk = Walk(_parse(content), TOLERANCE / 10)
        shapes = list(walk.shapes())
        shapes = [s for s in shapes if not (is_filled(s) and covers_page(s, walk.size))] or shapes
        lines = Strokes.of(line for s in shapes if not is_filled(s) for line in s.lines)
        loops = [line for line in join_consecutive(lines) if np.allclose(line[0], line[-1])]
        region = enclosed(loops + [line for s in shapes if is_filled(s) for line in s.lines])
    return region, walk.size or (max(region.bounds[2], 1), max(region.bounds[3], 1))


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        with np.errstate(all="raise", under="ignore"):
            yield
    except RecursionError:
        raise InputError(
            f"{source} is nested too deeply or refers to itself. Flatten it."
        ) from None
    except (
        SyntaxError,
        ValueError,
        LookupError,
        TypeError,
        ArithmeticError,
        AttributeError,
    ) as error:
        cause = str(error) or "a path is malformed"
        raise InputError(f"cannot read {source}: {cause}. Save it again as plain SVG.") from None


def _parse(content: bytes) -> ElementTree.Element:
    root = ElementTree.fromstring(content.lstrip(b" \t\r\n"))
    if tag_of(root) != "svg":
        raise ValueError("it is not an SVG")
    return root


def _strokes(shapes: list[Shape]) -> Strokes:
    parts = []
    for _, run in groupby(shapes, key=lambda shape: tuple(map(id, shape.clips))):
        alike = list(run)
        strokes = Strokes.of(line for shape in alike for line in shape.lines)
        if not (np.abs(strokes.points) < 1e9).all():
            raise ValueError("a coordinate is far too large")
        for window in alike[0].clips:
            strokes = clip(strokes, _region(window))
        parts.append(strokes)
    return join_consecutive(Strokes.concatenate(parts))


def _region(shapes: list[Shape]) -> shapely.Geometry:
    return shapely.union_all([shapely.Polygon(), *(enclosed(shape.lines) for shape in shapes)])

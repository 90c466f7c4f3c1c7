"""Any program's SVG as layers of strokes.

vpype's own reader drops dots and merges layers whose labels share a digit, so this one
walks the tree itself. The XML parser resolves no external entity and fetches nothing.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import groupby
from xml.etree import ElementTree

import numpy as np
import shapely

from plotkit.drawing import Drawing, Layer, Pen
from plotkit.errors import InputError
from plotkit.formats.svg.ink import Palette, covers_page, is_filled
from plotkit.formats.svg.labels import Source, assign_labels
from plotkit.formats.svg.style import tag_of
from plotkit.formats.svg.walk import LABEL, Shape, Walk
from plotkit.geometry.cutting import clip
from plotkit.geometry.regions import enclosed
from plotkit.geometry.strokes import Strokes, bounds, join_consecutive
from plotkit.limits import MAX_LAYERS

TOLERANCE = 0.005
# More unlabelled groups than this are a drawing's objects, not its layers.
_MOST_PLAIN_LAYERS = 24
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


# A batch places the same file on sheet after sheet.
@lru_cache(maxsize=2)
def read_svg(content: bytes, source: str, tolerance: float = TOLERANCE) -> Drawing:
    """A layer for each top-level group and each pen in it, in the file's order."""
    with _reading(source):
        root = _parse(content)
        walk = Walk(root, tolerance)
        palette = Palette(walk)
        inks = _by_layer([(shape, pen) for shape in walk.shapes() if (pen := palette.pen(shape))])
        strokes = [_strokes(shapes) for shapes in inks.values()]
    if len(inks) > MAX_LAYERS:
        raise InputError(
            f"{source} has {len(inks):,} mixes of layer, colour and width, over the limit of "
            f"{MAX_LAYERS:,}. Give its lines a few colours and widths, one for each pen."
        )
    notes = [_NOTES[kind].format(count) for kind, count in (+walk.skipped).items()]
    if not any(map(len, strokes)):
        raise InputError(
            " ".join([f"{source} has no lines or dots to draw.", *map(str.capitalize, notes)])
        )
    if not any(side[-1:].isalpha() for side in (root.get("width", ""), root.get("height", ""))):
        notes.append("it gives no size in real units, so it is read at 96 pixels to the inch.")
    names, label_notes = assign_labels([_source(group, pen) for group, pen in inks])
    layers = tuple(
        Layer(name, pen, lines, label, pause="asked" if label.lstrip().startswith("!") else None)
        for (name, label), (_, pen), lines in zip(names, inks, strokes, strict=True)
        if len(lines)
    )
    _, _, right, bottom = bounds(np.concatenate([lines.points for lines in strokes]))
    warnings = tuple(f"{source}: {note}" for note in notes + label_notes)
    drawing = Drawing(walk.size or (max(right, 1), max(bottom, 1)), layers, palette.paper, warnings)
    if not drawing.plotted:
        raise InputError(f"every layer of {source} is marked % as a note. Remove a % to plot it.")
    return drawing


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


def _by_layer(
    inked: list[tuple[Shape, Pen]],
) -> dict[tuple[ElementTree.Element | None, Pen], list[Shape]]:
    groups = {shape.layer for shape, _ in inked}
    plain = {group for group in groups if not _label(group)}
    objects = plain if len(plain) > _MOST_PLAIN_LAYERS else set()
    layers: dict[tuple[ElementTree.Element | None, Pen], list[Shape]] = {}
    for shape, pen in inked:
        layers.setdefault((None if shape.layer in objects else shape.layer, pen), []).append(shape)
    return layers


def _label(group: ElementTree.Element | None) -> str | None:
    return None if group is None else group.get(LABEL) or group.get("data-name")


def _source(group: ElementTree.Element | None, pen: Pen) -> Source:
    return Source(id(group), _label(group), "" if group is None else group.get("id", ""), pen)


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

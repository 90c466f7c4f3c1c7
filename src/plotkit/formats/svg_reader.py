"""Any program's SVG as layers of strokes.

vpype's own reader drops dots and merges layers whose labels share a digit, so this one
walks the tree itself. The XML parser resolves no external entity and fetches nothing.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import groupby
from xml.etree import ElementTree

import numpy as np
import shapely
import svgelements

from plotkit.drawing import DEFAULT_PEN_WIDTH, Drawing, Layer, Pen
from plotkit.errors import InputError
from plotkit.formats.labels import Source, assign_labels
from plotkit.formats.svg_shapes import numbers, user_units
from plotkit.formats.svg_style import Style, tag_of
from plotkit.formats.svg_walk import Shape, Walk
from plotkit.formats.svg_writer import INKSCAPE
from plotkit.geometry.cutting import clip
from plotkit.geometry.regions import enclosed
from plotkit.geometry.strokes import Strokes, bounds, join_consecutive
from plotkit.recipe.schema import MAX_LAYERS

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
    "mask": "masks and relative clip paths are not applied ({} of them).",
}


# A batch places the same file on sheet after sheet.
@lru_cache(maxsize=2)
def read_svg(content: bytes, source: str, tolerance: float = TOLERANCE) -> Drawing:
    """A layer for each top-level group and each pen in it, in the file's order."""
    with _reading(source):
        root = _parse(content)
        walk = Walk(root, tolerance)
        inks: dict[tuple[ElementTree.Element | None, Pen], list[Shape]] = {}
        for shape in walk.shapes():
            if pen := _pen(shape, walk.size, walk.skipped):
                inks.setdefault((shape.layer, pen), []).append(shape)
        if len(inks) > MAX_LAYERS:
            raise ValueError(f"its groups, colours and widths make over {MAX_LAYERS:,} layers")
        strokes = [_strokes(shapes) for shapes in inks.values()]
    notes = [_NOTES[kind].format(count) for kind, count in (+walk.skipped).items()]
    if not any(map(len, strokes)):
        raise InputError(
            " ".join([f"{source} has no lines or dots to draw.", *map(str.capitalize, notes)])
        )
    if not any(side[-1:].isalpha() for side in (root.get("width", ""), root.get("height", ""))):
        notes.append("it gives no size in real units, so it is read at 96 pixels to the inch.")
    names, label_notes = assign_labels([_source(group, pen) for group, pen in inks])
    layers = tuple(
        Layer(name, pen, lines, label=label)
        for (name, label), (_, pen), lines in zip(names, inks, strokes, strict=True)
        if len(lines)
    )
    _, _, right, bottom = bounds(np.concatenate([lines.points for lines in strokes]))
    warnings = tuple(f"{source}: {note}" for note in notes + label_notes)
    return Drawing(walk.size or (max(right, 1), max(bottom, 1)), layers, warnings=warnings)


@lru_cache(maxsize=2)
def read_region(content: bytes, source: str) -> tuple[shapely.Geometry, tuple[float, float]]:
    """The area inside an SVG's closed or filled shapes, and its page size."""
    with _reading(source):
        walk = Walk(_parse(content), TOLERANCE / 10)
        filled, outlines = [], []
        for shape in walk.shapes():
            if _pen(shape, walk.size, Counter()):
                if _paint(shape.style, "fill", "black"):
                    filled.append(shape)
                else:
                    outlines += shape.lines
        # Line art has no fills to say what is a hole, so there each outline inside another is one.
        loops = [
            line
            for line in join_consecutive(Strokes.of(outlines))
            if np.allclose(line[0], line[-1])
        ]
        region = shapely.union(_region(filled), enclosed(loops))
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


def _source(group: ElementTree.Element | None, pen: Pen) -> Source:
    given = group.attrib if group is not None else {}
    label = given.get(f"{{{INKSCAPE}}}label") or given.get("data-name")
    return Source(id(group), label, given.get("id", ""), pen)


def _pen(shape: Shape, page: tuple[float, float] | None, skipped: Counter[str]) -> Pen | None:
    """The pen that draws a shape, or None if it is no ink."""
    style = shape.style
    stroke, fill = _paint(style, "stroke", "none"), _paint(style, "fill", "black")
    if fill and stroke in (None, fill) and _covers(shape, page):
        skipped["background"] += 1
        return None
    if stroke:
        skipped["dashed"] += any(numbers(style.get("stroke-dasharray", "")))
        width = user_units(style.get("stroke-width", "1"), 100) * shape.scale
        return _named_pen(stroke, round(width, 4) if width > 0.001 else DEFAULT_PEN_WIDTH)
    if fill == "#ffffff":
        skipped["background"] += 1
        return None
    if not fill and "stroke" in style:
        skipped["hidden"] += 1
        return None
    # Plotter software draws a path that has no style at all, so its author means it as ink.
    skipped["filled"] += bool(fill) and any(len(line) > 2 for line in shape.lines)
    return _named_pen(fill or "#000000", DEFAULT_PEN_WIDTH)


def _named_pen(color: str, width: float) -> Pen:
    return Pen(color, color, width)


def _paint(style: Style, key: str, default: str) -> str | None:
    paint = style.get(key, default).lower()
    if paint == "currentcolor":
        paint = style.get("color", "black")
    if paint in ("none", "transparent") or numbers(style.get(f"{key}-opacity", "")) == [0]:
        return None
    color = svgelements.Color("black" if paint.startswith("url") else paint)
    return str(color.hexrgb) if color.alpha else None


def _covers(shape: Shape, page: tuple[float, float] | None) -> bool:
    """Whether this is a rectangle over the whole page."""
    line = shape.lines[0]
    if page is None or len(shape.lines) > 1 or not 4 <= len(line) <= 6:
        return False
    sheet = shapely.box(0, 0, *page)
    return bool(
        shapely.make_valid(shapely.Polygon(line)).intersection(sheet).area > 0.98 * sheet.area
    )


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

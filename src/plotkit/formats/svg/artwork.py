"""Work out what an SVG draws: its page, its paper, and each shape with the pen that it needs.

A browser paints strokes and fills, but a pen draws only lines. So a filled shape becomes its
outline, and a fill that covers the page becomes the paper. The user is warned of each such change.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import groupby
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely

from plotkit.drawing import DEFAULT_PEN_WIDTH, WHITE, Pen
from plotkit.errors import InputError
from plotkit.formats.svg.clips import clip_area, clip_strokes, cuts_nothing
from plotkit.formats.svg.document import SODIPODI, Document
from plotkit.formats.svg.paths import cut_dashes
from plotkit.formats.svg.shapes import find_filled_area, has_inner_edges, list_rings, unite_areas
from plotkit.formats.svg.styles import Paint, read_paint
from plotkit.formats.svg.values import BLACK
from plotkit.formats.svg.walk import Shape, Walk
from plotkit.geometry.strokes import Indices, Points, Strokes, cross

#: By default, a chord may stray this many mm from its curve.
TOLERANCE = 0.005

# Fills shrink by this many mm, so that neighbours with a shared edge do not overlap.
_MARGIN = 0.02
# With more overlapping pairs than this, assume that some fill covers a line.
_MOST_OVERLAPS = 100_000
# On a stroke up to this many mm wide, the round end that a clip leaves hardly shows.
_WIDE = 1.001
# No pen can leave a gap of fewer mm than this between dashes.
_LEAST_GAP = 0.02


@dataclass(frozen=True)
class Artwork:
    """The inked shapes of an SVG, before they are sorted into layers."""

    #: The page's size in mm, if the file gives one.
    size: tuple[float, float] | None
    paper: str
    #: The shapes are in the file's order.
    inked: list[tuple[Shape, Pen]]
    #: These are the outermost layers that a driver would visit, even empty ones, in order.
    layers: list[ElementTree.Element]
    #: There is a warning for each kind of thing that was left out or drawn in another way.
    notes: list[str]
    #: This is false if the page's size depends on how large a pixel is taken to be.
    real_units: bool
    has_curves: bool


def read_artwork(
    content: bytes,
    source: str,
    tolerance: float = TOLERANCE,
    dpi: float | None = None,
    hairlines: bool = False,
    as_driver: bool = False,
) -> Artwork:
    """Read an SVG's inked shapes, with curves flattened to within `tolerance` mm.

    `dpi` gives the size of a pixel, for a file whose size is not in real units. Strokes of width 0
    count as ink only with `hairlines`, which is for callers that bring their own pen. With
    `as_driver`, curves are cut into chords as AxiDraw and NextDraw cut them.
    """
    with explain_faults(source):
        document = Document(content, source)
        walk = Walk(document, tolerance, dpi, as_driver, partial(_trace_stencil, source))
        inking = _InkFinder(walk, hairlines)
        notes = walk.notes.write_sentences()
    page = walk.page
    if page.note:
        notes.append(page.note)
    paper = _read_page_color(document) if inking.paper == WHITE else inking.paper
    return Artwork(
        page.size, paper, inking.inked, walk.layers, notes, page.real_units, walk.scopes.has_curves
    )


def collect_strokes(shapes: list[Shape], source: str) -> Strokes:
    """Gather the shapes' lines, cut into their dashes and clipped."""
    parts = []
    with explain_faults(source):
        for _, run in groupby(shapes, key=lambda shape: tuple(map(id, shape.clips))):
            alike = list(run)
            strokes = Strokes.of(line for shape in alike for line in _cut_dashes(shape))
            parts.append(clip_strokes(strokes, alike[0].clips))
        return Strokes.concatenate(parts)


@contextmanager
def explain_faults(source: str) -> Iterator[None]:
    """Turn the errors that a malformed file causes into an `InputError` that names the file."""
    try:
        # `Scopes.place_lines` reports a shape whose coordinates overflow.
        with np.errstate(all="ignore"):
            yield
    except RecursionError:
        raise InputError(
            f"{source} has groups nested too deeply inside each other. Ungroup some in your "
            "drawing program."
        ) from None
    except (
        SyntaxError,
        ValueError,
        LookupError,
        ArithmeticError,
        shapely.errors.GEOSException,
    ) as error:
        raise InputError(f"cannot read {source}: {error}. Save it again as plain SVG.") from None


def covers_page(shape: Shape, page: tuple[float, float] | None) -> bool:
    """Say whether the shape is a rectangle that shows over the whole page."""
    if page is None or len(shape.lines) != 1 or not 4 <= len(shape.lines[0]) <= 6:
        return False
    if np.ptp(shape.lines[0][:, 0]) < 0.98 * page[0]:
        return False
    covered = _find_shown_fill(shape).intersection(shapely.box(0, 0, *page))
    return bool(covered.area > 0.98 * page[0] * page[1])


def outline_fill(shape: Shape) -> Shape:
    """Turn a filled shape into the closed outline of its visible part, with no clips left."""
    if _may_be_cut(shape):
        whole = _find_shown_fill(replace(shape, clips=()))
        shown = clip_area(whole, shape.clips)
        if shown.area < whole.area * (1 - 1e-9):
            style = shape.style | {"fill-rule": "evenodd"}
            return replace(shape, lines=list_rings(shown), style=style, clips=())
    lines = [np.vstack([line, line[0]]) if _is_open(line) else line for line in shape.lines]
    return replace(shape, lines=lines, clips=())


@dataclass
class _Mark:
    """A shape that shows, as a line, as a fill, or as both."""

    shape: Shape
    #: The colour and width of its lines, or None if they are not drawn.
    ink: tuple[str, float] | None
    #: The paint of its area, if it has one.
    fill: Paint | None = None


class _InkFinder:
    """Finds a walk's `paper` and its `inked` shapes, and notes where they differ from a browser."""

    def __init__(self, walk: Walk, hairlines: bool) -> None:
        self._hairlines = hairlines
        self._walk, self._notes, self._page = walk, walk.notes, walk.page.size
        self._paints: dict[int, tuple[Paint | None, Paint | None]] = {}
        self._pens: dict[tuple[str, float], Pen] = {}
        self._marks: list[_Mark] = []
        self._any_ink = False
        self.paper = WHITE
        if background := read_paint(walk.root_style, "background-color", walk.document):
            self._lay_paper(background, 1)
        for shape in walk.shapes:
            if mark := self._judge_shape(shape):
                self._marks.append(mark)
                self._any_ink |= mark.ink is not None
        stack = _Stack([mark.shape for mark in self._marks])
        if self._hides_lines(stack):
            self._notes.count("covered")
        self._outline_holes(stack)
        self.inked = [(mark.shape, self._choose_pen(*mark.ink)) for mark in self._marks if mark.ink]

    def _judge_shape(self, shape: Shape) -> _Mark | None:
        """Decide whether a shape is a stroke, a fill, the paper, or nothing at all."""
        stroke, fill = self._read_paints(shape)
        zero_width = stroke is not None and shape.stroke_width <= 0
        if zero_width and self._hairlines:
            self._notes.count("hairline")
            zero_width = False
        area = fill if fill and any(map(_has_area, shape.lines)) else None
        if area and not self._any_ink and covers_page(shape, self._page):
            self._lay_paper(area, shape.opacity)
            if stroke is None or zero_width or stroke.color == area.color:
                self._notes.count("background")
                return None
            area = None
        if stroke and not zero_width:
            return self._mark_stroke(shape, stroke, area)
        if area and not _is_bare_line(shape):
            return self._mark_fill(shape, area)
        if "stroke" in shape.style and (zero_width or not (fill and _has_dot(shape))):
            self._notes.count("zero width" if zero_width else "hidden")
            return None
        if fill and "fill" in shape.style and fill.color == self.paper:
            self._notes.count("background")
            return None
        # Plotter software draws a path that has no stroke, so its author means it as ink.
        self._notes.count("dot" if _has_dot(shape) else "unpainted")
        return _Mark(shape, (fill.color if fill else BLACK, DEFAULT_PEN_WIDTH))

    def _mark_stroke(self, shape: Shape, stroke: Paint, fill: Paint | None) -> _Mark:
        self._note_paint(stroke, shape.opacity)
        if shape.dashes and max(shape.dashes.pattern[1::2]) * shape.matrix.scale < _LEAST_GAP:
            shape = replace(shape, dashes=None)
        if shape.dashes:
            self._notes.count("dashed")
        if fill and fill.note == "pattern":
            self._notes.count("pattern")
        elif fill and fill.color != self.paper:
            self._notes.count("unfilled")
        if shape.stroke_width > _WIDE and _may_be_cut(shape):
            self._notes.count("wide clip")
        # A browser shows a line of no length by its caps, and a single point not at all.
        if len(shape.lines[0]) == 1 or (not shape.has_caps and _has_dot(shape)):
            self._notes.count("dot")
        return _Mark(shape, (stroke.color, shape.stroke_width), fill)

    def _mark_fill(self, shape: Shape, fill: Paint) -> _Mark | None:
        shape = outline_fill(shape)
        if not shape.lines:
            return None
        if fill.color == self.paper and not fill.note:
            return _Mark(shape, None, fill)
        self._note_paint(fill, shape.opacity)
        self._notes.count("filled")
        rule = shape.style.get("fill-rule", "nonzero")
        if "inner edge" not in self._notes and has_inner_edges(shape.lines, rule):
            self._notes.count("inner edge")
        return _Mark(shape, (fill.color, DEFAULT_PEN_WIDTH), fill)

    def _hides_lines(self, stack: "_Stack") -> bool:
        """Say whether an opaque fill lies over a line, which the pen will draw all the same."""
        overlaps = 0
        for top, mark in enumerate(self._marks):
            if mark.fill and mark.fill.opacity * mark.shape.opacity >= 1:
                beneath = [k for k in stack.find_near_beneath(top).tolist() if self._marks[k].ink]
                overlaps += len(beneath)
                if beneath and (overlaps > _MOST_OVERLAPS or stack.covers_a_line(top, beneath)):
                    return True
        return False

    def _outline_holes(self, stack: "_Stack") -> None:
        """Outline each paper-coloured fill where it makes a hole in others, using their pen."""
        colors = {
            index: mark.fill.color
            for index, mark in enumerate(self._marks)
            if mark.fill and mark.fill.color != self.paper
        }
        for top, mark in enumerate(self._marks):
            if mark.ink:
                continue
            near = (
                [k for k in stack.find_near_beneath(top).tolist() if k in colors] if colors else []
            )
            if near and (beneath := stack.find_covered_fills(top, near)):
                mark.shape = replace(
                    mark.shape, clips=(unite_areas(map(stack.find_area, beneath)),)
                )
                mark.ink = colors[beneath[-1]], DEFAULT_PEN_WIDTH
            self._notes.count("filled" if mark.ink else "background")

    def _lay_paper(self, paint: Paint, opacity: float) -> None:
        """Blend a background's colour into the paper's."""
        if paint.note:
            self._notes.count(paint.note)
            return
        share = min(paint.opacity * opacity, 1)
        pairs = zip(bytes.fromhex(paint.color[1:]), bytes.fromhex(self.paper[1:]), strict=True)
        self.paper = "#" + bytes(round(new * share + old * (1 - share)) for new, old in pairs).hex()

    def _read_paints(self, shape: Shape) -> tuple[Paint | None, Paint | None]:
        """Return the paints of a shape's stroke and of its fill."""
        style, document = shape.style, self._walk.document
        if id(style) not in self._paints:
            paints = read_paint(style, "stroke", document), read_paint(style, "fill", document)
            self._paints[id(style)] = paints
        return self._paints[id(style)]

    def _note_paint(self, paint: Paint, opacity: float) -> None:
        if paint.note:
            self._notes.count(paint.note)
        if paint.opacity * opacity < 0.99:
            self._notes.count("opacity")

    def _choose_pen(self, color: str, width: float) -> Pen:
        """Return one pen for all widths that agree to 0.01 mm. `reader.py` names it later."""
        width = round(width, 4) if width > 0.001 else DEFAULT_PEN_WIDTH
        if (key := (color, round(width, 2))) not in self._pens:
            self._pens[key] = Pen("", color, width)
        return self._pens[key]


class _Stack:
    """Finds what lies beneath a filled shape. Shapes are known by their index in painting order."""

    def __init__(self, shapes: list[Shape]) -> None:
        self._shapes = shapes
        self._areas: dict[int, shapely.Geometry] = {}
        self._lines: dict[int, shapely.Geometry] = {}

    def find_near_beneath(self, top: int) -> Indices:
        """Find the earlier shapes whose bounds meet those of this one."""
        near: Indices = self._tree.query(self._tree.geometries[top])
        return np.sort(near[near < top])

    def find_area(self, index: int) -> shapely.Geometry:
        if index not in self._areas:
            self._areas[index] = _find_shown_fill(self._shapes[index])
        return self._areas[index]

    def find_covered_fills(self, top: int, others: list[int]) -> list[int]:
        inside = self._shrink_area(top)
        return [other for other in others if inside.intersects(self.find_area(other))]

    def covers_a_line(self, top: int, others: list[int]) -> bool:
        inside = self._shrink_area(top)
        return any(inside.intersects(self._find_ink(other)) for other in others)

    def _shrink_area(self, index: int) -> shapely.Geometry:
        inside = self.find_area(index).buffer(-_MARGIN, join_style="mitre")
        shapely.prepare(inside)
        return inside

    def _find_ink(self, index: int) -> shapely.Geometry:
        if index not in self._lines:
            shape = self._shapes[index]
            lines = [line if len(line) > 1 else line[[0, 0]] for line in shape.lines]
            ink = shapely.MultiLineString(lines)
            self._lines[index] = (
                shapely.intersection_all([ink, *shape.clips]) if shape.clips else ink
            )
        return self._lines[index]

    @cached_property
    def _tree(self) -> shapely.STRtree:
        points = np.concatenate([line for shape in self._shapes for line in shape.lines])
        starts = np.cumsum([0] + [sum(map(len, shape.lines)) for shape in self._shapes[:-1]])
        low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
        return shapely.STRtree(shapely.box(*low.T, *high.T))


def _trace_stencil(*arguments: Any) -> shapely.Geometry:
    from plotkit.formats.svg.logo.picture import trace_stencil  # Slow to load.

    return trace_stencil(*arguments)


def _read_page_color(document: Document) -> str:
    """Read the page colour that was set in Inkscape."""
    view = document.root.find(f".//{{{SODIPODI}}}namedview")
    color = "" if view is None else view.get("pagecolor", "").lower()
    return color if re.fullmatch(r"#[0-9a-f]{6}", color) else WHITE


def _cut_dashes(shape: Shape) -> list[Points]:
    if not shape.dashes:
        return shape.lines
    return cut_dashes(shape.lines, shape.dashes, shape.matrix, shape.has_caps)


def _find_shown_fill(shape: Shape) -> shapely.Geometry:
    """Find the part of a shape's fill that its clips let through."""
    return clip_area(
        find_filled_area(shape.lines, shape.style.get("fill-rule", "nonzero")), shape.clips
    )


def _may_be_cut(shape: Shape) -> bool:
    return bool(shape.clips) and not cuts_nothing(shape.clips, np.concatenate(shape.lines))


def _is_bare_line(shape: Shape) -> bool:
    """Say whether this is an open path with no paint, and so meant as a line and not a fill."""
    unpainted = "stroke" not in shape.style and "fill" not in shape.style
    return unpainted and any(len(line) == 2 or _is_open(line) for line in shape.lines)


def _is_open(line: Points) -> bool:
    """Say whether a line misses its start by more than the rounding of relative coordinates."""
    return len(line) > 2 and bool(np.abs(line[0] - line[-1]).max() > 1e-6)


def _has_area(line: Points) -> bool:
    if len(line) < 3:
        return False
    spokes = line[1:] - line[0]
    return bool(np.abs(cross(spokes[:-1], spokes[1:])).max() > 1e-10)


def _has_dot(shape: Shape) -> bool:
    for line in shape.lines:
        # Comparing the first point with the middle one rules out most lines quickly.
        middle = len(line) // 2
        may_be = line.item(0, 0) == line.item(middle, 0) and line.item(0, 1) == line.item(middle, 1)
        if may_be and (line == line[0]).all():
            return True
    return False

"""Telling an SVG's ink from its paper, and which pen each shape needs."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from plotkit.drawing import DEFAULT_PEN_WIDTH, Pen
from plotkit.formats.svg.css.style import BLACK, Paint, read_paint
from plotkit.formats.svg.shapes import (
    cuts_nothing,
    filled_area,
    has_inner_edges,
    outlines,
    union,
    within,
)
from plotkit.formats.svg.walk import Shape, Walk
from plotkit.geometry.strokes import Indices, Points, cross

# WAS formats.svg.overlaps:
# What lies beneath a filled shape.

# In mm. Neighbours that share an edge do not cover each other.
_MARGIN = 0.02


def area_of(shape: Shape) -> shapely.Geometry:
    """What shows of its fill."""
    return within(filled_area(shape.lines, shape.style.get("fill-rule", "nonzero")), shape.clips)


class Stack:
    """Shapes in the order that they are painted, each known by its index."""

    def __init__(self, shapes: list[Shape]) -> None:
        self._shapes = shapes
        self._areas: dict[int, shapely.Geometry] = {}
        self._lines: dict[int, shapely.Geometry] = {}

    def near_beneath(self, top: int) -> Indices:
        """The earlier shapes whose bounds meet its own."""
        near: Indices = self._tree.query(self._tree.geometries[top])
        return np.sort(near[near < top])

    def area(self, index: int) -> shapely.Geometry:
        if index not in self._areas:
            self._areas[index] = area_of(self._shapes[index])
        return self._areas[index]

    def covers_fills(self, top: int, others: list[int]) -> list[int]:
        inside = self._inside(top)
        return [other for other in others if inside.intersects(self.area(other))]

    def covers_a_line(self, top: int, others: list[int]) -> bool:
        inside = self._inside(top)
        return any(inside.intersects(self._ink(other)) for other in others)

    def _inside(self, index: int) -> shapely.Geometry:
        inside = self.area(index).buffer(-_MARGIN, join_style="mitre")
        shapely.prepare(inside)
        return inside

    def _ink(self, index: int) -> shapely.Geometry:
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


# WAS formats.svg.ink:
# Telling an SVG's ink from its paper, and which pen each shape needs.

# Past this many overlapping pairs, some fill is taken to cover a line.
_MOST_OVERLAPS = 100_000
# In mm. Up to here, it hardly shows that a clip leaves a stroke with a round end.
_WIDE = 1.001
# In mm. No pen leaves a narrower gap between dashes.
_LEAST_GAP = 0.02


@dataclass
class _Mark:
    shape: Shape
    #: The colour and width that its lines are drawn in, if they are.
    ink: tuple[str, float] | None
    #: The paint of its area, if it has one.
    fill: Paint | None = None


class InkFinder:
    """Works out a walk's `paper` and its `inked` shapes, and notes what it passes over."""

    def __init__(self, walk: Walk, hairlines: bool) -> None:
        self._hairlines = hairlines
        self._walk, self._notes, self._page = walk, walk.notes, walk.page.size
        self._paints: dict[int, tuple[Paint | None, Paint | None]] = {}
        self._pens: dict[tuple[str, float], Pen] = {}
        self._marks: list[_Mark] = []
        self._any_ink = False
        self.paper = "#ffffff"
        if background := read_paint(walk.root_style, "background-color", walk.document):
            self._lay_paper(background, 1)
        for shape in walk.shapes:
            if mark := self._mark(shape):
                self._marks.append(mark)
                self._any_ink |= mark.ink is not None
        stack = Stack([mark.shape for mark in self._marks])
        if self._hides_lines(stack):
            self._notes.count("covered")
        self._outline_holes(stack)
        self.inked = [(mark.shape, self._pen(*mark.ink)) for mark in self._marks if mark.ink]

    def _mark(self, shape: Shape) -> _Mark | None:
        stroke, fill = self._paint(shape)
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
            return self._stroked(shape, stroke, area)
        if area and not _is_bare_line(shape):
            return self._filled(shape, area)
        if "stroke" in shape.style and (zero_width or not (fill and _has_dot(shape))):
            self._notes.count("zero width" if zero_width else "hidden")
            return None
        if fill and "fill" in shape.style and fill.color == self.paper:
            self._notes.count("background")
            return None
        # Plotter software draws a path that has no stroke, so its author means it as ink.
        self._notes.count("dot" if _has_dot(shape) else "unpainted")
        return _Mark(shape, (fill.color if fill else BLACK, DEFAULT_PEN_WIDTH))

    def _stroked(self, shape: Shape, stroke: Paint, fill: Paint | None) -> _Mark:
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
        capped = shape.style.get("stroke-linecap", "butt") != "butt"
        if len(shape.lines[0]) == 1 or (not capped and _has_dot(shape)):
            self._notes.count("dot")
        return _Mark(shape, (stroke.color, shape.stroke_width), fill)

    def _filled(self, shape: Shape, fill: Paint) -> _Mark | None:
        shape = as_outline(shape)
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

    def _hides_lines(self, stack: Stack) -> bool:
        overlaps = 0
        for top, mark in enumerate(self._marks):
            if mark.fill and mark.fill.opacity * mark.shape.opacity >= 1:
                beneath = [k for k in stack.near_beneath(top).tolist() if self._marks[k].ink]
                overlaps += len(beneath)
                if beneath and (overlaps > _MOST_OVERLAPS or stack.covers_a_line(top, beneath)):
                    return True
        return False

    def _outline_holes(self, stack: Stack) -> None:
        """A fill in the paper's colour shows only as a hole in others, so it takes their pen."""
        colors = {
            index: mark.fill.color
            for index, mark in enumerate(self._marks)
            if mark.fill and mark.fill.color != self.paper
        }
        for top, mark in enumerate(self._marks):
            if mark.ink:
                continue
            near = [k for k in stack.near_beneath(top).tolist() if k in colors] if colors else []
            if near and (beneath := stack.covers_fills(top, near)):
                mark.shape = replace(mark.shape, clips=(union(map(stack.area, beneath)),))
                mark.ink = colors[beneath[-1]], DEFAULT_PEN_WIDTH
            self._notes.count("filled" if mark.ink else "background")

    def _lay_paper(self, paint: Paint, opacity: float) -> None:
        if paint.note:
            self._notes.count(paint.note)
            return
        share = min(paint.opacity * opacity, 1)
        pairs = zip(bytes.fromhex(paint.color[1:]), bytes.fromhex(self.paper[1:]), strict=True)
        self.paper = "#" + bytes(round(new * share + old * (1 - share)) for new, old in pairs).hex()

    def _paint(self, shape: Shape) -> tuple[Paint | None, Paint | None]:
        """Its stroke and its fill."""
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

    def _pen(self, color: str, width: float) -> Pen:
        """Widths that agree to 0.01 mm are one pen. It gets its name along with the layers."""
        width = round(width, 4) if width > 0.001 else DEFAULT_PEN_WIDTH
        if (key := (color, round(width, 2))) not in self._pens:
            self._pens[key] = Pen("", color, width)
        return self._pens[key]


def as_outline(shape: Shape) -> Shape:
    """A filled shape as the closed edge of what shows of it, with no clips left to apply."""
    if _may_be_cut(shape):
        whole = area_of(replace(shape, clips=()))
        shown = within(whole, shape.clips)
        if shown.area < whole.area * (1 - 1e-9):
            style = shape.style | {"fill-rule": "evenodd"}
            return replace(shape, lines=outlines(shown), style=style, clips=())
    lines = [np.vstack([line, line[0]]) if _is_open(line) else line for line in shape.lines]
    return replace(shape, lines=lines, clips=())


def covers_page(shape: Shape, page: tuple[float, float] | None) -> bool:
    """Whether this is a rectangle that shows over the whole page."""
    if page is None or len(shape.lines) != 1 or not 4 <= len(shape.lines[0]) <= 6:
        return False
    if np.ptp(shape.lines[0][:, 0]) < 0.98 * page[0]:
        return False
    covered = area_of(shape).intersection(shapely.box(0, 0, *page))
    return bool(covered.area > 0.98 * page[0] * page[1])


def is_filled(shape: Shape) -> bool:
    return shape.style.get("fill") != "none"


def _may_be_cut(shape: Shape) -> bool:
    return bool(shape.clips) and not cuts_nothing(shape.clips, np.concatenate(shape.lines))


def _is_bare_line(shape: Shape) -> bool:
    """An open path with no paint given is meant as a line, though a browser fills it."""
    unpainted = "stroke" not in shape.style and "fill" not in shape.style
    return unpainted and any(len(line) == 2 or _is_open(line) for line in shape.lines)


def _is_open(line: Points) -> bool:
    """Relative coordinates may miss the start by a rounding error."""
    return len(line) > 2 and bool(np.abs(line[0] - line[-1]).max() > 1e-6)


def _has_area(line: Points) -> bool:
    if len(line) < 3:
        return False
    spokes = line[1:] - line[0]
    return bool(np.abs(cross(spokes[:-1], spokes[1:])).max() > 1e-10)


def _has_dot(shape: Shape) -> bool:
    for line in shape.lines:
        middle = len(line) // 2
        may_be = line.item(0, 0) == line.item(middle, 0) and line.item(0, 1) == line.item(middle, 1)
        if may_be and (line == line[0]).all():
            return True
    return False

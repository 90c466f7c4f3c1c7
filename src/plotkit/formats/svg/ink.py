"""Telling an SVG's ink from its paper, and which pen each shape needs."""

import re
from collections import Counter
from functools import lru_cache

import shapely
from tinycss2.color4 import parse_color

from plotkit.drawing import DEFAULT_PEN_WIDTH, Pen
from plotkit.formats.svg.shapes import numbers, user_units
from plotkit.formats.svg.style import Style
from plotkit.formats.svg.walk import Shape, Walk
from plotkit.formats.vpype_model import PX_PER_MM

_BLACK = "#000000"


class Palette:
    """Show it the shapes in the file's order. It notes what it passes over in the walk."""

    def __init__(self, walk: Walk) -> None:
        self.paper = "#ffffff"
        self._walk = walk
        self._pens: dict[tuple[str, float], Pen] = {}
        self._uses: Counter[str] = Counter()

    def pen(self, shape: Shape) -> Pen | None:
        """The pen that draws a shape, or None if it is no ink."""
        style, skipped = shape.style, self._walk.skipped
        stroke, fill = self._paint(style, "stroke", "none"), self._paint(style, "fill", "black")
        if fill and stroke in (None, fill) and covers_page(shape, self._walk.size):
            self.paper, stroke = fill, None
        if stroke:
            skipped["dashed"] += any(numbers(style.get("stroke-dasharray", "")))
            skipped["marker"] += any(
                k.startswith("marker") and v != "none" for k, v in style.items()
            )
            unscaled = style.get("vector-effect") == "non-scaling-stroke"
            width = user_units(style.get("stroke-width", "1"), 100)
            return self._pen(stroke, width * (1 / PX_PER_MM if unscaled else shape.scale))
        if fill == self.paper or (not fill and "stroke" in style):
            skipped["background" if fill else "hidden"] += 1
            return None
        # Plotter software draws a path that has no style at all, so its author means it as ink.
        skipped["filled"] += bool(fill) and any(len(line) > 2 for line in shape.lines)
        return self._pen(fill or _BLACK, DEFAULT_PEN_WIDTH)

    def _pen(self, color: str, width: float) -> Pen:
        """Widths that agree to 0.01 mm are one pen. No two pens share a name."""
        width = round(width, 4) if width > 0.001 else DEFAULT_PEN_WIDTH
        key = color, round(width, 2)
        if key not in self._pens:
            self._uses[color] += 1
            name = color if self._uses[color] == 1 else f"{color}-{self._uses[color]}"
            self._pens[key] = Pen(name, color, width)
        return self._pens[key]

    def _paint(self, style: Style, key: str, default: str) -> str | None:
        paint = style.get(key, default).lower()
        if paint == "currentcolor":
            paint = style.get("color", "black")
        if paint == "none" or numbers(style.get(f"{key}-opacity", "")) == [0]:
            return None
        color, opacity = _color(paint)
        self._walk.skipped["color"] += color is None
        return (color or _BLACK) if opacity else None


@lru_cache(maxsize=1024)
def _color(paint: str) -> tuple[str | None, float]:
    parsed = parse_color(re.sub(r"url\(.*?\)|icc-color\(.*?\)", "", paint).strip())
    if getattr(parsed, "space", None) not in ("srgb", "hsl", "hwb"):
        return None, 1
    channels = (round(255 * min(max(part, 0), 1)) for part in parsed.to("srgb").coordinates)
    return "#{:02x}{:02x}{:02x}".format(*channels), parsed.alpha


def covers_page(shape: Shape, page: tuple[float, float] | None) -> bool:
    """Whether this is a rectangle over the whole page."""
    line = shape.lines[0]
    if page is None or len(shape.lines) > 1 or not 4 <= len(line) <= 6:
        return False
    covered = shapely.make_valid(shapely.Polygon(line)).intersection(shapely.box(0, 0, *page))
    return bool(covered.area > 0.98 * page[0] * page[1])


def is_filled(shape: Shape) -> bool:
    return shape.style.get("fill") != "none"

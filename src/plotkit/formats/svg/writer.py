"""Write SVG for plotters: sized in mm, with a group for each layer, and nothing but ink."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np
import svgwrite
from svgwrite.base import BaseElement
from svgwrite.container import Group
from svgwrite.path import Path

from plotkit.drawing import DECIMALS, WHITE, Drawing, Layer
from plotkit.formats.svg.document import INKSCAPE, SODIPODI
from plotkit.geometry.strokes import Indices, Points, Strokes, expand_dots
from plotkit.machines.labels import write_label
from plotkit.recipe.stored import Embedded

# Illustrator drops a path that has more vertices than this.
MAX_PATH_VERTICES = 32_000


def write_svg(drawing: Drawing, embedded: Embedded | None) -> bytes:
    """Write a drawing, with its recipe in the metadata if that is given as `embedded`."""
    svg = start_sheet(drawing)
    svg["xmlns:inkscape"] = INKSCAPE
    if embedded:
        svg.set_metadata(embedded.to_element())
    elif drawing.paper != WHITE:  # Without a recipe, store the paper as Inkscape's page colour.
        svg.set_metadata(Element("namedview", xmlns=SODIPODI, pagecolor=drawing.paper))
    for number, layer in enumerate(drawing.layers, 1):
        group = add_ink(svg, layer.strokes, layer.pen.color, layer.pen.width)
        group.update(_describe_layer(layer, number))
    # A line for each element keeps the file readable. Text never holds a bare "><".
    body = svg.tostring().replace("><", ">\n<")
    return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'.encode()


def start_sheet(drawing: Drawing) -> svgwrite.Drawing:
    """Make an empty SVG of the drawing's size, whose coordinates are mm."""
    width, height = map(_format_number, drawing.size)
    # With `debug`, svgwrite would parse every path again, and refuse Inkscape's attributes.
    svg = svgwrite.Drawing(
        size=(f"{width}mm", f"{height}mm"), viewBox=f"0 0 {width} {height}", debug=False
    )
    svg.elements.remove(svg.defs)
    return svg


def add_ink(parent: BaseElement, strokes: Strokes, color: str, width: float) -> Group:
    """Add a group that draws the strokes with one pen."""
    group = Group(
        fill="none",
        stroke=color,
        stroke_linecap="round",
        stroke_linejoin="round",
        stroke_width=_format_number(width),
        factory=parent,
    )
    for data in _write_paths(expand_dots(strokes)):
        group.add(Path(data, factory=parent))
    return parent.add(group)


def _describe_layer(layer: Layer, number: int) -> dict[str, str]:
    return {
        "id": f"layer{number}",
        "inkscape:groupmode": "layer",
        "inkscape:label": write_label(layer, number),
    }


def _format_number(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def _write_paths(strokes: Strokes) -> Iterator[str]:
    """Pack many strokes into each path. A stroke too long for one path continues in the next."""
    offsets, begin = strokes.offsets, 0
    while begin < offsets[-1]:
        after = np.searchsorted(offsets, begin, side="right")
        until = np.searchsorted(offsets, begin + MAX_PATH_VERTICES, side="right")
        whole = until > after
        stops = offsets[after:until] if whole else np.array([begin + MAX_PATH_VERTICES])
        yield _format_path(strokes.points[begin : stops[-1]], np.append(0, stops[:-1] - begin))
        begin = int(stops[-1]) - (0 if whole else 1)


def _format_path(points: Points, starts: Indices) -> str:
    """Format path data as one table of characters, which is far quicker than number by number.

    >>> _format_path(np.array([(0, 12.5), (-3, 0.0004), (100, 7), (8, 9)]), np.array([0, 2]))
    'M0.000,12.500 L-3.000,0.000 M100.000,7.000 L8.000,9.000'
    """
    whole = np.rint(points.ravel() * 10**DECIMALS).astype(np.int64)
    rest = np.abs(whole)
    places = max(len(str(rest.max())), DECIMALS + 1)
    # Each number has a column: its command, sign, digits and point, and a separator. Cells that
    # stay zero are dropped at the end.
    table = np.zeros((places + 4, len(whole)), dtype=np.uint8)
    table[0, 2 * starts], table[0, 2 * starts + 2] = b"ML"
    table[1, whole < 0] = ord("-")
    table[-DECIMALS - 2] = ord(".")
    table[-1, ::2], table[-1, 1:-1:2] = b", "
    for place in range(places):
        is_written = (rest > 0) | (place <= DECIMALS)
        higher = rest // 10
        table[-2 - place - (place >= DECIMALS)] = (rest - 10 * higher + ord("0")) * is_written
        rest = higher
    return table.T.tobytes().replace(b"\0", b"").decode()

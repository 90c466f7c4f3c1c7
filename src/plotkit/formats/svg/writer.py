"""SVG for plotters: sized in mm, a group for each layer, and nothing that is not ink."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np
import svgwrite
from svgwrite.base import BaseElement
from svgwrite.container import Group
from svgwrite.path import Path

from plotkit.drawing import DECIMALS, WHITE, Drawing, Layer
from plotkit.geometry.strokes import Indices, Points, Strokes, with_taps
from plotkit.machines.labels import label_of
from plotkit.recipe.stored import Embedded

# Illustrator drops a longer path.
MAX_PATH_VERTICES = 32_000
INKSCAPE = "http://www.inkscape.org/namespaces/inkscape"
SODIPODI = "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"


def write_svg(drawing: Drawing, embedded: Embedded | None) -> bytes:
    svg = blank_sheet(drawing)
    svg["xmlns:inkscape"] = INKSCAPE
    if embedded:
        svg.set_metadata(embedded.element())
    elif drawing.paper != WHITE:  # With no recipe to hold it, Inkscape's page colour does.
        svg.set_metadata(Element("namedview", xmlns=SODIPODI, pagecolor=drawing.paper))
    for number, layer in enumerate(drawing.layers, 1):
        group = add_ink(svg, layer.strokes, layer.pen.color, layer.pen.width)
        group.update(_layer_attributes(layer, number))
    # A line for each element keeps the file readable. Text never holds a bare "><".
    body = svg.tostring().replace("><", ">\n<")
    return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'.encode()


def blank_sheet(drawing: Drawing) -> svgwrite.Drawing:
    width, height = map(_number, drawing.size)
    # With `debug`, svgwrite would parse every path again, and refuse Inkscape's attributes.
    svg = svgwrite.Drawing(
        size=(f"{width}mm", f"{height}mm"), viewBox=f"0 0 {width} {height}", debug=False
    )
    svg.elements.remove(svg.defs)
    return svg


def add_ink(parent: BaseElement, strokes: Strokes, color: str, width: float) -> Group:
    group = Group(
        fill="none",
        stroke=color,
        stroke_linecap="round",
        stroke_linejoin="round",
        stroke_width=_number(width),
        factory=parent,
    )
    for data in _path_data(with_taps(strokes)):
        group.add(Path(data, factory=parent))
    return parent.add(group)


def _layer_attributes(layer: Layer, number: int) -> dict[str, str]:
    return {
        "id": f"layer{number}",
        "inkscape:groupmode": "layer",
        "inkscape:label": label_of(layer, number),
    }


def _number(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def _path_data(strokes: Strokes) -> Iterator[str]:
    """Many strokes to a path. One too long for a path goes on in the next, from the same point."""
    offsets, begin = strokes.offsets, 0
    while begin < offsets[-1]:
        after = np.searchsorted(offsets, begin, side="right")
        until = np.searchsorted(offsets, begin + MAX_PATH_VERTICES, side="right")
        whole = until > after
        stops = offsets[after:until] if whole else np.array([begin + MAX_PATH_VERTICES])
        yield _path_text(strokes.points[begin : stops[-1]], np.append(0, stops[:-1] - begin))
        begin = int(stops[-1]) - (0 if whole else 1)


def _path_text(points: Points, starts: Indices) -> str:
    """As a table of characters with blanks, which is far quicker than formatting each number.

    >>> _path_text(np.array([(0, 12.5), (-3, 0.0004), (100, 7), (8, 9)]), np.array([0, 2]))
    'M0.000,12.500 L-3.000,0.000 M100.000,7.000 L8.000,9.000'
    """
    whole = np.rint(points.ravel() * 10**DECIMALS).astype(np.int64)
    rest = np.abs(whole)
    places = max(len(str(rest.max())), DECIMALS + 1)
    # For each number: a command, a sign, its digits with their point, and what follows it.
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

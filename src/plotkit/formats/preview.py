"""Previews: the plotter's own paths, at true pen widths, on the paper's colour."""

import math

import numpy as np

from plotkit.drawing import Drawing, is_dark
from plotkit.formats.svg.writer import blank_sheet, ink_group
from plotkit.geometry.strokes import Strokes

MAX_PIXELS = 50_000_000
_TRAVEL_COLOR = "#ff2d95"


def preview_svg(drawing: Drawing, travel: bool = False) -> str:
    svg = blank_sheet(drawing)
    svg.add(svg.rect((-1, -1), [side + 2 for side in drawing.size], fill=drawing.paper))
    # Inks mix with each other only, so that one ink alone shows its own colour.
    inks = svg.add(svg.g(style="isolation:isolate") if len(drawing.pens) > 1 else svg.g())
    for layer in drawing.plotted:
        group = inks.add(ink_group(svg, layer.strokes, layer.pen.color, layer.pen.width))
        if len(drawing.pens) > 1:  # Inks that show on dark paper add light.
            group["style"] = f"mix-blend-mode:{'screen' if is_dark(drawing.paper) else 'multiply'}"
    for layer in drawing.plotted if travel else ():
        hops = np.stack(layer.strokes.hops(), axis=1)
        svg.add(ink_group(svg, Strokes.uniform(hops), _TRAVEL_COLOR, 0.15))
    return str(svg.tostring())


def write_png(drawing: Drawing, dpi: float, travel: bool = False) -> bytes:
    import resvg_py

    width, height = drawing.size
    per_mm = min(dpi / 25.4, math.sqrt(MAX_PIXELS / (width * height)))
    png = resvg_py.svg_to_bytes(
        svg_string=preview_svg(drawing, travel),
        width=max(1, round(width * per_mm)),
        dpi=96,
        background=drawing.paper,
        skip_system_fonts=True,
    )
    return bytes(png)

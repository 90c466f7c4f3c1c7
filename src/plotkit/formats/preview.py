"""Previews: the plotter's own paths, at true pen widths, on the paper's colour."""

import math

from plotkit.drawing import Drawing
from plotkit.formats.svg_writer import blank_sheet, ink_group

MAX_PIXELS = 50_000_000


def preview_svg(drawing: Drawing) -> str:
    svg = blank_sheet(drawing)
    svg.add(svg.rect((-1, -1), [side + 2 for side in drawing.size], fill=drawing.paper))
    for layer in drawing.layers:
        svg.add(ink_group(svg, layer.strokes, layer.pen.color, layer.pen.width))
    return str(svg.tostring())


def write_png(drawing: Drawing, dpi: float) -> bytes:
    import resvg_py

    width, height = drawing.size
    per_mm = min(dpi / 25.4, math.sqrt(MAX_PIXELS / (width * height)))
    png = resvg_py.svg_to_bytes(
        svg_string=preview_svg(drawing),
        width=max(1, round(width * per_mm)),
        dpi=96,
        background=drawing.paper,
        skip_system_fonts=True,
    )
    return bytes(png)

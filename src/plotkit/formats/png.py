"""Write previews, which show the plotter's own paths at true pen widths on the paper's colour."""

import math

import numpy as np

from plotkit.drawing import Drawing, is_dark
from plotkit.formats.svg.writer import add_ink, start_sheet
from plotkit.geometry.strokes import Strokes
from plotkit.process import let_ctrl_c_kill

MAX_PIXELS = 50_000_000
_TRAVEL_COLOR = "#ff2d95"


def write_preview_svg(drawing: Drawing, travel: bool = False) -> str:
    """Write the preview as SVG. With `travel`, it also shows the moves made with the pen up."""
    svg = start_sheet(drawing)
    width, height = drawing.size
    svg.add(svg.rect((-1, -1), (width + 2, height + 2), fill=drawing.paper))
    # Inks blend with each other but not with the paper, so one ink alone shows its own colour.
    is_mixed = len(drawing.pens) > 1
    inks = svg.add(svg.g(style="isolation:isolate" if is_mixed else None))
    # Inks that show on dark paper add light.
    mixing = "screen" if is_dark(drawing.paper) else "multiply"
    for layer in drawing.plotted:
        group = add_ink(inks, layer.strokes, layer.pen.color, layer.pen.width)
        if is_mixed:
            group["style"] = f"mix-blend-mode:{mixing}"
    for layer in drawing.plotted if travel else ():
        hops = np.stack(layer.strokes.hops(), axis=1)
        add_ink(svg, Strokes.uniform(hops), _TRAVEL_COLOR, 0.15)
    return str(svg.tostring())


def write_png(drawing: Drawing, dpi: float, travel: bool = False) -> bytes:
    """Paint the preview, at a lower `dpi` if it would otherwise exceed `MAX_PIXELS`."""
    import resvg_py  # Slow to load.

    width, height = drawing.size
    per_mm = min(dpi / 25.4, math.sqrt(MAX_PIXELS / (width * height)))
    svg = write_preview_svg(drawing, travel)
    with let_ctrl_c_kill():
        png = resvg_py.svg_to_bytes(
            svg_string=svg,
            width=max(1, round(width * per_mm)),
            dpi=96,
            background=drawing.paper,
            skip_system_fonts=True,
        )
    return bytes(png)

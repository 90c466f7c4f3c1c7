"""The colours of a shape's stroke and fill."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from tinycss2.color4 import D50, D65, parse_color

from plotkit.formats.svg.css.lengths import fraction
from plotkit.formats.svg.css.style import Style
from plotkit.formats.svg.document import Document, tag_of, url_in
from plotkit.geometry.color.flat import from_xyz, hex_of

BLACK = "#000000"
_WHITES = {"xyz-d50": D50, "xyz-d65": D65}
_XYZ = dict.fromkeys(["lab", "lch", "xyz-d50"], "xyz-d50")
_XYZ |= dict.fromkeys(["oklab", "oklch", "xyz", "xyz-d65"], "xyz-d65")


class Paint(NamedTuple):
    color: str
    opacity: float
    #: The kind of note that it needs, if the colour only stands in for it.
    note: str | None = None


def read_paint(style: Style, name: str, document: Document) -> Paint | None:
    """The `stroke`, `fill` or `background-color`, or None if it does not show."""
    value = style.get(name, "black" if name == "fill" else "none")
    note = None
    if (url := url_in(value)) is not None:
        fallback = value.partition(")")[2].strip().lower()
        if (server := document.find(url)) is not None:
            note = "pattern" if tag_of(server) == "pattern" else "color"
        elif not fallback:
            note = "color"
        value = "black" if note and fallback in ("", "none") else fallback
    if value == "currentcolor":
        value = style.get("color", "black")
    if value == "none":
        return None
    color, alpha = read_color(value)
    opacity = alpha * fraction(style.get(f"{name}-opacity", "1"))
    if opacity <= 0:
        return None
    return Paint(color, opacity, note) if color else Paint(BLACK, opacity, "color")


@lru_cache(maxsize=1024)
def read_color(paint: str) -> tuple[str | None, float]:
    """Give a CSS colour in sRGB and its opacity, or None if it is no colour.

    >>> read_color("oklch(0.628 0.2577 29.23 / 50%)")
    ('#ff0000', 0.5)
    """
    parsed = parse_color(re.sub(r"icc-color\(.*?\)", "", paint).strip())
    if not (space := getattr(parsed, "space", None)):
        return None, 1
    if space in _XYZ:
        white = _XYZ[space]
        channels = from_xyz(np.divide(parsed.to(white).coordinates, _WHITES[white]))
    else:
        # No pen reaches beyond sRGB, so a wider space's numbers are near enough as they stand.
        parts = (parsed.to("srgb") if space in ("hsl", "hwb") else parsed).coordinates
        channels = np.array([part or 0 for part in parts])
    return hex_of(channels), parsed.alpha

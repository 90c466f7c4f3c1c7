"""The colours of a shape's stroke and fill."""

import re
from functools import lru_cache
from typing import NamedTuple

from tinycss2.color4 import parse_color

from plotkit.formats.svg.css.lengths import fraction
from plotkit.formats.svg.css.style import Style
from plotkit.formats.svg.document import Document, tag_of, url_in

BLACK = "#000000"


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
    color, alpha = _color(value)
    opacity = alpha * fraction(style.get(f"{name}-opacity", "1"))
    if opacity <= 0:
        return None
    return Paint(color, opacity, note) if color else Paint(BLACK, opacity, "color")


@lru_cache(maxsize=1024)
def _color(paint: str) -> tuple[str | None, float]:
    parsed = parse_color(re.sub(r"icc-color\(.*?\)", "", paint).strip())
    if getattr(parsed, "space", None) not in ("srgb", "hsl", "hwb"):
        return None, 1
    channels = (round(255 * min(max(part or 0, 0), 1)) for part in parsed.to("srgb").coordinates)
    return "#{:02x}{:02x}{:02x}".format(*channels), parsed.alpha

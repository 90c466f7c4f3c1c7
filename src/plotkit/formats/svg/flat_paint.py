"""A shape's paint as one flat colour, whatever it really is."""

import re
from xml.etree.ElementTree import Element

import numpy as np

from plotkit.formats.svg.css.lengths import fraction, numbers
from plotkit.formats.svg.css.paint import Paint, read_paint
from plotkit.formats.svg.css.style import Style
from plotkit.formats.svg.document import tag_of, url_in
from plotkit.formats.svg.walk import Walk
from plotkit.geometry.color.flat import hex_of
from plotkit.geometry.color.lab import channels

_MOST_LINKS = 20
_WIDE_GAMUT = re.compile(r"color\(\s*display-p3([\d\s.]+)")


def flat_paint(style: Style, name: str, walk: Walk) -> Paint | None:
    """The `stroke` or `fill`. A gradient gives its mean colour and opacity."""
    paint, value = read_paint(style, name, walk.document), style.get(name, "")
    if paint is None or paint.note != "color":
        return paint
    # No pen reaches beyond sRGB, so these numbers are near enough as they stand.
    if (wide := _WIDE_GAMUT.match(value)) and len(parts := numbers(wide[1])) == 3:
        return Paint(hex_of(np.array(parts)), paint.opacity)
    if not (stops := _stops(walk.document.find(url_in(value)), walk)):
        return paint
    offsets = np.maximum.accumulate(np.clip([_offset(stop) for stop in stops], 0, 1))
    rows = np.array([_stop_color(stop, walk) for stop in stops])
    *color, opacity = (np.interp(np.linspace(0, 1, 41), offsets, x).mean() for x in rows.T)
    return Paint(hex_of(np.divide(color, opacity)), opacity * paint.opacity) if opacity else None


def _stops(gradient: Element | None, walk: Walk) -> list[Element]:
    """Its own, or those of the gradient that it names."""
    for _ in range(_MOST_LINKS):
        if gradient is None:
            break
        if stops := [child for child in gradient if tag_of(child) == "stop"]:
            return stops
        gradient = walk.document.used_by(gradient)
    return []


def _offset(stop: Element) -> float:
    try:
        return fraction(stop.get("offset", "0"))
    except ValueError:
        return 0


def _stop_color(stop: Element, walk: Walk) -> list[float]:
    """Red, green and blue times opacity, and opacity."""
    style = walk.cascade.style_in_place(stop)
    fill = {
        "fill": style.get("stop-color", "black"),
        "fill-opacity": style.get("stop-opacity", "1"),
    }
    paint = read_paint(style | fill, "fill", walk.document)
    opacity = min(paint.opacity, 1) if paint else 0
    return [*(channels(paint.color) * opacity if paint else (0, 0, 0)), opacity]

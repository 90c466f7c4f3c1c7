"""The style properties that bear on a plot, and the values that each may take."""

import re
from functools import lru_cache
from typing import NamedTuple

import tinycss2
from tinycss2.color4 import parse_color

from plotkit.formats.svg.css.transforms import CSS_TRANSFORMS, Rectangle, css_matrix, position
from plotkit.formats.svg.css.values import Units, fraction, words

MARKERS = ("marker-start", "marker-mid", "marker-end")
INHERITED = {"stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap"}
INHERITED |= {"fill", "fill-rule", "fill-opacity", "clip-rule", "color", "visibility"}
INHERITED |= {"stroke-linejoin", "stroke-miterlimit", "stroke-dashoffset", "paint-order"}
INHERITED |= {"font-size", *MARKERS}
#: The properties that may also be given as attributes, with the same meaning on any element.
ATTRIBUTES = INHERITED | {"display", "opacity", "overflow", "vector-effect", "transform-origin"}
ATTRIBUTES |= {"clip-path", "mask", "filter", "stop-color", "stop-opacity", "flood-color"}
#: These are known only so that a warning can name them.
UNSUPPORTED = {"clip", "offset", "offset-path", "background-image", "all"}
SIZES = {"width", "height", "r", "rx", "ry"}
GEOMETRY = SIZES | {"x", "y", "cx", "cy"}
BOXES = {"view-box", "fill-box", "stroke-box", "content-box", "border-box"}
FONT_SIZES = {"xx-small": "9", "x-small": "10", "small": "13", "medium": "16", "large": "18"}
FONT_SIZES |= {"x-large": "24", "xx-large": "32", "xxx-large": "48"}
FONT_SIZES |= {"larger": "120%", "smaller": "83.333%"}

_KNOWN = ATTRIBUTES | UNSUPPORTED | GEOMETRY | {*CSS_TRANSFORMS, "transform-box"}
_KNOWN |= {"background", "background-color", "font", "marker", "mask-image"}
_KEYWORDS = {
    "fill-rule": {"nonzero", "evenodd"},
    "clip-rule": {"nonzero", "evenodd"},
    "stroke-linecap": {"butt", "round", "square"},
    "visibility": {"visible", "hidden", "collapse"},
    "overflow": {"visible", "hidden", "clip", "scroll", "auto"},
    "transform-box": BOXES,
}
_PAINT_WORDS = {"none", "context-fill", "context-stroke"}
_FONT_SIZE = re.compile(r"[\d.]+(?!deg)([a-z]+|%)")


class Declaration(NamedTuple):
    name: str
    value: str
    important: bool = False


def declarations(css: object) -> tuple[Declaration, ...]:
    """From a `style` attribute or the inside of a rule."""
    return tuple(
        Declaration(
            item.name if item.name.startswith("--") else item.lower_name,
            tinycss2.serialize([token for token in item.value if token.type != "comment"]).strip(),
            item.important,
        )
        for item in tinycss2.parse_blocks_contents(css, skip_comments=True)
        if item.type == "declaration"
    )


def longhands(name: str, value: str) -> dict[str, str]:
    """The properties that a declaration sets, in lower case unless they hold a name or a path."""
    written = value
    if name in _KNOWN and "url(" not in value.lower() and "path(" not in value.lower():
        value = value.lower()
    if name == "marker":
        return dict.fromkeys(MARKERS, value)
    if name == "mask-image":
        return {"mask": value}
    if name == "font":
        sizes = [word for word in words(value) if word in FONT_SIZES or _FONT_SIZE.fullmatch(word)]
        return {"font": written, "font-size": sizes[0]} if sizes else {}
    if name == "background":
        colors = [word for word in words(value) if parse_color(word) is not None]
        image = value if re.search(r"url\(|gradient\(", value) else "none"
        return {"background-color": ["transparent", *colors][-1], "background-image": image}
    return {name: value}


@lru_cache(maxsize=4096)
def is_valid(name: str, value: str) -> bool:
    """A browser passes over a declaration that is not, so that a weaker one counts."""
    if name in _KEYWORDS:
        return value in _KEYWORDS[name]
    if name in ("fill", "stroke", "color", "background-color"):
        # A function may be a colour that is newer than the parser.
        return value in _PAINT_WORDS or "(" in value or parse_color(value) is not None
    if (name in SIZES and value == "auto") or (name == "font-size" and value in FONT_SIZES):
        return True
    try:
        if name in SIZES or name in ("stroke-width", "font-size"):
            return Units().length(value, 100) >= 0 or "(" in value
        if name in GEOMETRY:
            Units().length(value, 100)
        elif name.endswith("opacity"):
            fraction(value)
        elif name in CSS_TRANSFORMS:
            css_matrix({name: value}, Units(), (100, 100))
        elif name == "transform-origin":
            position(words(value)[:2], Units(), Rectangle(0, 0, 100, 100))
    except ValueError:
        return False
    return True

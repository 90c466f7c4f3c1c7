"""Have resvg paint an SVG, after rewriting it as plain SVG with no link that leads out of it.

resvg knows less CSS than a browser, and neither `pathLength` nor `vector-effect`. So styles are
worked out here, and each <use> is written out in full, since it may have its own style and scale.
"""

import io
import pickle
import re
import subprocess
import sys
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from PIL import Image

from plotkit.errors import InputError
from plotkit.formats.image.colors import Pixels
from plotkit.formats.svg.document import get_tag, parse_url
from plotkit.formats.svg.scopes import Scope
from plotkit.formats.svg.shapes import SHAPES, list_rings
from plotkit.formats.svg.styles import ATTRIBUTES, GEOMETRY, INHERITED, MARKERS, Style, read_paint
from plotkit.formats.svg.transforms import CSS_TRANSFORMS, Matrix
from plotkit.formats.svg.values import read_color
from plotkit.formats.svg.walk import Walk
from plotkit.geometry.color import is_white
from plotkit.geometry.strokes import Points

_SCRIPT = Path(__file__).with_name("resvg_process.py")
_SANS, _SERIF = "Source Sans Pro", "Source Serif Pro"
# Only a filter or a pattern with senseless numbers takes longer than these limits allow.
_SECONDS, _SECONDS_PER_MEGAPIXEL, _SECONDS_PER_MEGABYTE = 15, 10, 2
_NO_GLYPH = re.compile(r"No fonts with a .*?/U\+([0-9A-F]+) character")
_MOST_ELEMENTS = 300_000
# Curves are flattened as if the drawing were this many mm across, whatever its true size.
_USUAL_SIZE = 50
_LEFT_OUT = {"style", "script", "metadata", "title", "desc", "foreignObject"}
_COLORS = {"fill", "stroke", "color", "stop-color", "flood-color", "lighting-color"}
# These would switch off the smoothing that shows where an edge lies within its pixel.
_HINTS = {"shape-rendering", "text-rendering"}
_NOT_AS_STYLE = {*CSS_TRANSFORMS, *GEOMETRY, *_HINTS, "transform-origin", "transform-box", "d"}
_NOT_AS_ATTRIBUTE = ATTRIBUTES | _HINTS
# The contents of these elements are drawn elsewhere, at a scale that is not known here.
_RESOURCES = {"defs", "symbol", "clipPath", "mask", "pattern", "marker"}
_HREFS = ("href", "{http://www.w3.org/1999/xlink}href")
_EMBEDDED = re.compile(r"data:[\w/+.;= -]*,", re.IGNORECASE)
_SERIFS = re.compile(r"(?<!sans-)serif|times|roman|georgia|garamond|minion|baskerville", re.I)
_TYPEWRITERS = "'Courier New', 'Liberation Mono', 'DejaVu Sans Mono', monospace"


class View(NamedTuple):
    """The part of the file's page that a picture shows, and its size in pixels."""

    left: float
    top: float
    #: The side of a pixel, in mm.
    pixel: float
    columns: int
    rows: int

    @property
    def head(self) -> str:
        """The opening <svg> tag that makes resvg paint this view."""
        box = f"{self.left} {self.top} {self.columns * self.pixel} {self.rows * self.pixel}"
        size = f'width="{self.columns}" height="{self.rows}"'
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{box}">'


def paint_views(body: str, views: list[View], source: str) -> list[bytes]:
    """Paint a PNG of each view. `body` is markup in mm, which must name no other file."""
    options: dict[str, object] = {"dpi": 96, "languages": ["en"], "skip_system_fonts": True}
    if "<text" in body:
        options |= build_font_options()
    megapixels = sum(view.columns * view.rows for view in views) / 1e6
    seconds = _SECONDS + _SECONDS_PER_MEGAPIXEL * megapixels
    seconds += _SECONDS_PER_MEGABYTE * len(views) * len(body) / 1e6
    with TemporaryDirectory() as folder:
        job, result = Path(folder, "job"), Path(folder, "result")
        job.write_bytes(pickle.dumps(([view.head for view in views], f"{body}</svg>", options)))
        command = [sys.executable, "-P", str(_SCRIPT), str(job), str(result)]
        try:
            run = subprocess.run(command, capture_output=True, timeout=seconds, check=True)
        except subprocess.SubprocessError:
            raise InputError(
                f"{source} is too complex to paint, or has a filter, pattern or picture of a "
                "senseless size. Simplify it, or export it as a PNG and use that."
            ) from None
        _check_letters((run.stdout + run.stderr).decode(errors="replace"), source)
        pictures: list[bytes] = pickle.loads(result.read_bytes())
    return pictures


def decode_png(picture: bytes) -> Pixels:
    return np.asarray(Image.open(io.BytesIO(picture)))


def build_font_options() -> dict[str, object]:
    """Tell resvg to use the computer's fonts where a file names them, and ours otherwise."""
    folders = [files(f"font_source_{kind}_pro") / "files" for kind in ("sans", "serif")]
    return {
        "skip_system_fonts": False,
        "font_dirs": list(map(str, folders)),
        "log_information": True,
        **dict.fromkeys(["font_family", "serif_family", "cursive_family"], _SERIF),
        **dict.fromkeys(["sans_serif_family", "fantasy_family", "monospace_family"], _SANS),
    }


class _Stroked(NamedTuple):
    """A stroked element, whose width is set anew for each size of pixel."""

    element: Element
    style: str
    width: float
    #: This factor turns its own coordinates into mm.
    scale: float
    is_filled: bool


class PlainSvg:
    """A copy of a file that resvg paints as a browser would. Raises ValueError over a limit."""

    def __init__(self, walk: Walk) -> None:
        self._walk, self._scopes = walk, walk.scopes
        self._count = 0
        lines = [line for shape in walk.shapes for line in shape.lines] or [np.zeros((1, 2))]
        #: The longer side of the box round all the shapes, in mm.
        self._size = float(np.ptp(np.concatenate(lines), axis=0).max()) or _USUAL_SIZE
        self._shapes: list[Element] = []
        self._stroked: list[_Stroked] = []
        #: The number of visible pictures that link to other files.
        self.linked_pictures = 0
        self._top = Element("g")
        if scope := walk.root_scope:
            root = walk.document.root
            self._top = self._copy_element(root, "g", scope.style, {})
            self._top.set("transform", format_matrix(scope.matrix))
            # Percentages must refer to the file's own page, and not to the part that is painted.
            width, height = map(str, scope.units.viewport)
            page = SubElement(self._top, "svg", width=width, height=height, overflow="visible")
            page.set("viewBox", f"0 0 {width} {height}")
            self._add_children(root, page, scope, is_shown=True)

    def write_markup(self, thinnest: float) -> str:
        """Write the SVG in mm. Strokes widen to `thinnest`, except for a fill's faint rim."""
        for element, style, width, scale, is_filled in self._stroked:
            least = 0 if is_filled and width * scale < thinnest / 3 else thinnest / scale
            element.set("style", f"{style};stroke-width:{max(width, least)}")
        return tostring(self._top, encoding="unicode")

    def hide_first_shape(self) -> None:
        self._shapes[0].set("display", "none")

    def _add_children(self, source: Element, copy: Element, scope: Scope, is_shown: bool) -> None:
        copy.text = source.text
        for child in source:
            # Other programs' elements have a namespace in their tag, and are left out.
            if get_tag(child) not in _LEFT_OUT and "{" not in get_tag(child):
                self._add_element(child, copy, scope, is_shown).tail = child.tail
            elif (child.tail or "").strip():
                SubElement(copy, "desc").tail = child.tail

    def _add_element(
        self,
        source: Element,
        parent: Element,
        outer: Scope,
        is_shown: bool,
        use: Element | None = None,
    ) -> Element:
        """Copy an element and its contents into `parent`, with styles and transforms resolved."""
        tag, scopes = get_tag(source), self._scopes
        styled = scopes.apply_style(source, outer, use)
        scope = scopes.apply_transform(source, styled)
        if tag == "symbol" and use is not None:
            tag = "svg"
        is_shown &= tag not in _RESOURCES and scope.style.get("display") != "none"
        # A clip path may not hold a group, so a <use> stays as it is there.
        is_expanded = tag == "use" and parent.tag != "clipPath"
        copy = self._copy_element(source, "g" if is_expanded else tag, scope.style, outer.style)
        parent.append(copy)
        own = outer.matrix.inverse @ scope.matrix
        if scope.matrix is not outer.matrix and (tag != "use" or is_expanded):
            copy.set("transform", format_matrix(own))
        if tag.endswith(("Gradient", "pattern")) and "transform-origin" in scope.style:
            copy.set("transform-origin", scope.style["transform-origin"])
        if "clip-path" in scope.style and parse_url(scope.style["clip-path"]) is None:
            self._write_css_clip(source, copy, scope)
        if tag == "svg":
            window, scope = scopes.open_viewport(source, scope, use)
            copy.attrib |= {name: str(value) for name, value in window._asdict().items()}
        if tag in SHAPES:
            self._shapes += [copy] if is_shown else []
            self._write_shape(source, copy, scope, own, is_shown)
        elif is_expanded:
            scopes.copies.follow(
                source, lambda x, via: self._add_element(x, copy, scope, is_shown, via)
            )
        else:
            self.linked_pictures += is_shown and tag == "image" and "href" not in copy.attrib
            self._add_children(source, copy, scope, is_shown)
        return copy

    def _copy_element(self, source: Element, tag: str, style: Style, inherited: Style) -> Element:
        """Copy one element without its children, and drop any link that leads out of the file."""
        self._count += 1
        if self._count > _MOST_ELEMENTS:
            raise ValueError(f"a logo may have up to {_MOST_ELEMENTS:,} shapes, and it has more")
        copy = Element(tag)
        for name, value in source.items():
            if name in _HREFS:
                # resvg takes any picture's link for a file name, even #a, unless it holds the data.
                is_picture = tag in ("image", "feImage")
                if _EMBEDDED.match(value) if is_picture else value.strip().startswith("#"):
                    copy.set("href", value.strip())
            elif name not in _NOT_AS_ATTRIBUTE and ("{" not in name or name.endswith("}space")):
                copy.set(name, _add_fallback_font(value) if name == "font-family" else value)
        # The `font` shorthand comes first, so that the computed `font-size` overrides it.
        names = sorted(style, key=lambda name: name != "font")
        own = [
            f"{name}:{_simplify_value(name, style[name])}"
            for name in names
            if name not in _NOT_AS_STYLE and not name.startswith("--")
            if name not in INHERITED or style[name] != inherited.get(name) or "font" in style
        ]
        copy.set("style", ";".join(own))
        return copy

    def _write_shape(
        self, source: Element, copy: Element, scope: Scope, own: Matrix, is_shown: bool
    ) -> None:
        style, scale = scope.style, scope.matrix.scale
        geometry = self._scopes.read_geometry(source, scope)
        for name in GEOMETRY:
            if (length := geometry.read_length(name)) is not None:
                copy.set(name, str(length))
        if "d" in style or self._has_large_arcs(source, scope):
            copy.tag = "path"
            copy.set("d", format_path(self._flatten_shape(source, scope, Matrix())))
        if style.get("stroke", "none") == "none" or not scale:
            return
        unit = 1.0
        if style.get("vector-effect") == "non-scaling-stroke":
            # Stretch the outline and not the stroke, so that the pen stays round.
            unit = 1 / self._walk.page.pixels_per_mm / scale
            stretch = Matrix(*(part / scale for part in scope.matrix[:4]))
            copy.tag = "path"
            copy.set("d", format_path(self._flatten_shape(source, scope, stretch)))
            copy.set("transform", format_matrix(own @ stretch.inverse))
        text, width = copy.attrib["style"], scope.stroke_width * unit
        if dashes := self._scopes.read_dashes(source, scope, unit):
            pattern = " ".join(map(str, dashes.pattern))
            text += f";stroke-dasharray:{pattern};stroke-dashoffset:{dashes.offset}"
        copy.set("style", f"{text};stroke-width:{width}")
        if is_shown and width > 0:
            fill = read_paint(style, "fill", self._walk.document)
            is_filled = fill is not None and not is_white(fill.color) and get_tag(source) != "line"
            self._stroked.append(_Stroked(copy, text, width, scale, is_filled and "fill" in style))

    def _has_large_arcs(self, source: Element, scope: Scope) -> bool:
        """Say whether a shape's arcs should be written as chords.

        resvg's arcs are 0.03% out, which a fine pen on large paper would show. Chords are truer,
        except where their slant would turn a marker or the square end of a stroke.
        """
        style, tag = scope.style, get_tag(source)
        has_ends = tag == "path" or style.get("stroke-dasharray", "none") != "none"
        is_stroked = style.get("stroke", "none") != "none"
        if is_stroked and has_ends and style.get("stroke-linecap") != "round":
            return False
        is_round = tag in ("circle", "ellipse") or "a" in source.get("d", "").lower()
        if not is_round or not style.keys().isdisjoint(MARKERS):
            return False
        return (
            max(self._scopes.measure_box(source, scope, "fill-box").size) * scope.matrix.stretch
            > self._size / 5
        )

    def _flatten_shape(self, source: Element, scope: Scope, matrix: Matrix) -> list[Points]:
        """Flatten a shape as finely as if the whole drawing were of a usual size."""
        zoom = _USUAL_SIZE / self._size
        zoomed = Matrix(a=zoom, d=zoom) @ scope.matrix
        lines = self._scopes.place_lines(source, scope._replace(matrix=zoomed))
        return list(map((matrix @ zoomed.inverse).apply, lines))

    def _write_css_clip(self, source: Element, copy: Element, scope: Scope) -> None:
        """Replace a CSS shape in `clip-path` with a <clipPath> element."""
        for area in self._walk.clipper.find_clips(source, scope):
            name = f"plotkit-clip-{self._count}"
            data = format_path(map(scope.matrix.inverse.apply, list_rings(area)))
            clip = SubElement(self._top, "clipPath", id=name)
            SubElement(clip, "path", {"d": data, "clip-rule": "evenodd"})
            copy.attrib["style"] += f";clip-path:url(#{name})"


def format_path(lines: Iterable[Points]) -> str:
    text = ""
    for line in lines:
        numbers = " ".join(f"{number:.7g}" for number in line.ravel().tolist())
        text += f"M{numbers}Z" if np.array_equal(line[0], line[-1]) else f"M{numbers}"
    return text


def _check_letters(log: str, source: str) -> None:
    if letters := dict.fromkeys(chr(int(code, 16)) for code in _NO_GLYPH.findall(log)):
        raise InputError(
            f"no font on this computer has {' '.join(letters)[:40]}, in the text of {source}. "
            "Install the logo's font, or convert its text to paths."
        )


def _simplify_value(name: str, value: str) -> str:
    if name in ("font", "font-family"):
        return _add_fallback_font(value)
    if value == "currentcolor":
        return "currentColor"
    if name in _COLORS and (color := read_color(value))[0]:
        return f"{color[0]}{round(255 * color[1]):02x}"
    return value.replace('"', "").replace("'", "") if parse_url(value) else value


def _add_fallback_font(families: str) -> str:
    """End a list of fonts with the built-in font that is most like them."""
    if "monospace" in families:
        return families.replace("monospace", _TYPEWRITERS)
    return f"{families}, {'serif' if _SERIFS.search(families) else 'sans-serif'}"


def format_matrix(matrix: Matrix) -> str:
    return f"matrix({' '.join(map(str, matrix))})"

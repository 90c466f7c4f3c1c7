"""Walking an SVG's tree to its visible shapes, in mm on the page."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from plotkit.formats.svg.shapes import SHAPES, numbers, outline, user_units
from plotkit.formats.svg.style import Cascade, Style, tag_of
from plotkit.formats.svg.writer import INKSCAPE
from plotkit.formats.vpype_model import PX_PER_MM
from plotkit.geometry.strokes import Numbers, Points
from plotkit.limits import MAX_POINTS

LABEL = f"{{{INKSCAPE}}}label"
_CONTAINERS = {"svg", "g", "a", "switch", "symbol", "clipPath"}
_UNDRAWABLE = {"text": "text", "flowRoot": "text", "image": "image", "foreignObject": "embedded"}
_MOST_COPIES = 2_000_000


@dataclass(frozen=True, eq=False)
class Shape:
    lines: list[Points]
    style: Style
    #: Millimetres for each of the element's own units.
    scale: float
    #: The group that counts as its layer.
    layer: Element | None
    #: How many of the walk's `layers` begin before it.
    layers_before: int
    #: It shows only inside each of these.
    clips: tuple[list["Shape"], ...]
    #: It lies in a sublayer whose label starts with %.
    in_note: bool


@dataclass(frozen=True)
class _Place:
    matrix: Numbers
    viewport: tuple[float, float]
    style: Style
    layer: Element | None = None
    clips: tuple[list[Shape], ...] = ()
    in_note: bool = False


class Walk:
    """Raises ValueError for a file that makes no sense."""

    def __init__(self, root: Element, tolerance: float) -> None:
        self._root, self._tolerance = root, tolerance
        self._cascade = Cascade(root)
        self._by_id = {element.get("id"): element for element in root.iter()}
        self._clips: dict[tuple[Element, bytes], list[Shape]] = {}
        self._points = 0
        #: What was passed over, by kind.
        self.skipped: Counter[str] = Counter()
        #: Every layer that a driver would come to, with ink or without.
        self.layers: list[Element] = []
        #: The page in mm, if the file gives one.
        self.size: tuple[float, float] | None = None

    def shapes(self) -> Iterator[Shape]:
        self._check_copies()
        matrix, viewport = np.diag([1 / PX_PER_MM, 1 / PX_PER_MM, 1]), (100.0, 100.0)
        if pixels := _page(self._root):
            self.size = round(pixels[0] / PX_PER_MM, 6), round(pixels[1] / PX_PER_MM, 6)
            view, viewport = _view(self._root, *pixels)
            matrix = matrix @ view
        yield from self._visit(self._root, _Place(matrix, viewport, {}))

    def _target(self, reference: str | None) -> Element | None:
        match = re.search(r"#([^)'\"\s]+)", reference or "")
        local = match and re.fullmatch(r"(url\(['\"]?)?", (reference or "")[: match.start()])
        return self._by_id.get(match[1]) if match and local else None

    def _used(self, use: Element) -> Element | None:
        return self._target(use.get("href") or use.get("{http://www.w3.org/1999/xlink}href"))

    def _check_copies(self) -> None:
        @cache
        def weight(element: Element) -> int:
            target = self._used(element) if tag_of(element) == "use" else None
            return 1 + sum(map(weight, element)) + (0 if target is None else weight(target))

        uses = (element for element in self._root.iter() if tag_of(element) == "use")
        if sum(map(weight, uses)) > _MOST_COPIES:
            raise ValueError(f"its <use> elements make over {_MOST_COPIES:,} copies")

    def _visit(
        self, element: Element, place: _Place, via: Element | None = None
    ) -> Iterator[Shape]:
        tag = tag_of(element)
        if tag not in {*SHAPES, *_CONTAINERS, *_UNDRAWABLE, "use"}:
            return
        if tag in ("symbol", "clipPath") and via is None:
            return
        style = self._cascade.style(element, place.style)
        if style.get("display") == "none" or numbers(style.get("opacity", "")) == [0]:
            self.skipped["hidden"] += 1
            return
        place = self._enter(element, style, place, via)
        if tag == "use":
            if (target := self._used(element)) is None:
                self.skipped["linked"] += 1
            else:
                yield from self._visit(target, place, via=element)
        elif tag in _CONTAINERS:
            for child in _rendered_children(element):
                yield from self._visit(child, place)
        elif style.get("visibility") in ("hidden", "collapse"):
            self.skipped["hidden"] += 1
        elif tag in _UNDRAWABLE:
            self.skipped[_UNDRAWABLE[tag]] += 1
        elif (shape := self._shape(element, place)).lines:
            yield shape

    def _enter(self, element: Element, style: Style, place: _Place, via: Element | None) -> _Place:
        tag, matrix, viewport = tag_of(element), place.matrix, place.viewport
        if "transform" in style:
            x, y = _origin(style.get("transform-origin", "0 0"), viewport)
            matrix = matrix @ _shift(x, y) @ _matrix(style["transform"]) @ _shift(-x, -y)
        clips = place.clips
        if (clip := self._target(style.get("clip-path"))) is not None:
            clips += self._clip(clip, matrix, viewport)
        self.skipped["mask"] += style.get("mask", "none") != "none"
        if tag in ("use", "svg", "symbol") and element is not self._root:
            x, y = map(user_units, (element.get("x"), element.get("y")), viewport)
            matrix = matrix @ _shift(x, y)
            if tag != "use":
                given = element.attrib | (via.attrib if via is not None else {})
                size = map(
                    user_units, (given.get(k, "100%") for k in ("width", "height")), viewport
                )
                view, viewport = _view(element, *size)
                matrix = matrix @ view
        layer = place.layer
        if tag == "g" and via is None and _starts_layer(element, layer):
            layer = element
            if is_layer(element):
                self.layers.append(element)
        note = is_layer(element) and element.get(LABEL, "").startswith("%")
        in_note = place.in_note or (note and layer is not element)
        return _Place(matrix, viewport, style, layer, clips, in_note)

    def _clip(
        self, clip: Element, matrix: Numbers, viewport: tuple[float, float]
    ) -> tuple[list[Shape], ...]:
        if clip.get("clipPathUnits") == "objectBoundingBox":
            self.skipped["mask"] += 1
            return ()
        key = clip, matrix.tobytes()
        if key not in self._clips:
            self._clips[key] = list(self._visit(clip, _Place(matrix, viewport, {}), via=clip))
        return (self._clips[key],)

    def _shape(self, element: Element, place: _Place) -> Shape:
        (a, c, e), (b, d, f), _ = place.matrix.tolist()
        stretch = max(math.hypot(a, b), math.hypot(c, d), 1e-12)
        lines = outline(element, place.viewport, self._tolerance / stretch)
        self._points += sum(map(len, lines))
        if self._points > MAX_POINTS:
            raise ValueError(f"it has over {MAX_POINTS:,} points")
        lines = [line[:, :1] * (a, b) + line[:, 1:] * (c, d) + (e, f) for line in lines]
        scale = math.sqrt(abs(a * d - b * c))
        return Shape(
            lines, place.style, scale, place.layer, len(self.layers), place.clips, place.in_note
        )


def _starts_layer(group: Element, current: Element | None) -> bool:
    """The outermost group does, or one that Inkscape marks inside a mere wrapper."""
    if current is None:
        return True
    return is_layer(group) and not is_layer(current)


def is_layer(group: Element | None) -> bool:
    return group is not None and group.get(f"{{{INKSCAPE}}}groupmode") == "layer"


def _rendered_children(element: Element) -> list[Element]:
    if tag_of(element) != "switch":
        return list(element)
    return [child for child in element if "requiredExtensions" not in child.attrib][:1]


def _matrix(transform: str) -> Numbers:
    m = svgelements.Matrix("" if transform == "none" else transform).render(ppi=96)
    return np.array([[m.a, m.c, m.e], [m.b, m.d, m.f], [0, 0, 1]], dtype=float)


def _shift(x: float, y: float) -> Numbers:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], dtype=float)


def _origin(text: str, viewport: tuple[float, float]) -> tuple[float, float]:
    x, y, *_ = [*text.split(), "center", "center"]
    if x in ("top", "bottom") or y in ("left", "right"):
        x, y = y, x
    words = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
    return user_units(words.get(x, x), viewport[0]), user_units(words.get(y, y), viewport[1])


def _view_box(element: Element) -> list[float] | None:
    box = numbers(element.get("viewBox", ""))
    return box if len(box) == 4 and min(box[2:]) > 0 else None


def _page(root: Element) -> tuple[float, float] | None:
    """The page in pixels. A side that is missing or relative follows from the view box."""
    width, height = (
        user_units(root.get(k, "0").replace("auto", "0"), 0) for k in ("width", "height")
    )
    if (box := _view_box(root)) and not (width and height):
        scale = width / box[2] or height / box[3] or 1
        width, height = box[2] * scale, box[3] * scale
    return (width, height) if 0 < width < 1e9 and 0 < height < 1e9 else None


def _view(element: Element, width: float, height: float) -> tuple[Numbers, tuple[float, float]]:
    """The matrix that fits an element's view box in a viewport, and the size inside it."""
    if not (box := _view_box(element)):
        return np.eye(3), (width, height)
    aspect = element.get("preserveAspectRatio")
    fit = svgelements.Viewbox.viewbox_transform(0, 0, width, height, *box, aspect)
    return _matrix(fit), (box[2], box[3])

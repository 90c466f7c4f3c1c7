"""Fitting a drawing into its box, and keeping it on the paper."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from plotkit.drawing import Drawing
from plotkit.errors import InputError
from plotkit.geometry.cutting import clip
from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.strokes import Bounds, Points, Strokes
from plotkit.machines.labels import Label
from plotkit.recipe.schema.layers import Place
from plotkit.recipe.schema.settings import Page

# WAS placing:
# Fitting a frame into its box on the page.

_SHARE_ABOVE = {"top": 0.0, "middle": 0.5, "bottom": 1.0}


@dataclass(frozen=True)
class Placement:
    """Takes a frame's own coordinates to mm on the page."""

    pivot: tuple[float, float]
    scale: float
    degrees: float
    center: tuple[float, float]

    def points(self, points: Points) -> Points:
        x, y = ((points - self.pivot) * self.scale).T
        cos, sin = cos_sin(self.degrees)
        across, down = self.center
        return np.column_stack([x * cos - y * sin + across, x * sin + y * cos + down])

    def undo(self, points: Points) -> Points:
        """From the page back to the frame's own coordinates."""
        return Placement(self.center, 1 / self.scale, -self.degrees, self.pivot).points(points)

    def __call__(self, strokes: Strokes) -> Strokes:
        return strokes.moved(self.points(strokes.points))


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    degrees: float
    #: How much of any spare height is left above the frame, from 0 to 1.
    anchor: float = 0.5

    def fit(self, frame: Bounds) -> Placement:
        """As large as fits, centred from side to side, with its proportions kept."""
        left, top, right, bottom = frame
        scale = 1 / max((right - left) / self.width, (bottom - top) / self.height, 1e-12)
        center = self.x + self.width / 2, self.y + self.height / 2
        spare = self.height / scale - (bottom - top)
        pivot = (left + right) / 2, (top + bottom) / 2 + (0.5 - self.anchor) * spare
        return Placement(pivot, scale, self.degrees, center)

    def unfitted(self, margin: float, about: Bounds) -> Placement:
        """At its own size and place on the page, but moved and turned as the box is."""
        left, top, right, bottom = about
        x, y = (left + right) / 2, (top + bottom) / 2
        return Placement((x, y), 1, self.degrees, (x + self.x - margin, y + self.y - margin))


def find_box(page: Page, place: Place) -> Box:
    across, down = _measure_inner_area(page)
    x, y = _convert_to_mm(place.x, across), _convert_to_mm(place.y, down)
    width = across - x if place.width is None else _convert_to_mm(place.width, across)
    height = down - y if place.height is None else _convert_to_mm(place.height, down)
    if width <= 0 or height <= 0:
        edge, way = ("right", "left") if width <= 0 else ("bottom", "up")
        raise InputError(
            f"the box starts beyond the {edge} margin. Move it {way}, or place it in "
            "percentages, which suit any paper.",
            ("place",),
        )
    anchor = _SHARE_ABOVE[place.anchor]
    return Box(page.margin + x, page.margin + y, width, height, place.rotate, anchor)


def locate_on_page(page: Page, x: float | str, y: float | str) -> tuple[float, float]:
    """A point given in the area inside the margins, on the page."""
    across, down = _measure_inner_area(page)
    return page.margin + _convert_to_mm(x, across), page.margin + _convert_to_mm(y, down)


def _measure_inner_area(page: Page) -> tuple[float, float]:
    width, height = page.dimensions
    return width - 2 * page.margin, height - 2 * page.margin


def _convert_to_mm(extent: float | str, whole: float) -> float:
    return float(extent[:-1]) * whole / 100 if isinstance(extent, str) else extent


# WAS paper_edge:
# Keeping the pen on the paper.

# Half the precision of a file: less than this over the edge is on it.
_SLACK = 0.0005


def runs_off(points: Points, size: tuple[float, float]) -> bool:
    return bool((points < -_SLACK).any() or (points > np.add(size, _SLACK)).any())


def keep_on_paper(drawing: Drawing) -> Drawing:
    """Clip every layer at the paper's edge, and leave out those with nothing to do."""
    layers, warnings = [], list(drawing.warnings)
    for layer in drawing.layers:
        strokes = layer.strokes
        if runs_off(strokes.points, drawing.size):
            strokes = clip(strokes, shapely.box(0, 0, *drawing.size))
            warnings.append(
                f"layer {layer.name!r} runs off the paper and is clipped at its edge. Move it or "
                "make it smaller to keep it whole."
            )
        if len(strokes) or Label.read(layer.label).stops:
            layers.append(replace(layer, strokes=strokes))
        else:
            warnings.append(f"layer {layer.name!r} has nothing left to draw and is left out.")
    kept = replace(drawing, layers=tuple(layers), warnings=tuple(warnings))
    if not kept.inked:
        names = [f"layer {layer.name!r}" for layer in drawing.layers[:1]] or ["each layer"]
        names += ["the others"] if len(drawing.layers) > 1 else []
        raise InputError(
            "nothing is left to draw on the paper. Check the `place` and any `clip` of "
            f"{' and of '.join(names)}."
        )
    return kept


box_on = find_box  # SHIM


area_point = locate_on_page  # SHIM

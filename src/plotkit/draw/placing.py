"""Fitting a drawing into its box, and keeping it on the paper."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from plotkit.drawing import Drawing, Layer, runs_off
from plotkit.errors import InputError
from plotkit.geometry.cutting import clip
from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.strokes import Bounds, Points, Strokes
from plotkit.machines.labels import Label
from plotkit.recipe.schema.layers import Place
from plotkit.recipe.schema.settings import Page

_SHARE_ABOVE = {"top": 0.0, "middle": 0.5, "bottom": 1.0}


@dataclass(frozen=True)
class Placement:
    """A placement maps a drawing's own coordinates to mm on the page."""

    pivot: tuple[float, float]
    scale: float
    degrees: float
    center: tuple[float, float]

    def map_points(self, points: Points) -> Points:
        x, y = ((points - self.pivot) * self.scale).T
        cos, sin = cos_sin(self.degrees)
        across, down = self.center
        return np.column_stack([x * cos - y * sin + across, x * sin + y * cos + down])

    def undo(self, points: Points) -> Points:
        """Map points from the page back to the drawing's own coordinates."""
        return Placement(self.center, 1 / self.scale, -self.degrees, self.pivot).map_points(points)

    def __call__(self, strokes: Strokes) -> Strokes:
        return strokes.moved(self.map_points(strokes.points))


@dataclass(frozen=True)
class Box:
    """The part of the page that a layer's `place` gives it, in mm."""

    x: float
    y: float
    width: float
    height: float
    degrees: float
    #: How much of any spare height is left above the frame, from 0 to 1.
    anchor: float = 0.5

    def fit(self, frame: Bounds) -> Placement:
        """Place a frame as large as fits, centred from side to side, in its own proportions."""
        left, top, right, bottom = frame
        scale = 1 / max((right - left) / self.width, (bottom - top) / self.height, 1e-12)
        center = self.x + self.width / 2, self.y + self.height / 2
        spare = self.height / scale - (bottom - top)
        pivot = (left + right) / 2, (top + bottom) / 2 + (0.5 - self.anchor) * spare
        return Placement(pivot, scale, self.degrees, center)

    def place_unscaled(self, margin: float, about: Bounds) -> Placement:
        """Keep a drawing's own size and place, but move and turn it as the box is."""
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
    """Find where a point lies on the page, given its place inside the margins."""
    across, down = _measure_inner_area(page)
    return page.margin + _convert_to_mm(x, across), page.margin + _convert_to_mm(y, down)


def _measure_inner_area(page: Page) -> tuple[float, float]:
    width, height = page.dimensions
    return width - 2 * page.margin, height - 2 * page.margin


def _convert_to_mm(extent: float | str, whole: float) -> float:
    return float(extent[:-1]) * whole / 100 if isinstance(extent, str) else extent


def keep_on_paper(drawing: Drawing) -> Drawing:
    """Crop a drawing to its paper without loading vpype, which crops a composed sheet."""
    paper = shapely.box(0, 0, *drawing.size)
    layers = [
        replace(x, strokes=clip(x.strokes, paper))
        if runs_off(x.strokes.points, drawing.size)
        else x
        for x in drawing.layers
    ]
    warnings = review_crop(drawing.layers, layers)
    return replace(drawing, layers=tuple(filter(is_needed, layers))).add_warnings(*warnings)


def keep_bold_on_paper(layer: Layer, size: tuple[float, float]) -> Layer:
    """Cut a bold line so far from the paper's edge that its outermost pass stays on the paper."""
    inset = (layer.pen.width - layer.pen.plain.width) / 2
    inner = np.subtract(size, 2 * inset)
    if not (inset and runs_off(layer.strokes.points, inner, (inset, inset))):
        return layer
    paper = shapely.box(0, 0, *size).buffer(-inset)
    return replace(layer, strokes=clip(layer.strokes, paper))


def is_needed(layer: Layer) -> bool:
    """Say whether a layer has ink, or else makes the plotter pause or wait."""
    return bool(len(layer.strokes) or Label.read(layer.label).stops)


def review_crop(before: Sequence[Layer], after: Sequence[Layer]) -> list[str]:
    """Warn of each layer that cropping has cut or emptied, and refuse a sheet with no ink left.

    A layer that was not cut must still have the very same `Strokes` object.
    """
    if not any(len(layer.strokes) and not layer.is_note for layer in after):
        names = [f"layer {layer.name!r}" for layer in before[:1]] or ["each layer"]
        names += ["the others"] if len(before) > 1 else []
        raise InputError(
            "nothing is left to draw on the paper. Check the `place` and any `clip` of "
            f"{' and of '.join(names)}."
        )
    warnings = []
    for whole, cropped in zip(before, after, strict=True):
        if cropped.strokes is not whole.strokes:
            warnings.append(
                f"layer {whole.name!r} runs off the paper and is clipped at its edge. Move it or "
                "make it smaller to keep it whole."
            )
        if not is_needed(cropped):
            warnings.append(f"layer {whole.name!r} has nothing left to draw and is left out.")
    return warnings

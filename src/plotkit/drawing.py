"""The values that pass from stage to stage: layers of strokes on a page, in mm, with y down.

A `Layer` or a `Pen` is what was drawn, while a `LayerSpec` or a `PenSpec` is a recipe's keys.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from plotkit.errors import InputError
from plotkit.geometry.offsets import count_passes
from plotkit.geometry.strokes import Flags, Points, Strokes, find_bounds

DEFAULT_PEN_WIDTH = 0.3
WHITE = "#ffffff"
#: Files give mm to this many decimal places, which can change a distance by up to `ROUNDING`.
DECIMALS = 3
ROUNDING = 0.0015
#: A point this far past the edge of the paper is still on it, once it is rounded for a file.
EDGE_SLACK = 0.0005
# Each pass of a bold stroke takes about this many points to go round its ends.
_POINTS_ROUND_ENDS = 8

#: A barrier takes the starts and the ends of some lines, and says which cross paper that a clip or
#: a knockout has cleared. Dots are never fused across one.
Barrier = Callable[[Points, Points], Flags]


@dataclass(frozen=True)
class Match:
    """How well a layer's ink matches its picture. The figures are from 0 to 1."""

    layer: str
    tone: float
    #: This is None if the picture has no detail to match.
    detail: float | None
    advice: str | None


@dataclass(frozen=True)
class Review:
    """What there is to say of a layer that follows a picture."""

    #: This says what would help, if its faces cannot come out well.
    advice: str | None
    #: This takes time, so only a manifest and a budget call it. A very large layer has none.
    measure_match: Callable[[], Match] | None


#: A review, or a line for the summary that is worked out only if it is shown.
Note = Review | Callable[[], str]


@dataclass(frozen=True)
class Pen:
    name: str
    color: str
    width: float
    #: How much the pen draws between refills: a length in mm, or a time as text.
    refill: float | str | None = None
    refill_overlap: float = 0.0
    #: A pen that stands for a bold line is as wide as that line, and this is its real width.
    nib: float | None = None

    @property
    def plain(self) -> "Pen":
        """The real pen."""
        return replace(self, width=self.nib, nib=None) if self.nib else self

    def make_bold(self, weight: float) -> "Pen":
        """Give the pen that stands for a line of this weight, if that is bolder than the pen."""
        pen = self.plain
        return replace(pen, width=weight, nib=pen.width) if weight > pen.width + 1e-9 else pen


@dataclass(frozen=True)
class Layer:
    name: str
    pen: Pen
    strokes: Strokes
    #: The label in the file that the layer was read from, with any AxiDraw codes.
    label: str | None = None
    #: The label to use in a file for this pen alone. When a layer of several pens is split, only
    #: its first part pauses or waits, so each other part needs those codes back in its own file.
    label_alone: str | None = None
    #: Whether its strokes may be drawn backwards.
    flip: bool = True
    barriers: tuple[Barrier, ...] = ()
    #: An unbroken curve has this function, which draws it again, closed, within a Shapely area.
    redraw: Callable[[Any], Strokes] | None = None
    #: The index of the recipe's layer that drew it.
    owner: int | None = None
    #: In a stack of curves, a lower iteration lies over a higher one.
    iteration: int = 0
    #: Whether its lines come from elsewhere, and so are worth searching for places where they meet.
    is_line_art: bool = False
    lifts_saved: int = 0
    #: How many mm of ink were left out because another stroke draws the same line.
    ink_saved: float = 0.0
    #: Why the plotter stops before this layer: for a new pen, or because a refill or a label asked.
    pause: Literal["pen", "asked"] | None = None
    #: Registration marks are drawn again by each pen that gets a file of its own.
    for_every_pen: bool = False

    @property
    def is_note(self) -> bool:
        """Drivers skip a layer whose label starts with %."""
        return (self.label or "").startswith("%")


@dataclass(frozen=True)
class Drawing:
    size: tuple[float, float]
    layers: tuple[Layer, ...]
    paper: str = WHITE
    warnings: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def plotted(self) -> list[Layer]:
        """The layers that a plotter acts on. Some hold only a pause or a delay."""
        return [layer for layer in self.layers if not layer.is_note]

    @property
    def inked(self) -> list[Layer]:
        return [layer for layer in self.plotted if len(layer.strokes)]

    @property
    def pens(self) -> list[Pen]:
        """The pens in order of first use."""
        return list(dict.fromkeys(layer.pen for layer in self.inked))

    def add_warnings(self, *warnings: str) -> "Drawing":
        return replace(self, warnings=(*self.warnings, *warnings))

    def select_pen(self, name: str) -> "Drawing":
        """Keep only what one pen draws, with no pause for changing it."""
        # A stored file may give a pen by its colour: dd3333, or dd3333-2 for a second width.
        digits, _, number = name.partition("-")
        by_color = [pen for pen in self.pens if pen.color == f"#{digits}"]
        skipped = int(number) - 1 if number.isdecimal() else 0
        pen = next(chain((pen for pen in self.pens if pen.name == name), by_color[skipped:]), None)
        if pen is None:
            raise InputError(
                f"the pen {name!r} draws nothing here, and this file holds only that pen. Render "
                "the whole sheet's SVG instead."
            )
        own = (layer for layer in self.plotted if layer.pen == pen or layer.for_every_pen)
        return replace(self, layers=tuple(_isolate_layer(layer, pen) for layer in own))


def _isolate_layer(layer: Layer, pen: Pen) -> Layer:
    label = layer.label_alone or layer.label
    asked = layer.pause == "asked" or (label or "").startswith("!")
    return replace(layer, pen=pen, label=label, pause="asked" if asked else None)


def add_pen_pauses(layers: Iterable[Layer]) -> list[Layer]:
    """Add a pause before each change of pen, unless the plotter has just stopped anyway."""
    paused: list[Layer] = []
    held: Pen | None = None
    for layer in layers:
        if layer.pause:
            held = None
        if len(layer.strokes) and not layer.is_note:
            if held not in (None, layer.pen):
                layer = replace(layer, pause="pen")
            held = layer.pen
        paused.append(layer)
    return paused


def count_points(layers: Iterable[Layer]) -> int:
    return sum(len(layer.strokes.points) for layer in layers)


def count_bold_points(layer: Layer) -> int:
    """Say about how many points a layer will have, once any bold lines have all their passes."""
    pen, points = layer.pen, len(layer.strokes.points)
    if pen.nib is None:
        return points
    return (points + _POINTS_ROUND_ENDS * len(layer.strokes)) * count_passes(pen.width, pen.nib)


def runs_off(points: Points, size: ArrayLike, corner: ArrayLike = (0, 0)) -> bool:
    """Say whether any point lies off paper of this size, whose top left is at `corner`."""
    if not len(points):
        return False
    low, high = np.reshape(find_bounds(points), (2, 2)) - np.asarray(corner)
    return bool((low < -EDGE_SLACK).any() or (high > np.add(size, EDGE_SLACK)).any())


def measure_lightness(color: str) -> float:
    """Give the lightness of a colour such as #336699, from 0 to 255."""
    red, green, blue = bytes.fromhex(color[1:])
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def is_dark(color: str) -> bool:
    return measure_lightness(color) < 100

"""What passes between the stages: layers of strokes on a page, in mm, with y down."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, Literal

from plotkit.errors import InputError
from plotkit.geometry.strokes import Flags, Points, Strokes

DEFAULT_PEN_WIDTH = 0.3
WHITE = "#ffffff"
#: Files hold mm to this many places, which can change a distance by up to `ROUNDING`.
DECIMALS = 3
ROUNDING = 0.0015

#: Tells which straight lines, from one array of points to another, cross cleared paper.
Barrier = Callable[[Points, Points], Flags]


@dataclass(frozen=True)
class Match:
    """How well a layer's ink matches its picture. The figures are from 0 to 1."""

    layer: str
    tone: float
    #: None if the picture has none.
    detail: float | None
    #: What would help, if the paper and pen cannot hold the picture's features.
    advice: str | None
    in_color: bool

    def __str__(self) -> str:
        quality = "colours" if self.in_color else "tones"
        words = f"Layer {self.layer!r}: the ink matches the picture's {quality} by {self.tone:.0%}"
        words += "." if self.detail is None else f", and its detail by {self.detail:.0%}."
        return f"{words} {self.advice}" if self.advice else words


#: A line for the summary. It is worked out only if it is shown, since that may take measuring.
Note = Callable[[], str | Match]


@dataclass(frozen=True)
class Pen:
    name: str
    color: str
    width: float
    #: A length, or a time as text.
    refill: float | str | None = None
    refill_overlap: float = 0.0


@dataclass(frozen=True)
class Layer:
    name: str
    pen: Pen
    strokes: Strokes
    #: The label in the file that the layer was read from, with any AxiDraw codes.
    label: str | None = None
    #: Its label in its pen's own file, where no earlier part of that layer pauses or waits for it.
    label_alone: str | None = None
    flip: bool = True
    barriers: tuple[Barrier, ...] = ()
    #: For an unbroken curve: draws it again, closed, within a Shapely area.
    redraw: Callable[[Any], Strokes] | None = None
    #: The place in the recipe of the layer that drew it.
    owner: int | None = None
    #: Lines from elsewhere, which are worth searching for places where they meet.
    is_line_art: bool = False
    lifts_saved: int = 0
    #: In mm: the ink left out because another stroke lays it.
    ink_saved: float = 0.0
    #: Why the plotter stops before this layer: a new pen, or as a refill or its label asked.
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

    def warned(self, *warnings: str) -> "Drawing":
        return replace(self, warnings=(*self.warnings, *warnings))

    def for_pen(self, name: str) -> "Drawing":
        """What one pen draws, with no pause for changing it."""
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
    """With a pause before each change of pen, unless the plotter has just stopped anyway."""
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


def measure_lightness(color: str) -> float:
    """From 0 to 255."""
    red, green, blue = bytes.fromhex(color[1:])
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def is_dark(color: str) -> bool:
    return measure_lightness(color) < 100


with_pen_pauses = add_pen_pauses  # SHIM


lightness = measure_lightness  # SHIM

"""What passes between the stages: layers of strokes on a page, in mm, with y down."""

from collections.abc import Callable
from dataclasses import dataclass

from plotkit.geometry.strokes import Flags, Points, Strokes

DEFAULT_PEN_WIDTH = 0.3

#: Tells which straight lines, from one array of points to another, cross cleared paper.
Barrier = Callable[[Points, Points], Flags]


@dataclass(frozen=True)
class Pen:
    name: str
    color: str
    width: float


@dataclass(frozen=True)
class Layer:
    name: str
    pen: Pen
    strokes: Strokes
    #: The label in the file that the layer was read from, with any AxiDraw codes.
    label: str | None = None
    flip: bool = True
    barriers: tuple[Barrier, ...] = ()
    lifts_saved: int = 0


@dataclass(frozen=True)
class Drawing:
    size: tuple[float, float]
    layers: tuple[Layer, ...]
    paper: str = "#ffffff"
    warnings: tuple[str, ...] = ()

    @property
    def plotted(self) -> list[Layer]:
        """Without the layers that AxiDraw's % marks as notes."""
        return [layer for layer in self.layers if not (layer.label or "").lstrip().startswith("%")]

    @property
    def pens(self) -> list[Pen]:
        """The pens in order of first use."""
        return list(dict.fromkeys(layer.pen for layer in self.layers))

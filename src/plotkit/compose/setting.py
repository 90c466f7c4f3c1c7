"""What every kind of layer is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass

from plotkit.compose.placing import Box
from plotkit.drawing import Layer, Pen
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Strokes

MAX_POINTS = 25_000_000


@dataclass(frozen=True)
class Setting:
    name: str
    pens: tuple[Pen, ...]
    box: Box
    seed: int
    #: The content of a file that the recipe names.
    read: Callable[[str], bytes]
    warnings: list[str]

    def pen(self, index: int) -> Pen:
        return self.pens[index % len(self.pens)]

    def share(self, index: int, strokes: Strokes) -> Layer:
        """One pen's share of a layer, named after the pen if there are several."""
        pen = self.pen(index)
        return Layer(f"{self.name} {pen.name}" if len(self.pens) > 1 else self.name, pen, strokes)

    def stream(self) -> Stream:
        return Stream(self.seed, self.name)

    def warn(self, message: str) -> None:
        self.warnings.append(f"layer {self.name!r}: {message}")


@dataclass(frozen=True)
class Plan:
    """A layer that has been checked and sized up, but has not yet taken time or memory."""

    points: int
    draw: Callable[[], list[Layer]]

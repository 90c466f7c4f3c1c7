"""What every kind of layer is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass

from plotkit.compose.placing import Box
from plotkit.drawing import Layer, Pen
from plotkit.geometry.randomness import Stream
from plotkit.inputs import Inputs


@dataclass(frozen=True)
class Setting:
    name: str
    pens: tuple[Pen, ...]
    box: Box
    seed: int
    inputs: Inputs
    warnings: list[str]

    def pen(self, index: int) -> Pen:
        return self.pens[index % len(self.pens)]

    def stream(self) -> Stream:
        return Stream(self.seed, self.name)

    def warn(self, message: str) -> None:
        self.warnings.append(f"layer {self.name!r}: {message}")


@dataclass(frozen=True)
class Plan:
    """A layer that has been checked and sized up, but has not yet taken time or memory."""

    points: int
    draw: Callable[[], list[Layer]]

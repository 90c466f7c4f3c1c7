"""What every kind of layer is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from plotkit.compose.placing import Box
from plotkit.drawing import Layer, Note, Pen
from plotkit.errors import InputError, KeyPath
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Strokes
from plotkit.limits import MAX_POINTS
from plotkit.recipe.schema.sheet import Page

if TYPE_CHECKING:
    from plotkit.compose.masks import Mask

#: Changes all that one layer of a recipe drew, which may be a stack or several pens' shares.
Treatment = Callable[[list[Layer]], list[Layer]]


@dataclass(frozen=True)
class Context:
    """A layer's surroundings: its box, its pens, and the sheet's seed and files."""

    name: str
    pens: tuple[Pen, ...]
    #: Every pen of the sheet, by name. A layer may add its own.
    palette: dict[str, Pen]
    box: Box
    page: Page
    seed: int
    #: The content of a file that the recipe names.
    read: Callable[[str], bytes]
    #: Lettering with its fields filled in.
    fill_in: Callable[[str], str]
    warnings: list[str]
    notes: list[Note]
    #: Whether the recipe asks for closed strokes wherever the layer is cut.
    is_unbroken: bool = False
    #: The clip that will cut what the layer draws.
    mask: Mask | None = None
    #: Values that drawing the layer has decided, by their key in it, for the recipe to record.
    found: dict[KeyPath, object] = field(default_factory=dict)

    def share(self, pen: Pen, strokes: Strokes) -> Layer:
        """One pen's share of a layer, named after the pen if there are several."""
        return Layer(
            f"{self.name} {pen.name}" if len(set(self.pens)) > 1 else self.name, pen, strokes
        )

    def stream(self, purpose: str = "") -> Stream:
        return Stream(self.seed, f"{purpose} of {self.name}" if purpose else self.name)

    def warn(self, message: str) -> None:
        self.warnings.append(f"layer {self.name!r}: {message}")

    def note(self, words: Note) -> None:
        self.notes.append(lambda: f"Layer {self.name!r}: {words()}")


@dataclass(frozen=True)
class Plan:
    """A layer that has been checked and sized up, but has not yet taken time or memory."""

    points: int
    draw: Callable[[], list[Layer]]
    pens: tuple[Pen, ...]


def check_size(points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(
            f"this brings the sheet to {points:,} points, over the limit of {MAX_POINTS:,}. "
            "Use fewer dots or iterations, or simpler marks."
        )

"""Every kind of layer is given a `Context`, and gives back a `Plan`."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import shapely

from plotkit.draw.placing import Box
from plotkit.drawing import Layer, Note, Pen
from plotkit.errors import KeyPath, Subject, say
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Strokes
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.settings import Page

_FEWEST_DOTS, _FAINTEST = 10, 0.1


@dataclass(frozen=True)
class Mask:
    """A clip's region on the page."""

    region: shapely.Geometry
    keeps_inside: bool
    #: Whether all the ink must keep to its side, and not just the middle of the pen.
    holds_ink: bool = False


@dataclass
class Findings:
    """What drawing a layer has shown about the keys of its kind, for the preview's controls."""

    #: The values that were worked out for the keys that the recipe leaves out.
    values: dict[str, Any] = field(default_factory=dict)
    #: The keys that make no difference to it.
    idle: set[str] = field(default_factory=set)
    #: Whether its box is taller than it needs.
    has_spare_height: bool = False

    def count_dots(self, count: int) -> None:
        """Add to the count of dots, since each colour of a logo is dotted on its own."""
        self.values["points"] = self.values.get("points", 0) + count


@dataclass(frozen=True)
class Context:
    """A layer's surroundings: its box, its pens, and the sheet's seed and files."""

    name: str
    #: The layer's random numbers follow from this name and the seed.
    seed_name: str
    pens: tuple[Pen, ...]
    #: Every pen of the sheet, by name. A layer may add its own.
    palette: dict[str, Pen]
    box: Box
    page: Page
    seed: int
    #: This reads a file that the recipe names.
    read: Callable[[str], bytes]
    #: This fills in the fields of some lettering, such as {seed}.
    fill_in: Callable[[str], str]
    warnings: list[str]
    notes: list[Note]
    #: The layer of the recipe that its messages are about.
    subject: Subject
    #: That layer's keys.
    layer: LayerSpec
    #: Whether the recipe asks for closed strokes wherever the layer is cut.
    is_unbroken: bool = False
    #: Whether the layer names its pens, and so wants no others.
    names_pens: bool = False
    #: The clip that will cut what the layer draws.
    mask: Mask | None = None
    #: Values that drawing has decided, such as an invented system, for the recipe to record.
    found: dict[KeyPath, object] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)

    def make_layer(self, pen: Pen, strokes: Strokes) -> Layer:
        """Make one pen's layer, which is named after the pen if there are several."""
        return Layer(
            f"{self.name} {pen.name}" if len(set(self.pens)) > 1 else self.name, pen, strokes
        )

    def deal_to_pens(self, parts: list[Strokes]) -> list[Layer]:
        """Give the parts to the pens in turn, and make a layer for each pen."""
        return [
            self.make_layer(pen, Strokes.concatenate(parts[index :: len(self.pens)]))
            for index, pen in enumerate(self.pens[: len(parts)])
        ]

    def open_stream(self, purpose: str = "") -> Stream:
        """Start the layer's own random numbers. Each purpose gets different ones."""
        return Stream(self.seed, f"{purpose} of {self.seed_name}" if purpose else self.seed_name)

    def warn(self, message: str) -> None:
        self.warnings.append(self.introduce("layer", message))

    def note(self, words: Callable[[], str]) -> None:
        self.notes.append(lambda: self.introduce("Layer", words()))

    def introduce(self, word: str, message: object) -> str:
        """Open a message with this word and the layer's name."""
        return say("{}{}", replace(self.subject, typed=f"{word} {self.name!r}"), message)


@dataclass(frozen=True)
class Thinning:
    """How much less to draw, to save time."""

    #: The share of the dots, or of the ink, to keep.
    share: float
    #: How many iterations each curve loses. Each is taken to divide its time by `STEP`.
    steps: int

    #: An iteration multiplies the length by 1.4 and the corners by 2, and the time lies between.
    STEP: ClassVar[float] = 1.7

    def reduce_dots(self, count: int) -> dict[str, object]:
        fewer = max(int(float(f"{count * self.share:.3g}")), _FEWEST_DOTS)
        return {"points": fewer} if fewer < count and self.share < 1 else {}

    def lighten(self, given: float, key: str = "darkness") -> dict[str, object]:
        """Lighten the tone to save the time that fewer iterations did not."""
        lighter = max(round(given * self.share * self.STEP**self.steps, 3), _FAINTEST)
        return {key: lighter} if lighter < given else {}


@dataclass(frozen=True)
class Plan:
    """A layer that has been checked and sized up, but has not yet taken time or memory."""

    #: About how many points it will have.
    points: int
    draw: Callable[[], list[Layer]]
    pens: tuple[Pen, ...]
    #: After drawing, this gives the keys to change so that the layer takes less time.
    reduce_ink: Callable[[Thinning], dict[str, object]] = lambda _: {}
    #: This gives the area of the page that a mark fills. Other kinds of layer have none.
    find_area: Callable[[], shapely.Geometry] | None = None

"""What every kind of layer is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import shapely

from plotkit.draw.placing import Box
from plotkit.drawing import Layer, Note, Pen
from plotkit.errors import KeyPath, Subject, say
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Strokes
from plotkit.recipe.schema.settings import Page

_FEWEST_DOTS, _FAINTEST = 10, 0.1

#: Changes all that one layer of a recipe drew, which may be a stack or several pens' shares.
Treatment = Callable[[list[Layer]], list[Layer]]


@dataclass(frozen=True)
class Mask:
    """A clip's region on the page."""

    region: shapely.Geometry
    keeps_inside: bool


@dataclass
class Findings:
    """What drawing a layer has shown about the keys of its kind, for the preview's controls."""

    #: What the keys that were not given came to.
    values: dict[str, Any] = field(default_factory=dict)
    #: The keys that make no difference to it.
    idle: set[str] = field(default_factory=set)
    #: Whether its box is taller than it needs.
    has_spare_height: bool = False

    def count_dots(self, count: int) -> None:
        """Add to the dots, since each of a logo's colours has its own."""
        self.values["points"] = self.values.get("points", 0) + count


@dataclass(frozen=True)
class Context:
    """A layer's surroundings: its box, its pens, and the sheet's seed and files."""

    name: str
    #: What is left to chance follows from this and the seed.
    seed_name: str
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
    #: The layer of the recipe that its messages are about.
    subject: Subject
    #: Whether the recipe asks for closed strokes wherever the layer is cut.
    is_unbroken: bool = False
    #: Whether the layer names its pens, and so wants no others.
    names_pens: bool = False
    #: The clip that will cut what the layer draws.
    mask: Mask | None = None
    #: Values that drawing the layer has decided, by their key in it, for the recipe to record.
    found: dict[KeyPath, object] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)

    def share(self, pen: Pen, strokes: Strokes) -> Layer:
        """One pen's share of a layer, named after the pen if there are several."""
        return Layer(
            f"{self.name} {pen.name}" if len(set(self.pens)) > 1 else self.name, pen, strokes
        )

    def in_turns(self, parts: list[Strokes]) -> list[Layer]:
        """With the pens cycling over the parts."""
        return [
            self.share(pen, Strokes.concatenate(parts[index :: len(self.pens)]))
            for index, pen in enumerate(self.pens[: len(parts)])
        ]

    def stream(self, purpose: str = "") -> Stream:
        return Stream(self.seed, f"{purpose} of {self.seed_name}" if purpose else self.seed_name)

    def warn(self, message: str) -> None:
        self.warnings.append(self._open("layer", message))

    def note(self, words: Note) -> None:
        self.notes.append(lambda: self._open("Layer", words()))

    def _open(self, word: str, message: object) -> str:
        return say("{}{}", replace(self.subject, typed=f"{word} {self.name!r}"), message)


@dataclass(frozen=True)
class Thinning:
    """How much less to draw, to save time."""

    #: Of the dots, or of a toned curve's ink.
    share: float
    #: How many iterations coarser curves become. Each is taken to save `STEP`.
    steps: int

    #: Between what an iteration adds in length, and in corners.
    STEP: ClassVar[float] = 1.7

    def dots(self, count: int) -> dict[str, object]:
        fewer = max(int(float(f"{count * self.share:.3g}")), _FEWEST_DOTS)
        return {"points": fewer} if fewer < count and self.share < 1 else {}

    def darkness(self, given: float, key: str = "darkness") -> dict[str, object]:
        """Lighten the tone to save the time that fewer iterations did not."""
        lighter = max(round(given * self.share * self.STEP**self.steps, 3), _FAINTEST)
        return {key: lighter} if lighter < given else {}


@dataclass(frozen=True)
class Plan:
    """A layer that has been checked and sized up, but has not yet taken time or memory."""

    points: int
    draw: Callable[[], list[Layer]]
    pens: tuple[Pen, ...]
    #: Once it has been drawn: the keys to change for a thinner one.
    thinned: Callable[[Thinning], dict[str, object]] = lambda _: {}

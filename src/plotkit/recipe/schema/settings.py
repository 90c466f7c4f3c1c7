"""The keys that hold for a whole sheet: the paper, the pens, the plotter and the optimiser."""

from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import ValidationInfo, field_validator, model_validator

from plotkit.errors import InputError, say
from plotkit.files.settings import list_machine_names, tidy_machine_name
from plotkit.machines.profiles import DEFAULT, PROFILES, Profile
from plotkit.recipe.schema import parsing, values
from plotkit.recipe.schema.output import POSITION, Output
from plotkit.recipe.schema.section import Section, make_conflict
from plotkit.recipe.schema.values import AUTO, BOOLEAN, COLOR, NAME, PAPER, Value

DEFAULT_PEN = "pen"
SEED = values.either(["random"], values.integer(0, 2**64 - 1), "seed")
BUDGET = values.time(1)
_REFILL = values.length_or_time(values.length(10, 100_000_000), values.time(30))
_SPEED = values.number(0.1, 5000)
_ACCELERATION = values.number(1, 100_000)


# Hardly any paper is narrower, so a smaller size with no unit cannot have been meant in mm.
_LEAST_MM = 20
_USUAL_MARGIN, _LEAST_MARGIN = 15.0, 4
_USUAL_BORDER_GAP = 3.0
WEIGHT = values.length(0.01, 50)


def _read_border_gap(value: object) -> float:
    is_on = str(value).strip().lower() in ("true", "yes", "on")
    return _USUAL_BORDER_GAP if is_on else parsing.read_length(value)


#: As the name of a machine, this means none.
NO_MACHINE = "none"


class Border(Section):
    """A line round a layer or the page."""

    shorthand = "gap"

    gap: Annotated[float, Value("length", _read_border_gap, 0, 200, usual=(0, 15))] = (
        _USUAL_BORDER_GAP
    )
    """Draw a border, with this much bare paper inside it."""
    weight: Annotated[float | None, WEIGHT] = None
    """How wide the border's line is; as wide as its pen unless given."""
    pen: Annotated[str | None, NAME] = None
    """The pen that draws the border; the first unless given, or of mixed colours the darkest."""


class Page(Section):
    """The paper."""

    shorthand = "size"

    size: Annotated[str, PAPER] = "a4"
    """The paper's size: a name such as a5 or letter, or a size such as 200x150mm."""
    landscape: Annotated[bool, BOOLEAN.or_auto()] = False
    """Lay the paper with its long side across. `auto` does so for a wide picture."""
    margin: Annotated[float, values.length(0, parsing.MAX_PAPER, (0, 50)).or_auto()] = _USUAL_MARGIN
    """The space kept clear on all four sides. `auto` narrows it on small paper."""
    color: Annotated[str, COLOR] = "#ffffff"
    """The paper's colour, for previews. It is never plotted."""
    border: Border | None = None
    """A line in the margins, round the area that they leave."""

    @property
    def dimensions(self) -> tuple[float, float]:
        width, height = parsing.measure_paper(self.size)
        is_turned = self.landscape is True and height > width
        return (height, width) if is_turned else (width, height)

    @field_validator("margin")
    @classmethod
    def _choose_auto_margin(cls, margin: float, known: ValidationInfo) -> float:
        """Make an automatic margin proportionate, but leave room for registration marks."""
        if margin != AUTO or "size" not in known.data:
            return margin
        side = min(parsing.measure_paper(known.data["size"]))
        least = min(_LEAST_MARGIN, int(side / 8))
        return float(min(max(round(0.07 * side), least), _USUAL_MARGIN))

    @model_validator(mode="after")
    def _check(self) -> Self:
        side = min(self.dimensions)
        if 2 * self.margin < side:
            return self
        narrower = f"a margin under {side / 2:g} mm"
        if isinstance(self.size, parsing.BareSize) and self.size.may_be_inches:
            otherwise = f" For mm, use {narrower}." if side >= _LEAST_MM else ""
            raise make_conflict(self.size.too_small + otherwise, "size")
        raise make_conflict(
            f"margins of {self.margin:g} mm leave no room on paper {side:g} mm across. "
            f"Use {narrower}, or larger paper.",
            "margin",
        )


class PenSpec(Section):
    """A pen that layers can name."""

    shorthand = "color"

    color: Annotated[str, COLOR] = "#000000"
    """The ink's colour: a name such as navy, or a code such as "#b3202c"."""
    width: Annotated[float, values.length(0.01, 50, usual=(0.05, 2))] = 0.3
    """How wide a line the pen draws."""
    refill: Annotated[float | str | None, _REFILL] = None
    """Pause to refill or sharpen the pen after this much drawing: a length such as 20m (metres), or
    a time such as 15min. Each part becomes a layer that starts with a pause."""
    refill_overlap: Annotated[float, values.length(0, 100, usual=(0, 10))] = 0.0
    """When a refill interrupts a stroke, go back this far before carrying on, so that no gap
    shows."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if isinstance(self.refill, float) and self.refill_overlap > self.refill / 2:
            raise make_conflict(
                say("the overlap is over half of the length that {refill} gives. Lower it."),
                "refill_overlap",
            )
        return self


class Plotter(Section):
    """The machine, for time estimates. Any value given replaces the model's own."""

    shorthand = "model"

    model: Annotated[str | None, values.choice(PROFILES)] = None
    """Your plotter: a model from `plotkit list plotters`, or the name of a saved machine. It sets
    the time estimates, and a drawing beyond its reach is refused. Unless given, it is your usual
    machine; without one, times are for the axidraw-v3, or for the G-code if that is written."""
    machine: Annotated[str | None, NAME] = None
    """The machine, saved by `plotkit machine`, that supplies whatever the recipe leaves out of
    `plotter` and `output.gcode`. The word none uses no saved machine."""
    bed_width: Annotated[float | None, values.length(1, 100_000)] = None
    """How far the pen can reach from left to right."""
    bed_height: Annotated[float | None, values.length(1, 100_000)] = None
    """How far the pen can reach from top to bottom."""
    bed_corner: Annotated[tuple[float, ...] | None, POSITION] = None
    """For G-code: the machine's [x, y] at the bottom left corner of its bed, if that is not
    [0, 0]."""
    draw_speed: Annotated[float | None, _SPEED] = None
    """Top speed with the pen down, in mm/s. G-code goes at its `feed`, up to this."""
    draw_acceleration: Annotated[float | None, _ACCELERATION] = None
    """Acceleration with the pen down, in mm/s²."""
    travel_speed: Annotated[float | None, _SPEED] = None
    """Top speed with the pen up, in mm/s."""
    travel_acceleration: Annotated[float | None, _ACCELERATION] = None
    """Acceleration with the pen up, in mm/s²."""
    lift_time: Annotated[float | None, values.number(0, 20)] = None
    """Seconds to raise the pen and lower it again. G-code goes by its own waits and Z moves."""
    cornering: Annotated[float | None, values.length(0, 10)] = None
    """How fast corners are taken: more is faster. GRBL calls this the junction deviation."""

    @model_validator(mode="before")
    @classmethod
    def _recognise_machine(cls, keys: dict[str, Any]) -> dict[str, Any]:
        """Take a `model` that is not one for the name of a saved machine, if there is such."""
        name = tidy_machine_name(str(keys.get("model")))
        if "model" not in keys or name in PROFILES:
            return keys
        if name != NO_MACHINE and name not in list_machine_names():
            return keys
        return {key: x for key, x in keys.items() if key != "model"} | {"machine": name}

    @property
    def has_bed(self) -> bool:
        """Whether the user has said how far the pen can reach."""
        return bool(self.model or self.bed_width or self.bed_height)

    @property
    def profile(self) -> Profile:
        """The model's profile, with the given values in place of its own."""
        overrides = self.model_dump(exclude={"model", "machine", "bed_corner"}, exclude_none=True)
        if overrides.keys() & {"draw_acceleration", "cornering"}:
            overrides["draw_jerk"] = 0
        if "travel_acceleration" in overrides:
            overrides["travel_jerk"] = 0
        return replace(PROFILES[self.model or DEFAULT], **overrides)

    @property
    def gcode_profile(self) -> Profile:
        """The profile for timing G-code: this plotter's bed, with GRBL's way of moving."""
        named = PROFILES[self.model or "grbl"]
        given = self.model_dump(exclude={"model", "machine"}, exclude_none=True)
        given.setdefault("bed_width", named.bed_width)
        given.setdefault("bed_height", named.bed_height)
        return replace(PROFILES["grbl"], reads_gcode=True, straight=0, label_codes="hsdmg", **given)


class Optimize(Section):
    """How the plot is made quicker."""

    shorthand = "effort"

    effort: Annotated[str, values.choice(["off", "fast", "normal", "best"])] = "normal"
    """How hard to search for the order of strokes that plots quickest. With off, strokes keep the
    order they were made in."""
    fuse: Annotated[bool, BOOLEAN] = True
    """Keep the pen down between dots that touch, which saves lifting it."""
    fuse_distance: Annotated[float | None, values.length(0.01, 50, usual=(0.05, 2))] = None
    """Keep the pen down between dots up to this far apart, centre to centre; the pen's width unless
    given."""
    dedupe: Annotated[bool, BOOLEAN] = True
    """Where a layer's lines lie on top of each other, draw them only once."""
    tolerance: Annotated[float | None, values.length(0, 5, usual=(0, 0.2))] = None
    """How far a line may be moved to save time. Ends this close are joined, and wobbles under a
    third of it are straightened. Unless given, a tenth of the pen's width, up to 0.05 mm; never
    more than half the pen's width."""
    seam: Annotated[str, values.choice(["nearest", "random"])] = "nearest"
    """Where the pen starts each closed loop, which can leave a small blob. Nearest is quickest, and
    random scatters the blobs."""


def find_fusing_reach(settings: Optimize, pen_width: float) -> float:
    """Return how far apart two dots may be for the pen to stay down between them."""
    return settings.fuse_distance or pen_width


def check_unit_of_gang(page: Page, output: Output) -> None:
    """Refuse a gang's paper that is too small in mm, and was probably meant in inches."""
    gang = output.gang
    if not (isinstance(gang, parsing.BareSize) and gang.may_be_inches):
        return
    if min(parsing.measure_paper(gang)) < min(page.dimensions):
        raise InputError(gang.too_small, ("output", "gang"))


def check_room_for_marks(page: Page, output: Output) -> None:
    if output.registration and page.margin < 4:
        raise InputError(
            "registration marks need a margin of 4 mm. Widen it.", ("output", "registration")
        )
    if output.registration and page.border and page.border.gap > page.margin / 3:
        raise InputError(
            "the page's border would cross the registration marks. Lower its gap to a third of "
            "the margin.",
            ("output", "registration"),
        )
    if output.registration and output.tile and output.tile.border < 4:
        raise InputError(
            "registration marks need a tile border of 4 mm. Widen it.", ("output", "tile", "border")
        )

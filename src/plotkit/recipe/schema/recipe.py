"""The schema of a recipe: the one place where each sheet-wide parameter is declared."""

from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, ValidationError, model_validator

from plotkit.errors import InputError, suggest, under
from plotkit.limits import MAX_LAYERS
from plotkit.plotters.profiles import DEFAULT, PROFILES, Profile
from plotkit.recipe.schema import parsing, values
from plotkit.recipe.schema.layers import Layer, layer_names
from plotkit.recipe.schema.output import Output
from plotkit.recipe.schema.section import Section, conflict, first_error, tidy
from plotkit.recipe.schema.values import BOOLEAN, COLOR, PAPER, PATH, SWEEP

VERSION = 1
DEFAULT_PEN = "pen"


class Page(Section):
    """The paper."""

    shorthand = "size"

    size: Annotated[str, PAPER] = "a4"
    """A paper's name, or a size such as 200x150mm."""
    landscape: Annotated[bool, BOOLEAN] = False
    """Lay the paper with its long side across."""
    margin: Annotated[float, values.length(0, parsing.MAX_PAPER, usual=(0, 50))] = 15.0
    """The space kept clear on all four sides."""
    color: Annotated[str, COLOR] = "#ffffff"
    """The paper's colour, for previews. It is never plotted."""

    @property
    def dimensions(self) -> tuple[float, float]:
        width, height = parsing.paper_size(self.size)
        return (max(width, height), min(width, height)) if self.landscape else (width, height)

    @model_validator(mode="after")
    def _check(self) -> Self:
        side = min(self.dimensions)
        if 2 * self.margin >= side:
            raise conflict(
                f"margins of {self.margin:g} mm leave no room on paper {side:g} mm across. "
                f"Use a margin under {side / 2:g} mm, or larger paper.",
                "margin",
            )
        return self


class Pen(Section):
    """A pen that layers can name."""

    shorthand = "color"

    color: Annotated[str, COLOR] = "#000000"
    """The ink's colour: a CSS name, or hex such as "#b3202c"."""
    width: Annotated[float, values.length(0.01, 50, usual=(0.05, 2))] = 0.3
    """How wide a line the pen draws."""
    refill: Annotated[float | None, values.length(10, 100_000_000)] = None
    """How far one filling goes, such as 20m. Longer work is cut into parts, each a layer that
    starts with a pause."""


_SPEED = values.number(0.1, 5000)
_ACCELERATION = values.number(1, 100_000)


class Plotter(Section):
    """The machine, for time estimates. Any value given replaces the model's own."""

    shorthand = "model"

    model: Annotated[str | None, values.choice(PROFILES)] = None
    """A name from `plotkit list plotters`; its bed is then checked. Unless given, times are for
    the axidraw-v3."""
    bed_width: Annotated[float | None, values.length(1, 100_000)] = None
    """How far the pen reaches in x."""
    bed_height: Annotated[float | None, values.length(1, 100_000)] = None
    """How far the pen reaches in y."""
    draw_speed: Annotated[float | None, _SPEED] = None
    """Top speed with the pen down, in mm/s."""
    draw_acceleration: Annotated[float | None, _ACCELERATION] = None
    """Acceleration with the pen down, in mm/s²."""
    travel_speed: Annotated[float | None, _SPEED] = None
    """Top speed with the pen up, in mm/s."""
    travel_acceleration: Annotated[float | None, _ACCELERATION] = None
    """Acceleration with the pen up, in mm/s²."""
    lift_time: Annotated[float | None, values.number(0, 20)] = None
    """Seconds to raise the pen and lower it again."""
    cornering: Annotated[float | None, values.length(0, 10)] = None
    """The junction deviation: more takes corners faster."""

    @property
    def profile(self) -> Profile:
        overrides = self.model_dump(exclude={"model"}, exclude_none=True)
        return replace(PROFILES[self.model or DEFAULT], **overrides)


class Optimize(Section):
    """How the plot is made quicker."""

    shorthand = "effort"

    effort: Annotated[str, values.choice(["off", "fast", "normal", "best"])] = "normal"
    """How hard to search for a short route. With off, strokes keep the order they were made in."""
    fuse: Annotated[bool, BOOLEAN] = True
    """Keep the pen down between dots that touch."""
    fuse_distance: Annotated[float | None, values.length(0.01, 50, usual=(0.05, 2))] = None
    """The farthest apart that the centres of fused dots may be; the pen's width unless given."""
    tolerance: Annotated[float | None, values.length(0, 5, usual=(0, 0.2))] = None
    """Ends this close are joined, and lines are simplified within a third of it. Unless given,
    a tenth of the pen's width, up to 0.05 mm; never more than half the pen's width."""
    seam: Annotated[str, values.choice(["nearest", "random"])] = "nearest"
    """Where a closed stroke starts. Random keeps a stack's ink blobs out of one corner."""


def fusing_reach(settings: Optimize, pen_width: float) -> float:
    return settings.fuse_distance or pen_width


class Recipe(Section):
    """Everything that decides a sheet.

    Takes the same keys and values as a YAML recipe, and raises `InputError` for bad ones.

    >>> Recipe(page="a5", layers=[{"curve": {"iterations": "1..3"}}]).layers[0].curve.iterations
    (1, 2, 3)
    """

    version: Annotated[int, values.integer(1, VERSION)] = VERSION
    """The version of the recipe format."""
    extends: Annotated[tuple[str, ...], PATH.listed(32)] = ()
    """Recipes to build on. Mappings merge key by key; anything else here replaces theirs."""
    page: Page = Field(default_factory=Page)
    """The paper."""
    seed: Annotated[int | str, values.either(["random"], values.integer(0, 2**64 - 1), "seed")] = 0
    """Decides all that is random. The word random draws a seed, prints it and records it."""
    plotter: Plotter = Field(default_factory=Plotter)
    """The machine, for time estimates."""
    pens: dict[str, Pen] = Field(default_factory=dict)
    """The pens, by name. Without any, there is one black pen."""
    layers: tuple[Layer, ...]
    """What to draw, in plotting order."""
    optimize: Optimize = Field(default_factory=Optimize)
    """How the plot is made quicker."""
    output: Output = Field(default_factory=Output)
    """The files to write."""
    sweep: Annotated[dict[str, Any] | None, SWEEP] = None
    """Dotted keys, each with a list or a range. Every combination is a sheet."""

    def __init__(self, /, **keys: Any) -> None:
        # Spelt out so that type checkers accept shorthands such as page="a4".
        super().__init__(**keys)

    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(data, cls):
            return data
        data = tidy_recipe(data)
        layers = data.get("layers", [])
        if not 0 < len(layers) <= MAX_LAYERS:
            raise InputError(
                f"a recipe needs from 1 to {MAX_LAYERS:,} layers, such as `layers: [curve: 7]`.",
                ("layers",),
            )
        for layer, name in zip(layers, layer_names(layers), strict=True):
            layer.setdefault("name", name)
        data["pens"] = data.get("pens") or {DEFAULT_PEN: {}}
        try:
            recipe = handler(data)
        except ValidationError as error:
            raise first_error(error) from None
        recipe._check_names()
        if recipe.output.registration and recipe.page.margin < 4:
            raise InputError(
                "the marks need a margin of 4 mm. Widen it.", ("output", "registration")
            )
        return recipe

    def _check_names(self) -> None:
        seen = set()
        for index, layer in enumerate(self.layers):
            with under("layers", index):
                if layer.name in seen:
                    raise InputError(f"two layers are named {layer.name!r}. Rename one.", ("name",))
                seen.add(layer.name)
                for pen in layer.pen:
                    if pen not in self.pens:
                        fix = f"{suggest(pen, self.pens)} Pens are defined under `pens`."
                        raise InputError(f"there is no pen {pen!r}. {fix}", ("pen",))


def tidy_recipe(data: Any) -> dict[str, Any]:
    """`tidy`, but a later version is reported before the keys that it may have brought."""
    for key, value in data.items() if isinstance(data, dict) else ():
        if str(key).lower() == "version" and value is not None:
            with under(key):
                if parsing.integer(value) > VERSION:
                    raise InputError(
                        f"this recipe is version {value}, and this plotkit reads up to version "
                        f"{VERSION}. Upgrade plotkit."
                    )
    return tidy(Recipe, data)

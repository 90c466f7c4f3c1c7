"""The keys of a whole recipe, and those that can be set for another program's SVG."""

import json
import re
from collections.abc import Collection, Iterator
from typing import Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, ValidationError, model_validator

from plotkit.errors import InputError, blame_key, suggest
from plotkit.limits import MAX_LAYERS
from plotkit.recipe.schema import values
from plotkit.recipe.schema.layers import LayerSpec, list_layer_names
from plotkit.recipe.schema.output import Output
from plotkit.recipe.schema.parsing import BareSize
from plotkit.recipe.schema.section import Section, convert_first_error, make_conflict, tidy_section
from plotkit.recipe.schema.settings import (
    BUDGET,
    DEFAULT_PEN,
    SEED,
    Optimize,
    Page,
    PenSpec,
    Plotter,
    check_room_for_marks,
    check_unit_of_gang,
)
from plotkit.recipe.schema.values import BOOLEAN, PATH, SWEEP
from plotkit.recipe.schema.versions import VERSION, migrate_recipe, read_version


class Recipe(Section):
    """Everything that decides a sheet.

    Takes the same keys and values as a YAML recipe, and raises `InputError` for bad ones.

    >>> Recipe(page="a5", layers=[{"curve": {"iterations": "1..3"}}]).layers[0].curve.iterations
    (1, 2, 3)
    """

    version: Annotated[int, values.integer(1, VERSION)] = VERSION
    """The version of the recipe format, which decides the defaults. Keep it in a recipe that you
    want to draw alike in later releases."""
    extends: Annotated[tuple[str, ...], PATH.listed(32)] = ()
    """Other recipe files to build on. Their keys are kept unless this recipe gives them too. A list
    here, such as `layers`, replaces theirs whole."""
    page: Page = Field(default_factory=Page)
    """The paper."""
    seed: Annotated[int | str, SEED] = 0
    """A number that decides everything left to chance: the same seed gives the same picture. The
    word random picks a new one, prints it and keeps it in the SVG."""
    plotter: Plotter = Field(default_factory=Plotter)
    """The machine, for time estimates."""
    budget: Annotated[str | None, BUDGET] = None
    """The longest that the plot may take, such as 45min or 1h30. Dots, strokes and curves are
    thinned out until it fits."""
    pens: dict[str, PenSpec] = Field(default_factory=dict)
    """The pens, by name. Without any, there is one black pen."""
    layers: tuple[LayerSpec, ...]
    """What to draw, in plotting order."""
    optimize: Optimize = Field(default_factory=Optimize)
    """How the plot is made quicker."""
    output: Output = Field(default_factory=Output)
    """The files to write."""
    sweep: Annotated[dict[str, Any] | None, SWEEP] = None
    """Draw many sheets from one recipe. Give each key to vary a list or a range, as in `seed:
    1..20` or `page.size: [a5, a6]`, and every combination becomes a sheet. `rows` takes an .xlsx,
    .ods or CSV file, or a list, and makes a sheet for each row: a column sets the key that it is
    named after, or fills a {field} in a `template`. A CSV file that is not UTF-8 needs its
    `encoding`, such as central-european. `heading` is the number of the row with the headings, or
    none, and `skip` lists faulty rows to leave out."""

    def __init__(self, /, **keys: Any) -> None:
        # This is spelt out so that type checkers accept shorthands such as page="a4".
        super().__init__(**keys)

    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @classmethod
    def model_json_schema(cls, *args: Any, **keys: Any) -> dict[str, Any]:
        # Other programs know these definitions as Layer, Pen and Grid.
        text = json.dumps(super().model_json_schema(*args, **keys))
        return dict(json.loads(re.sub(r"\b(Layer|Pen|Grid)Spec\b", r"\1", text)))

    @model_validator(mode="wrap")
    @classmethod
    def _tidy_and_check(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(data, cls):
            return data
        data = migrate_recipe(tidy_recipe(data))
        layers = data.get("layers", [])
        if not 0 < len(layers) <= MAX_LAYERS:
            raise InputError(
                f"a recipe needs from 1 to {MAX_LAYERS:,} layers, such as `layers: [curve: 7]`.",
                ("layers",),
            )
        for layer, name in zip(layers, list_layer_names(layers), strict=True):
            layer.setdefault("name", name)
        data["pens"] = data.get("pens") or {DEFAULT_PEN: {}}
        try:
            recipe = handler(data)
        except ValidationError as error:
            raise convert_first_error(error) from None
        recipe._check_names()
        check_room_for_marks(recipe.page, recipe.output)
        check_unit_of_gang(recipe.page, recipe.output)
        return recipe

    def _check_names(self) -> None:
        seen = set()
        with blame_key("page", "border"):
            self._check_pen(self.page.border.pen if self.page.border else None)
        for index, layer in enumerate(self.layers):
            with blame_key("layers", index):
                if layer.name in seen:
                    raise InputError(f"two layers are named {layer.name!r}. Rename one.", ("name",))
                seen.add(layer.name)
                for pen in layer.pen:
                    self._check_pen(pen)
                with blame_key("border"):
                    self._check_pen(layer.border.pen if layer.border else None)

    def _check_pen(self, pen: str | None) -> None:
        if pen and pen not in self.pens:
            fix = f"{suggest(pen, self.pens)} Pens are defined under `pens`."
            raise InputError(f"there is no pen {pen!r}. {fix}", ("pen",))


def tidy_recipe(data: Any) -> dict[str, Any]:
    """Tidy a whole recipe. A later version is reported before any unknown keys that it brings."""
    read_version(data)
    return tidy_section(Recipe, data)


class Paper(Page):
    """An SVG's page. Keys that are given replace the file's own.

    The margin only says where registration marks go.
    """

    @model_validator(mode="after")
    def _check(self) -> Self:
        # This replaces the check of `Page`. Nothing is fitted, so the margins may fill the paper.
        if self.border:
            raise make_conflict("this needs a recipe. Put the SVG in an `svg` layer.", "border")
        if (
            isinstance(self.size, BareSize)
            and self.size.may_be_inches
            and max(self.dimensions) < 20
        ):
            raise make_conflict(self.size.too_small, "size")
        return self


class _EveryLayer(Section):
    """The keys that apply to all of an SVG's layers at once."""

    flip: Annotated[bool, BOOLEAN] = True
    """Allow a stroke to be drawn from either end, which is quicker. Turn it off for brushes and
    broad nibs."""


class SvgSettings(Section):
    """What can be set for an existing SVG: a recipe's keys, without those that draw."""

    page: Paper = Field(default_factory=Paper)
    dpi: Annotated[float | None, values.number(1, 10_000)] = None
    """How many of the file's pixels make an inch, if it gives no size in real units."""
    seed: Annotated[int | str, SEED] = 0
    """With --seam random: a number that decides where the loops start."""
    plotter: Plotter = Field(default_factory=Plotter)
    budget: Annotated[str | None, BUDGET] = None
    """An existing drawing cannot be thinned, so a longer plot is refused."""
    pens: dict[str, PenSpec] = Field(default_factory=dict)
    """One pen, whose given values replace those of all the file's pens."""
    layers: tuple[_EveryLayer, ...] = ()
    optimize: Optimize = Field(default_factory=Optimize)
    output: Output = Field(default_factory=Output)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.pens) > 1:
            raise make_conflict(
                "an SVG's pens can only be changed all together. Give one pen, whose settings go "
                "to them all.",
                "pens",
            )
        if self.output.name:
            raise make_conflict(
                "this does not apply to an SVG. Name the file with -o.", "output", "name"
            )
        check_room_for_marks(self.page, self.output)
        return self

    @property
    def flip(self) -> bool:
        return all(layer.flip for layer in self.layers)

    def list_idle_settings(self, formats: Collection[str]) -> Iterator[str]:
        """Yield a warning for each given setting that does nothing to files of these formats."""
        given, output = self.model_fields_set, self.output
        if "seed" in given and self.optimize.seam != "random":
            yield "the seed has no effect without --seam random."
        if self.optimize.fuse_distance and not self.optimize.fuse:
            yield "--fuse-distance has no effect with --no-fuse."
        if "margin" in self.page.model_fields_set and not output.registration:
            yield "the margin has no effect without --registration: the drawing keeps its place."
        if output.pause and not {"svg", "gcode"} & set(formats):
            yield "--pause has no effect on HPGL or PNG."
        for format in ("png", "hpgl", "gcode"):
            times_it = format == "gcode" and self.plotter.model == "grbl"
            if format in output.model_fields_set and format not in formats and not times_it:
                keys = ", ".join(sorted(getattr(output, format).model_fields_set))
                yield f"no .{format} file is written, so these settings have no effect: {keys}."
        if "formats" in output.model_fields_set and set(output.formats) != set(formats):
            yield "`output.formats` has no effect when -o names a file. Name a folder."

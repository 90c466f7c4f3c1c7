"""The schema of a whole recipe."""

import json
import re
from typing import Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, ValidationError, model_validator

from plotkit.errors import InputError, suggest, under
from plotkit.limits import MAX_LAYERS
from plotkit.recipe.schema import values
from plotkit.recipe.schema.layers import LayerSpec, layer_names
from plotkit.recipe.schema.output import Output
from plotkit.recipe.schema.section import Section, first_error, tidy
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
from plotkit.recipe.schema.values import PATH, SWEEP
from plotkit.recipe.schema.versions import VERSION, migrate, version_of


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
        # Spelt out so that type checkers accept shorthands such as page="a4".
        super().__init__(**keys)

    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @classmethod
    def model_json_schema(cls, *args: Any, **keys: Any) -> dict[str, Any]:
        # Other programs know these two definitions as Layer and Pen.
        text = json.dumps(super().model_json_schema(*args, **keys))
        return dict(json.loads(re.sub(r"\b(Layer|Pen)Spec\b", r"\1", text)))

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(data, cls):
            return data
        data = migrate(tidy_recipe(data))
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
        check_room_for_marks(recipe.page, recipe.output)
        check_unit_of_gang(recipe.page, recipe.output)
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
    version_of(data)
    return tidy(Recipe, data)

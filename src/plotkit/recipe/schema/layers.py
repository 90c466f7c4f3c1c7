"""The keys that every layer has.

A field of `LayerSpec` whose section is a `Kind` registers that kind of layer.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from plotkit.errors import InputError, KeyPath, say
from plotkit.limits import MAX_VERTICES
from plotkit.recipe.schema import values
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.given_lines import Lines, Svg
from plotkit.recipe.schema.grid import GridSpec, read_axes
from plotkit.recipe.schema.marks import Curve, Engrave, Stipple, Toned
from plotkit.recipe.schema.region import Region
from plotkit.recipe.schema.section import (
    Exclusions,
    Kind,
    Section,
    change_file_names,
    list_parameters,
    make_conflict,
    tidy_section,
)
from plotkit.recipe.schema.settings import WEIGHT, Border
from plotkit.recipe.schema.text import Text
from plotkit.recipe.schema.values import BOOLEAN, NAME, VPYPE


class Place(Section):
    """The box that a layer's frame is fitted and centred in.

    Positions and percentages refer to the area inside the margins.
    """

    x: Annotated[float | str, values.extent(-50_000)] = 0.0
    """How far the layer's box is from the left margin."""
    y: Annotated[float | str, values.extent(-50_000)] = 0.0
    """How far the layer's box is from the top margin."""
    width: Annotated[float | str | None, values.extent(0.01)] = None
    """The box's width. Unless given, it reaches the right margin."""
    height: Annotated[float | str | None, values.extent(0.01)] = None
    """The box's height. Unless given, it reaches the bottom margin."""
    rotate: Annotated[float, values.number(-3600, 3600, usual=(-180, 180))] = 0.0
    """Degrees to turn the drawing clockwise about the box's centre. It keeps its size, so its
    corners may leave the box."""
    anchor: Annotated[str, values.choice(["top", "middle", "bottom"])] = "middle"
    """Where the picture sits in a box that is taller than it needs. With bottom, it stands on
    the same line whatever the paper's shape."""


class Clip(Region):
    """A region that a layer is cut to. A file's page or a picture's frame is fitted in the box."""

    place: Place | None = None
    """Where the outline to cut along goes; in the layer's own box unless given."""
    keep: Annotated[str, values.choice(["inside", "outside"])] = "inside"
    """Which side of the outline to keep."""
    gap: Annotated[float | None, values.length(0, 200, usual=(0, 10))] = None
    """Leave this much bare paper between the outline and the layer's ink."""

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        if self.points is not None and self.place is not None:
            raise make_conflict(
                "a clip made of `points` lies where those points are. Remove its `place`.", "place"
            )
        if self.colors:
            raise make_conflict(
                "a clip only cuts, so it has no colours. To draw a logo in its colours, use it as "
                "a `fill`.",
                "colors",
            )
        return self


class LayerSpec(Section):
    """One thing on the sheet. It has exactly one of the keys that name a kind of layer."""

    rivals = (("unbroken", "vpype"), ("opaque", "vpype"))

    name: Annotated[str, NAME] = ""
    """The layer's name in the SVG, and in keys such as layers.NAME.pen. Unless given, it is named
    after what it draws, such as curve."""
    seed_name: Annotated[str | None, NAME] = None
    """What is left to chance in a layer follows from the seed and this name, which is the layer's
    own unless given. To rename a layer and keep its picture, put its old name here."""
    pen: Annotated[tuple[str, ...], NAME.listed(MAX_VERTICES)] = ()
    """The name of the pen that draws it; the first pen unless given, or all for `separate: pens`.
    Several pens take turns over a curve's iterations, or over a game's vertices."""
    weight: Annotated[tuple[float, ...], WEIGHT.listed(MAX_VERTICES)] = ()
    """Draw the lines this wide, by several passes of the pen. A list, such as 0.3,1.5,4, has a
    weight for each of a stack's iterations, or else for each of the layer's pens."""
    curve: Curve | None = None
    """A Sierpiński curve."""
    chaos: Chaos | None = None
    """A chaos game, in dots or engraved."""
    stipple: Stipple | None = None
    """A picture or a shape in dots."""
    engrave: Engrave | None = None
    """A picture or a shape in engraved strokes."""
    text: Text | None = None
    """Lettering."""
    svg: Svg | None = None
    """An existing drawing."""
    lines: Lines | None = None
    """Your own geometry, mostly from Python."""
    place: Place = Field(default_factory=Place)
    """The box on the sheet that the layer is fitted into; the whole area inside the margins unless
    given."""
    grid: GridSpec | None = None
    """Repeat the layer in rows within its box, with other values in each cell."""
    border: Border | None = None
    """A line round the layer's shape or clip, or else round its box. The drawing shrinks to make
    room for it."""
    vpype: Annotated[str | None, VPYPE] = None
    """Effects from the program vpype, such as `squiggles` to make lines wobble or `multipass` to
    draw them twice. Give lengths a unit, or vpype reads them as pixels."""
    clip: Clip | None = None
    """Cut the layer to a shape, a logo, lettering or a photo's sitters, keeping only what is inside
    it, or outside."""
    knockout: Annotated[float | None, values.length(0, 200, usual=(0, 10))] = None
    """Erase the earlier layers round this layer's ink, leaving a gap of bare paper this wide."""
    opaque: Annotated[bool, BOOLEAN] = False
    """Hide all of the earlier layers that lies within this one's shape, border or closed lines. A
    `knockout` then adds a gap round that."""
    unbroken: Annotated[bool, BOOLEAN] = False
    """Keep a curve in one piece: where a `clip`, a stack's `gap` or a later layer would cut it, it
    turns back along the gap."""
    hidden: Annotated[bool, BOOLEAN] = False
    """Leave the layer out."""
    flip: Annotated[bool, BOOLEAN] = True
    """Allow a stroke to be drawn from either end, which is quicker. Turn it off for brushes and
    broad nibs."""

    @model_validator(mode="before")
    @classmethod
    def _take_first_cell(cls, keys: dict[str, Any]) -> dict[str, Any]:
        """Check a grid's layer with its first values, since other keys may depend on those."""
        kind = next((kind for kind in KINDS if kind in keys), "")
        with suppress(InputError, KeyError):  # Planning it will report any fault.
            for key, (first, *_) in read_axes(keys["grid"]["sweep"]).items():
                if not is_seed(key) and _spell_out_key(kind, key)[0] not in ("place", "pen"):
                    keys = apply_patch(cls, keys, make_patch(kind, key, first))
        return keys

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [kind for kind in KINDS if getattr(self, kind) is not None]
        if not given:
            raise make_conflict(f"this layer draws nothing. Add one of: {', '.join(KINDS)}.")
        if len(given) > 1:
            raise make_conflict(
                f"a layer has both {' and '.join(given)}. Make two layers.", given[1]
            )
        return self

    def find_exclusions(self) -> Exclusions:
        if self.curve is None:
            yield from self.exclude_keys(["unbroken"], "needs a curve")
        if self.unbroken and self.vpype:
            yield (
                ("vpype",),
                (
                    "`unbroken` cannot keep a curve whole once `vpype` commands have changed it. "
                    "Remove one."
                ),
            )

        if self.opaque and self.vpype:
            yield ("opaque",), say("{vpype} commands may move what {opaque} hides. Remove one.")
        if self.grid and self.is_placed_in_mm:
            yield ("grid",), say("a {grid} fits its cells, which {fit: none} forbids. Remove one.")
        what, turns = "named pen", len(self.pen)
        if self.curve and self.is_stack:
            what, turns = "iteration", len(self.curve.iterations or ())
        if len(self.weight) not in (0, 1, turns):
            yield (
                ("weight",),
                f"there are {len(self.weight)} weights for {turns} {what}{'s' * (turns != 1)}. "
                f"Give one for each {what}, or one for all. Write a fraction with a point, as in "
                "1.5.",
            )

    def list_swept_files(self) -> list[str]:
        names: list[str] = []

        def note(name: str) -> str:
            names.append(name)
            return name

        if self.grid:
            self.change_swept_files({self.kind: {}, "grid": {"sweep": self.grid.axes}}, note)
        return names

    @classmethod
    def change_swept_files(
        cls, data: dict[str, Any], change: Callable[[str], str]
    ) -> dict[str, Any]:
        kind = next((kind for kind in KINDS if kind in data), "")

        with suppress(InputError, KeyError):  # Planning it will report any fault.
            axes = read_axes(data["grid"]["sweep"])
            new = {k: [change_swept_value(kind, k, x, change) for x in v] for k, v in axes.items()}
            return data if new == axes else data | {"grid": data["grid"] | {"sweep": new}}
        return data

    def varies(self, key: str) -> bool:
        """Say whether the layer's grid sets this key of its kind."""
        axes = self.grid.axes if self.grid else ()
        paths = (_spell_out_key(self.kind, axis) for axis in axes if not is_seed(axis))
        return any([*path, self.drawn.shorthand][:2] == [self.kind, key] for path in paths)

    @property
    def is_stack(self) -> bool:
        return bool(self.curve and len(self.curve.iterations or ()) > 1)

    @property
    def is_placed_in_mm(self) -> bool:
        """Whether what it draws keeps its own size, whatever its box."""
        holder = self.drawn.fill if isinstance(self.drawn, Toned) else self.drawn
        return getattr(holder, "fit", None) == "none"

    def find_outdated_keys(self, key: str) -> Iterator[KeyPath]:
        if key == "pen" and self.pen and isinstance(self.drawn, Toned):
            if self.drawn.process and len(self.pen) not in (1, len(self.drawn.process)):
                yield self.kind, "separate"
            if (self.drawn.inks or 0) > len(set(self.pen)):
                yield self.kind, "inks"

    @property
    def kind(self) -> str:
        return next(kind for kind in KINDS if getattr(self, kind) is not None)

    @property
    def drawn(self) -> Kind:
        """The section of its kind, such as a `Curve`."""
        keys: Kind = getattr(self, self.kind)
        return keys


#: Each kind of layer, by its key.
KINDS: dict[str, type[Kind]] = {
    name: parameter.section
    for name, parameter in list_parameters(LayerSpec).items()
    if parameter.section and issubclass(parameter.section, Kind)
}


def is_seed(key: str) -> bool:
    return key.lower() == "seed"


def make_patch(kind: str, key: str, value: Any) -> dict[str, Any]:
    """Turn one of a grid's keys and values into tidy keys for a layer of this kind.

    >>> make_patch("curve", "round", 1), make_patch("curve", "place.rotate", 30)
    ({'curve': {'round': 1}}, {'place': {'rotate': 30}})
    """
    steps = _spell_out_key(kind, key)
    if steps[0] in ("name", "hidden", "grid") or (steps[0] == "place" and steps[1:] != ["rotate"]):
        raise InputError(f"a grid cannot vary {key!r}. Choose another key.")
    for step in reversed(steps):
        value = {step: value}
    return tidy_section(LayerSpec, value)


def change_swept_value(kind: str, key: str, value: Any, change: Callable[[str], str]) -> Any:
    """Change the names of any files in one of a grid's values."""
    patch = {} if is_seed(key) else make_patch(kind, key, value)
    changed: Any = change_file_names(LayerSpec, patch, change)
    if changed == patch:
        return value
    for _ in _spell_out_key(kind, key):
        (changed,) = changed.values()
    return changed


def apply_patch(
    section: type[Section], data: dict[str, Any], patch: dict[str, Any]
) -> dict[str, Any]:
    """Lay tidy keys over a section's own. Each takes the place of its rivals too."""
    beaten = {key for group in section.rivals if patch.keys() & set(group) for key in group}
    merged = {key: x for key, x in data.items() if key in patch or key not in beaten}
    for key, value in patch.items():
        parameter = list_parameters(section)[key]
        if parameter.section and not parameter.container and key in merged:
            value = apply_patch(parameter.section, merged[key], value)
        merged[key] = value
    return merged


def _spell_out_key(kind: str, key: str) -> list[str]:
    """Give the path in a layer of a grid's key, which may leave out the layer's kind."""
    steps = [re.sub(r"[-\s]+", "_", step.strip().lower()) for step in key.split(".")]
    is_own = steps[0] == kind or (steps[0] in LayerSpec.model_fields and steps[0] not in KINDS)
    return steps if is_own else [kind, *steps]


def list_layer_names(layers: list[dict[str, Any]]) -> list[str]:
    """List the layers' names. One without a name is called by its kind, as curve or curve-2."""
    taken = {str(layer["name"]) for layer in layers if "name" in layer}
    names = []
    for layer in layers:
        kind = next((kind for kind in KINDS if kind in layer), "layer")
        name, count = kind, 1
        while "name" not in layer and name in taken:
            count += 1
            name = f"{kind}-{count}"
        names.append(str(layer.get("name", name)))
        taken.add(names[-1])
    return names

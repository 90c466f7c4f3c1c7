"""The schema of a layer. A field of `LayerSpec` whose section is a `Kind` registers that kind."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from plotkit.errors import KeyPath
from plotkit.limits import MAX_VERTICES
from plotkit.recipe.schema import values
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.curve import Curve
from plotkit.recipe.schema.engrave import Engrave
from plotkit.recipe.schema.lines import Lines
from plotkit.recipe.schema.region import Region
from plotkit.recipe.schema.section import Exclusions, Kind, Section, conflict, parameters
from plotkit.recipe.schema.stipple import Stipple
from plotkit.recipe.schema.svg import Svg
from plotkit.recipe.schema.text import Text
from plotkit.recipe.schema.toned import Toned
from plotkit.recipe.schema.values import BOOLEAN, NAME, VPYPE


class Place(Section):
    """The box that a layer's frame is fitted and centred in.

    Positions and percentages refer to the area inside the margins.
    """

    x: Annotated[float | str, values.extent(-50_000)] = 0.0
    """The box's left side."""
    y: Annotated[float | str, values.extent(-50_000)] = 0.0
    """The box's top."""
    width: Annotated[float | str | None, values.extent(0.01)] = None
    """The box's width. Unless given, it reaches the right margin."""
    height: Annotated[float | str | None, values.extent(0.01)] = None
    """The box's height. Unless given, it reaches the bottom margin."""
    rotate: Annotated[float, values.number(-3600, 3600, usual=(-180, 180))] = 0.0
    """Degrees clockwise about the box's centre. The frame is fitted first and keeps its size."""


class Clip(Region):
    """A region that a layer is cut to. A file's page or a picture's frame is fitted in the box."""

    place: Place | None = None
    """The region's box; the layer's own unless given."""
    keep: Annotated[str, values.choice(["inside", "outside"])] = "inside"
    """Which side of the outline to keep."""

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        if self.points is not None and self.place is not None:
            raise conflict("points say where they lie themselves. Remove this.", "place")
        if self.colors:
            raise conflict("a clip has no colours. Give them to a `fill`.", "colors")
        return self


class LayerSpec(Section):
    """One thing on the sheet. It has exactly one of the keys that name a kind of layer."""

    rivals = (("unbroken", "vpype"),)

    name: Annotated[str, NAME] = ""
    """Labels the layer, names it in dotted keys and seeds it. Unless given, it is the kind."""
    pen: Annotated[tuple[str, ...], NAME.listed(MAX_VERTICES)] = ()
    """A pen's name; the first pen unless given, or all for `separate: pens`. A list
    cycles over a stack, or over a game's vertices."""
    curve: Curve | None = None
    """A Sierpiński curve."""
    chaos: Chaos | None = None
    """A chaos game, in dots or engraved."""
    stipple: Stipple | None = None
    """A picture or a tone in dots."""
    engrave: Engrave | None = None
    """A picture, a tone or a region in engraved strokes."""
    text: Text | None = None
    """Lettering."""
    svg: Svg | None = None
    """An existing drawing."""
    lines: Lines | None = None
    """Your own geometry, mostly from Python."""
    place: Place = Field(default_factory=Place)
    """Where on the sheet; the whole area inside the margins unless given."""
    vpype: Annotated[str | None, VPYPE] = None
    """vpype commands to run on the placed layer, such as `squiggles multipass`. vpype reads a bare
    length as pixels."""
    clip: Clip | None = None
    """Keep only what is inside, or outside, a region."""
    knockout: Annotated[float | None, values.length(0, 200, usual=(0, 10))] = None
    """Clear the layers before this one, leaving this much bare paper round its ink."""
    unbroken: Annotated[bool, BOOLEAN] = False
    """For a curve: where `clip` or a later `knockout` cuts it, turn back along the gap and stay
    closed."""
    hidden: Annotated[bool, BOOLEAN] = False
    """Leave the layer out."""
    flip: Annotated[bool, BOOLEAN] = True
    """Let routing draw a stroke backwards. Turn it off for brushes and broad nibs."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [kind for kind in KINDS if getattr(self, kind) is not None]
        if not given:
            raise conflict(f"this layer draws nothing. Add one of: {', '.join(KINDS)}.")
        if len(given) > 1:
            raise conflict(f"a layer has both {' and '.join(given)}. Make two layers.", given[1])
        return self

    def exclusions(self) -> Exclusions:
        if self.curve is None:
            yield from self.needless(["unbroken"], "needs a curve")
        if self.unbroken and self.vpype:
            yield ("vpype",), "vpype commands leave no true curve to keep closed. Remove one."

    def outdated_by(self, key: str) -> Iterator[KeyPath]:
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
        """What it draws: the keys of its kind."""
        keys: Kind = getattr(self, self.kind)
        return keys


KINDS: dict[str, type[Kind]] = {
    name: parameter.section
    for name, parameter in parameters(LayerSpec).items()
    if parameter.section and issubclass(parameter.section, Kind)
}


def layer_names(layers: list[dict[str, Any]]) -> list[str]:
    """Each layer's name. One without a name is called by its kind: curve, curve-2 and so on."""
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

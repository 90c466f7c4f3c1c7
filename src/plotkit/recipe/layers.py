"""The schema of a layer and of each kind of layer."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from plotkit.recipe import values
from plotkit.recipe.section import Section, conflict
from plotkit.recipe.values import BOOLEAN, NAME, PATH, TEXT, VPYPE

DEFAULT_ITERATION = 7
MAX_ITERATIONS = 22
MAX_DOTS = 10_000_000
MAX_VERTICES = 256

KINDS = ("curve", "chaos", "text", "svg")
POLYGONS = {"triangle": 3, "hexagon": 6}
CHAOS_SHAPES = (*POLYGONS, "carpet")
# vpype's Hershey fonts, repeated so that checking a recipe need not wait for vpype.
FONTS = (
    *("futural", "futuram", "scripts", "scriptc", "cursive", "rowmans", "rowmand", "rowmant"),
    *("timesr", "timesrb", "timesi", "timesib", "timesg", "gothiceng", "gothicger", "gothicita"),
    *("gothgbt", "gothgrt", "gothitt", "greek", "greekc", "greeks", "cyrillic", "cyrilc_1"),
    *("japanese", "astrology", "markers", "mathlow", "mathupp", "meteorology", "music"),
    "symbolic",
)
_ITERATION = values.integer(0, MAX_ITERATIONS, usual=(0, 16))


class Curve(Section):
    """The Sierpiński curve, as one closed stroke."""

    shorthand = "iterations"

    iterations: Annotated[tuple[int, ...] | None, _ITERATION.listed(MAX_ITERATIONS + 1)] = None
    """Even ones are round bulbs, odd ones the classic curve; 7 unless given. A list or range
    such as 1..8 is a stack, a layer each."""
    round: Annotated[float, values.number(0, 1)] = 0.0
    """How far to round the corners, from 0 (sharp) to 1 (no straight part left)."""
    triangles: Annotated[bool, BOOLEAN] = False
    """Also draw the subdivision's triangles, as one more layer with the next pen."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.iterations == ():
            raise conflict("the list is empty. Give at least one iteration.", "iterations")
        if self.iterations and len(set(self.iterations)) < len(self.iterations):
            raise conflict("an iteration is listed twice. Remove one.", "iterations")
        return self


class Mark(Section):
    """What the pen draws at each dot."""

    shorthand = "shape"

    shape: Annotated[str, values.choice(["tap", "circle", "square"])] = "tap"
    """The mark at each dot. A tap is one touch of the pen."""
    size: Annotated[float, values.length(0.01, 100, usual=(0.3, 6))] = 1.0
    """How wide the ink of a circle or square is."""
    fill: Annotated[bool, BOOLEAN] = False
    """Fill the circle or square, at the pen's width."""


class Chaos(Section):
    """A stipple from the chaos game."""

    shorthand = "shape"

    shape: Annotated[str | int | None, values.choice(CHAOS_SHAPES)] = None
    """The game to play; triangle unless given."""
    points: Annotated[int, values.integer(1, MAX_DOTS, usual=(100, 200_000))] = 20_000
    """How many dots to draw."""
    ratio: Annotated[float | None, values.number(0.001, 1.999, usual=(0.3, 0.9))] = None
    """The part of the way to the vertex that each jump covers, such as 2/3. Unless given, a
    polygon's copies just touch, and your own vertices get 1/2."""
    vertices: Annotated[
        tuple[tuple[float, ...], ...] | None, values.row((2,), "[x, y]").listed(MAX_VERTICES)
    ] = None
    """Your own vertices in place of a shape, each [x, y] with y down, at any scale."""
    start: Annotated[str, values.choice(["vertex", "inside", "edge"])] = "vertex"
    """Where the game starts: at a random vertex, point inside or point on the edge."""
    skip: Annotated[int, values.integer(0, 1_000_000, usual=(0, 1000))] = 1000
    """Jumps left unplotted while the point settles on the fractal. With 0, strays can show."""
    mark: Mark = Field(default_factory=Mark)
    """What the pen draws at each dot."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [key for key in ("shape", "vertices") if getattr(self, key) is not None]
        if len(given) > 1:
            raise conflict(f"{given[0]} and {given[1]} each set the game. Keep one.", given[1])
        if self.vertices is not None and len(set(self.vertices)) < 2:
            raise conflict("a game needs two different vertices. Add some.", "vertices")
        return self


class Text(Section):
    """Lettering in a single-stroke Hershey font."""

    shorthand = "lines"

    lines: Annotated[tuple[str, ...], TEXT.listed(1000)]
    """The words: one text, which may hold line breaks, or a list of lines."""
    font: Annotated[str, values.choice(FONTS)] = "futural"
    """The Hershey font."""
    size: Annotated[float | None, values.length(0.1, 2000, usual=(2, 40))] = None
    """The height of a capital letter. Unless given, the text fills its box."""
    align: Annotated[str, values.choice(["left", "center", "right"])] = "center"
    """How the lines stand in the box."""
    line_spacing: Annotated[float, values.number(0.1, 20, usual=(1, 4))] = 1.8
    """From one line to the next, in capital heights."""


class Svg(Section):
    """An existing drawing, in this recipe's pens. A list of pens cycles over its layers."""

    shorthand = "file"

    file: Annotated[str, PATH]
    """The SVG file."""
    fit: Annotated[str, values.choice(["page", "ink"])] = "page"
    """What is fitted in the box: the file's page, which keeps files in register, or its ink."""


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


class Clip(Section):
    """A region that a layer is cut to: a shape, a polygon's points, or an SVG file."""

    shorthand = "shape"

    shape: Annotated[str | None, values.choice(["circle", "rectangle"])] = None
    """The largest circle in the box, or the box itself."""
    points: Annotated[
        tuple[tuple[float | str, ...], ...] | None,
        values.row((2,), "[x, y]", values.extent(-50_000)).listed(10_000),
    ] = None
    """A polygon's corners, each [x, y] in the area inside the margins."""
    file: Annotated[str | None, PATH] = None
    """An SVG whose closed shapes, holes included, are the region. Its page is fitted in the box."""
    place: Place | None = None
    """The box for a shape or a file; the layer's own unless given."""
    keep: Annotated[str, values.choice(["inside", "outside"])] = "inside"
    """Which side of the outline to keep."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(given is not None for given in (self.shape, self.points, self.file)) != 1:
            raise conflict("a clip takes exactly one of shape, points and file. Give one.")
        if self.points is not None and self.place is not None:
            raise conflict("points say where they lie themselves. Remove this.", "place")
        return self


class Layer(Section):
    """One thing on the sheet. It has exactly one of the keys that name a kind of layer."""

    name: Annotated[str, NAME] = ""
    """Labels the layer, names it in dotted keys and seeds it. Unless given, it is the kind."""
    pen: Annotated[tuple[str, ...], NAME.listed(MAX_VERTICES)] = ()
    """A pen's name; the first pen unless given. A list cycles over a stack."""
    curve: Curve | None = None
    """A Sierpiński curve."""
    chaos: Chaos | None = None
    """A chaos-game stipple."""
    text: Text | None = None
    """Lettering."""
    svg: Svg | None = None
    """An existing drawing."""
    place: Place = Field(default_factory=Place)
    """Where on the sheet; the whole area inside the margins unless given."""
    vpype: Annotated[str | None, VPYPE] = None
    """vpype commands to run on the placed layer, such as `squiggles multipass`. vpype reads a bare
    length as pixels."""
    clip: Clip | None = None
    """Keep only what is inside, or outside, a region."""
    knockout: Annotated[float | None, values.length(0, 200, usual=(0, 10))] = None
    """Clear the layers before this one, leaving this much bare paper round its ink."""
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

    @property
    def kind(self) -> str:
        return next(kind for kind in KINDS if getattr(self, kind) is not None)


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

"""The schema of a chaos layer."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from plotkit.limits import MAX_VERTICES
from plotkit.recipe.schema import values
from plotkit.recipe.schema.section import Kind, Section, conflict
from plotkit.recipe.schema.shapes import CHAOS_SHAPES, SIDES, SYSTEM_NAMES
from plotkit.recipe.schema.values import BOOLEAN, PATH

MAX_DOTS = 10_000_000
_OFFSETS = values.integer(-MAX_VERTICES, MAX_VERTICES).listed(MAX_VERTICES)
_Rows = tuple[tuple[float, ...], ...]


class Mark(Section):
    """What the pen draws at each dot."""

    shorthand = "shape"

    shape: Annotated[str, values.choice(["tap", "circle", "square"])] = "tap"
    """The mark at each dot. A tap is one touch of the pen."""
    size: Annotated[float, values.length(0.01, 100, usual=(0.3, 6))] = 1.0
    """How wide the ink of a circle or square is."""
    fill: Annotated[bool, BOOLEAN] = False
    """Fill the circle or square, at the pen's width."""


class Chaos(Kind):
    """A stipple from the chaos game. A list of pens colours the dots by vertex."""

    shorthand = "shape"
    starter = (("points", 5000),)

    shape: Annotated[str | int | None, values.either(CHAOS_SHAPES, SIDES, "shape")] = None
    """The game to play: a name or a number of sides; triangle unless given."""
    points: Annotated[int, values.integer(1, MAX_DOTS, usual=(100, 200_000))] = 20_000
    """How many dots to draw."""
    ratio: Annotated[float | None, values.number(0.001, 1.999, usual=(0.3, 0.9))] = None
    """The part of the way to the vertex that each jump covers, such as 2/3. Unless given, a
    polygon's copies just touch, and your own vertices get 1/2."""
    spacing: Annotated[float | None, values.length(0.01, 1000, usual=(0.2, 5))] = None
    """The least distance between dots, for an even, open stipple."""
    midpoints: Annotated[bool, BOOLEAN] = False
    """Also jump towards the middle of each side."""
    center: Annotated[bool, BOOLEAN] = False
    """Also jump towards the centre."""
    weights: Annotated[tuple[float, ...] | None, values.number(0, 1e6).listed(MAX_VERTICES)] = None
    """How often each vertex is picked: clockwise from the top, with the centre last."""
    rotation: Annotated[
        tuple[float, ...], values.number(-360, 360, usual=(-90, 90)).listed(MAX_VERTICES)
    ] = (0.0,)
    """Degrees to turn clockwise about the vertex after each jump; one for all, or one each."""
    forbid: Annotated[tuple[int, ...], _OFFSETS] = ()
    """Vertices that may not come next, as steps clockwise from the last: 0 is the same again."""
    forbid_after_repeat: Annotated[tuple[int, ...], _OFFSETS] = ()
    """Like forbid, but only after the same vertex came twice running."""
    lookback: Annotated[int, values.integer(0, 20, usual=(0, 5))] = 0
    """With several pens: colour smaller copies, by the vertex this many jumps before the last."""
    vertices: Annotated[_Rows | None, values.row((2,), "[x, y]").listed(MAX_VERTICES)] = None
    """Your own vertices in place of a shape, each [x, y] with y down, at any scale."""
    maps: Annotated[
        _Rows | None, values.row((6, 7), "[a, b, c, d, e, f, p]").listed(MAX_VERTICES)
    ] = None
    """Affine maps in place of a shape, each [a, b, c, d, e, f, p] for x' = ax + by + e and
    y' = cx + dy + f, with y up. Without the weights p, they go by area."""
    ifs: Annotated[str | None, PATH] = None
    """A Fractint .ifs file in place of a shape, as FILE or FILE:NAME."""
    start: Annotated[str, values.choice(["vertex", "inside", "edge"])] = "vertex"
    """Where the game starts: at a random vertex, point inside or point on the edge."""
    skip: Annotated[int, values.integer(0, 1_000_000, usual=(0, 1000))] = 1000
    """Jumps left unplotted while the point settles on the fractal. With 0, strays can show."""
    mark: Mark = Field(default_factory=Mark)
    """What the pen draws at each dot."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [k for k in ("shape", "vertices", "maps", "ifs") if getattr(self, k) is not None]
        if len(given) > 1:
            raise conflict(f"{given[0]} and {given[1]} each set the game. Keep one.", given[1])
        if self.vertices is not None and len(set(self.vertices)) < 2:
            raise conflict("a game needs two different vertices. Add some.", "vertices")
        if self.maps is not None and len({len(row) for row in self.maps}) != 1:
            raise conflict("give some maps, either all with a weight or all without.", "maps")
        if self.weights is not None and not any(self.weights):
            raise conflict("no vertex can be picked. Make a weight more than zero.", "weights")
        if self.maps or self.ifs or self.shape in SYSTEM_NAMES:
            self.refuse_any(
                ["ratio", "rotation", "midpoints", "center"], "needs vertices, not maps"
            )
        elif self.vertices:
            self.refuse_any(["midpoints", "center"], "needs a polygon's shape")
        return self

"""The keys of a chaos game."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from plotkit.errors import Fix, Key, KeyPath, say
from plotkit.limits import MAX_SPREAD_DOTS, MAX_VERTICES
from plotkit.recipe.schema import values
from plotkit.recipe.schema.flame import MAX_SYMMETRY, MAX_TRANSFORMS, FlameTransform
from plotkit.recipe.schema.region import CHAOS_SHAPES, SIDES, SYSTEM_NAMES
from plotkit.recipe.schema.section import Exclusions, Kind, Section, conflict
from plotkit.recipe.schema.values import BOOLEAN, PATH

# WAS recipe.schema.engraving:
# The keys that engraved pictures and engraved games share.


class Engraving(Kind):
    density: Annotated[float, values.number(0.1, 3, usual=(0.3, 2)).or_auto()] = 1.0
    """How close together engraved strokes lie. Below 1 is paler, and quicker to plot."""
    smooth: Annotated[float, values.number(0, 1).or_auto()] = 0.5
    """How calm engraved strokes are, from 0 (they follow every hair) to 1 (only broad shapes)."""
    angle: Annotated[float, values.number(-360, 360, usual=(-90, 90))] = -35.0
    """The way engraved strokes run in plain areas, such as a bare wall, in degrees clockwise from
    level."""


# WAS recipe.schema.joining:
# The keys that joined stipples and joined games share.

MOST_DISTANCE = 200
_DISTANCE = values.length(0.01, MOST_DISTANCE, usual=(0.5, 5))


class Joining(Kind):
    join: Annotated[bool, BOOLEAN] = False
    """Use enough dots for true black, and keep the pen down between near ones, so that dark areas
    plot quickly. A number of dots is then only an upper limit."""
    join_distance: Annotated[float | None, _DISTANCE.or_auto()] = None
    """Dots begin to join where they are closer than this; 3.5 pen widths unless given. Farther is
    quicker to plot, and just as dark."""

    def joining_exclusions(self, has_mark: bool) -> Exclusions:
        if not self.join:
            yield from self.needless(
                ["join_distance"], say("needs {}", Key("join", True, "--join, or `join: true`"))
            )
        elif has_mark:
            yield (
                ("mark",),
                say(
                    "only plain dots can be joined, not circles or squares. Remove the "
                    "{mark}, or turn off {join}."
                ),
            )


# WAS recipe.schema.chaos:
# The schema of a chaos layer.

MAX_DOTS = 10_000_000
#: For games of maps, and for icons and flames.
USUAL_POINTS = (20_000, 40_000)
_OFFSETS = values.integer(-MAX_VERTICES, MAX_VERTICES).listed(MAX_VERTICES)
_MOST_ICON_SYMMETRY = 24
_ICON_OR_FLAME_KEYS = ("coefficients", "flame", "transforms")
_FOR_MAPS = [
    *("ratio", "midpoints", "center", "weights", "rotation", "forbid", "forbid_after_repeat"),
    *("lookback", "start", "skip"),
]
_Rows = tuple[tuple[float, ...], ...]


class Mark(Section):
    """What the pen draws at each dot."""

    shorthand = "shape"

    shape: Annotated[str, values.choice(["tap", "circle", "square"])] = "tap"
    """What to draw for each dot. A tap is one touch of the pen."""
    size: Annotated[float, values.length(0.01, 100, usual=(0.3, 6))] = 1.0
    """How wide each circle or square is, to the outside of its ink."""
    fill: Annotated[bool, BOOLEAN] = False
    """Fill each circle or square with ink."""
    smallest: Annotated[float | None, values.length(0.01, 100, usual=(0.1, 3))] = None
    """Vary the circles or squares: this wide in the lightest parts, growing to their full size in
    the darkest."""

    def exclusions(self) -> Exclusions:
        if self.smallest and self.smallest > self.size:
            yield ("smallest",), say("the smallest dot is larger than the mark's {size}. Lower it.")


class _Game(Kind):
    shape: Annotated[str | int | None, values.either(CHAOS_SHAPES, SIDES, "shape")] = None
    """The game to play: a name or a number of sides; triangle unless given. For an icon or a flame,
    each seed invents a new design, unless you give `coefficients` or `transforms`."""
    points: Annotated[int, values.integer(1, MAX_DOTS, usual=(100, 200_000))] = USUAL_POINTS[0]
    """How many dots to draw, or with `spacing` the most; 40,000 for an icon or a flame unless
    given."""
    ratio: Annotated[float | None, values.number(0.001, 1.999, usual=(0.3, 0.9))] = None
    """How much of the way to the chosen corner (vertex) each jump goes, such as 2/3. Unless given,
    a polygon's small copies just touch, and your own vertices get 1/2."""
    spacing: Annotated[float | None, values.length(0.01, 1000, usual=(0.2, 5))] = None
    """The least distance between dots, for an even, open stipple."""
    midpoints: Annotated[bool, BOOLEAN] = False
    """Also jump towards the middle of each side."""
    center: Annotated[bool, BOOLEAN] = False
    """Also jump towards the centre."""
    weights: Annotated[tuple[float, ...] | None, values.number(0, 1e6).listed(MAX_VERTICES)] = None
    """How often each vertex is picked: a number for each, clockwise from the top, with the centre
    last."""
    rotation: Annotated[
        tuple[float, ...], values.number(-360, 360, usual=(-90, 90)).listed(MAX_VERTICES)
    ] = (0.0,)
    """Degrees to turn clockwise about the vertex after each jump; one for all, or one each."""
    forbid: Annotated[tuple[int, ...], _OFFSETS] = ()
    """Vertices that may not be picked next, counted clockwise from the last one: 0 is the same
    again, and 1 its neighbour."""
    forbid_after_repeat: Annotated[tuple[int, ...], _OFFSETS] = ()
    """Vertices that may not be picked next after the same one came twice running, counted clockwise
    from it."""
    lookback: Annotated[int, values.integer(0, 20, usual=(0, 5))] = 0
    """With several pens: 0 gives each main part of the fractal one colour, and each step up colours
    the smaller copies within those."""
    vertices: Annotated[_Rows | None, values.row((2,), "[x, y]").listed(MAX_VERTICES)] = None
    """Your own vertices in place of a shape, each [x, y] with y down, at any scale."""
    maps: Annotated[
        _Rows | None, values.row((6, 7), "[a, b, c, d, e, f, p]").listed(MAX_VERTICES)
    ] = None
    """A fractal of your own, as rules that each shrink, turn and move the point (affine maps). Each
    is [a, b, c, d, e, f, p], for x' = ax + by + e and y' = cx + dy + f, with y up. p is how often
    it is picked; without it, larger maps are picked more."""
    ifs: Annotated[str | None, PATH] = None
    """Play a fractal from a Fractint .ifs file. If it holds several, add a name, as in
    ferns.ifs:NAME."""
    symmetry: Annotated[int | None, values.integer(-MAX_SYMMETRY, MAX_SYMMETRY, usual=(3, 12))] = (
        None
    )
    """How many times an icon or a flame repeats round its centre. For a flame, a negative number
    adds a mirror."""
    coefficients: Annotated[tuple[float, ...] | None, values.row((5, 6), "[λ, α, β, γ, ω]")] = None
    """The five numbers that make one particular icon: [λ, α, β, γ, ω] in z' = (λ + α|z|² + β Re zⁿ
    + iω) z + γ z̄ⁿ⁻¹. A sixth may give its symmetry, n."""
    flame: Annotated[str | None, PATH] = None
    """Draw a flame from a .flame file of flam3, Apophysis or JWildfire. If it holds several, add a
    name, as in pack.flame:NAME."""
    approximate: Annotated[bool, BOOLEAN] = False
    """Draw a flame from a file even if plotkit must leave some of it out, such as a 3D camera."""
    transforms: tuple[FlameTransform, ...] = ()
    """A flame of your own, as rules that each move and bend the point."""
    final: FlameTransform | None = None
    """One more transform, which bends the whole of that flame."""
    shade: Annotated[bool | None, BOOLEAN] = None
    """Spread the dots evenly, closer where the game lands most often, for smooth shading in place
    of a random scatter. Unless given, it is on for an icon or a flame with no spacing."""
    compression: Annotated[float | None, values.number(0, 1)] = None
    """How much shading brings out the faint parts, from 0 (not at all) to 1 (all parts equally
    dark). Unless given, 0.15 for an icon, 0.35 for a flame and 0.5 for the rest."""
    start: Annotated[str, values.choice(["vertex", "inside", "edge"])] = "vertex"
    """Where the game starts: at a random vertex, point inside or point on the edge."""
    skip: Annotated[int, values.integer(0, 1_000_000, usual=(0, 1000))] = 1000
    """How many jumps to leave undrawn at the start, while the point finds the fractal. With 0, a
    few stray dots can show."""
    mark: Mark = Field(default_factory=Mark)
    """What the pen draws at each dot."""
    engrave: Annotated[bool, BOOLEAN] = False
    """Draw it in engraved strokes along its folds, which plot far quicker than dots."""


class Chaos(Engraving, Joining, _Game):
    """The chaos game, in dots or engraved. A list of pens colours it by vertex; a flame's by its
    transforms' colours, and an icon's by where each jumped from."""

    shorthand = "shape"
    starter = (("shape", "hexagon"), ("points", 8000))
    rivals = (("shape", "vertices", "maps", "ifs", *_ICON_OR_FLAME_KEYS), ("spacing", "shade"))

    @property
    def family(self) -> str:
        if self.coefficients:
            return "icon"
        if self.flame or self.transforms:
            return "flame"
        return str(self.shape) if self.shape in ("icon", "flame") else "maps"

    @property
    def has_vertices(self) -> bool:
        return self.family == "maps" and not (self.maps or self.ifs or self.shape in SYSTEM_NAMES)

    @property
    def is_invented(self) -> bool:
        return self.family != "maps" and not (self.coefficients or self.flame or self.transforms)

    @property
    def is_shaded(self) -> bool:
        if self.shade is None:
            return self.join or (self.family != "maps" and not self.spacing)
        return self.shade

    @model_validator(mode="before")
    @classmethod
    def _more_dots_for_veils(cls, keys: dict[str, Any]) -> dict[str, Any]:
        needs_more = str(keys.get("shape")).strip().lower() in ("icon", "flame")
        needs_more |= any(keys.get(key) is not None for key in ("coefficients", "flame"))
        needs_more |= bool(keys.get("transforms"))
        return {"points": USUAL_POINTS[1]} | keys if needs_more else keys

    def exclusions(self) -> Exclusions:
        if self.family == "maps":
            yield from self.needless(["symmetry"], "needs an icon or a flame")
        else:
            yield from self.needless(_FOR_MAPS, f"does not apply to {self.family}s")
        if not self.transforms:
            yield from self.needless(["final"], say("needs {transforms}"))
        if not self.flame:
            yield from self.needless(["approximate"], say("needs a {flame} file"))
        if self.symmetry == 0:
            yield ("symmetry",), "this cannot be zero. For no symmetry, give 1."
        if self.family == "icon":
            yield from self._icon_exclusions()
        yield from self._shading_exclusions()
        if self.maps or self.ifs or self.shape in SYSTEM_NAMES:
            keys = ["ratio", "rotation", "midpoints", "center"]
            yield from self.needless(
                keys,
                "is only for a game with vertices, such as a polygon, and this one is made of maps",
            )
        elif self.vertices:
            yield from self.needless(
                ["midpoints", "center"],
                say("is only for a named shape, not for your own {vertices}"),
            )

    def _icon_exclusions(self) -> Exclusions:
        given = {*(self.coefficients or ())[5:], self.symmetry} - {None}
        if len(given) > 1:
            yield (
                ("symmetry",),
                say("the sixth of the {coefficients} is a symmetry too, and differs. Remove one."),
            )
        if self.coefficients and not given:
            yield ("coefficients",), say("these need a {symmetry}. Add one, such as 5.")
        if not given <= set(range(2 if self.coefficients else 3, _MOST_ICON_SYMMETRY + 1)):
            yield ("symmetry",), f"an icon's symmetry is from 3 to {_MOST_ICON_SYMMETRY}."

    def _shading_exclusions(self) -> Exclusions:
        has_mark = bool(self.mark.model_dump(exclude_defaults=True))
        yield from self.joining_exclusions(has_mark)
        if self.engrave:
            yield from self.needless(
                ["spacing", "shade", "join"], "is for dots, and this game is engraved"
            )
            if has_mark:
                yield ("mark",), "this is for dots, and this game is engraved. Remove it."
            return
        yield from self.needless(
            list(Engraving.model_fields),
            say("needs {}", Key("engrave", True, "--engrave, or `engrave: true`")),
        )
        if not self.is_shaded:
            yield from self.needless(["join"], say("needs a shaded game, and {shade} is off"))
            if self.mark.smallest:
                yield (
                    ("mark", "smallest"),
                    say(
                        "dots vary in size only in a shaded game. {}.",
                        Fix("shade", True, "--shade", "Add"),
                    ),
                )
        elif self.spacing:
            yield (
                ("spacing",),
                say("{shade} spreads the dots itself, so {spacing} cannot. Remove one."),
            )
        elif self.points > MAX_SPREAD_DOTS:
            yield (
                ("points",),
                say(
                    "the limit for a shaded game is {} dots. Use fewer, or turn off {shade}.",
                    f"{MAX_SPREAD_DOTS:,}",
                ),
            )

    def outdated_by(self, key: str) -> Iterator[KeyPath]:
        """Lists that go by the vertices, a count of dots, and a scatter that cannot be joined."""
        if key == "engrave" and self.engrave and "points" in self.model_fields_set:
            yield ("points",)
        if key == "join" and self.join and self.shade is False:
            yield ("shade",)
        if key in ("shape", "vertices", "maps", "ifs", "midpoints", "center"):
            lists = ("weights", "rotation", "forbid", "forbid_after_repeat")
            yield from ((name,) for name in lists if len(getattr(self, name) or ()) > 1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [key for key in ("vertices", "maps", "ifs") if getattr(self, key) is not None]
        given += [key for key in _ICON_OR_FLAME_KEYS if getattr(self, key)]
        if self.shape is not None and (self.shape != self.family or self.is_invented):
            given.insert(0, "shape")
        if len(given) > 1:
            raise conflict(
                say(
                    "{} and {} each say which game to play. Keep one.", Key(given[0]), Key(given[1])
                ),
                given[1],
            )
        if self.vertices is not None and len(set(self.vertices)) < 2:
            raise conflict("a game needs two different vertices. Add some.", "vertices")
        if self.maps is not None and len({len(row) for row in self.maps}) != 1:
            raise conflict("give some maps, either all with a weight or all without.", "maps")
        if self.weights is not None and not any(self.weights):
            raise conflict("no vertex can be picked. Make a weight more than zero.", "weights")
        if len(self.transforms) > MAX_TRANSFORMS:
            raise conflict(
                f"a flame has at most {MAX_TRANSFORMS} transforms. Use fewer.", "transforms"
            )
        return self

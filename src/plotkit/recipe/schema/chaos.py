"""The keys of a chaos game."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from plotkit.errors import Fix, Key, KeyPath, say
from plotkit.limits import MAX_SPREAD_DOTS, MAX_VERTICES
from plotkit.recipe.schema import dots_and_strokes, values
from plotkit.recipe.schema.flame import MAX_SYMMETRY, MAX_TRANSFORMS, FlameTransform
from plotkit.recipe.schema.region import CHAOS_SHAPES, SIDES, SYSTEM_NAMES
from plotkit.recipe.schema.section import Exclusions, Kind, make_conflict
from plotkit.recipe.schema.values import BOOLEAN, PATH

MAX_DOTS = 10_000_000
#: The default number of dots for a game of maps, and for an icon or a flame.
USUAL_POINTS = (20_000, 40_000)
_OFFSETS = values.integer(-MAX_VERTICES, MAX_VERTICES).listed(MAX_VERTICES)
_MOST_ICON_SYMMETRY = 24
_ICON_OR_FLAME_KEYS = ("coefficients", "flame", "transforms")
#: The keys that do not apply to icons and flames.
_FOR_MAPS = [
    *("ratio", "midpoints", "center", "weights", "rotation", "forbid", "forbid_after_repeat"),
    *("lookback", "start", "skip"),
]
_Rows = tuple[tuple[float, ...], ...]


class _Game(Kind):
    """A game's own keys. They are in a base class so that they come before the shared ones."""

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
    mark: dots_and_strokes.Mark = Field(default_factory=dots_and_strokes.Mark)
    """What the pen draws at each dot."""
    engrave: Annotated[bool, BOOLEAN] = False
    """Draw it in engraved strokes along its folds, which plot far quicker than dots."""


class Chaos(dots_and_strokes.Engraving, dots_and_strokes.Joining, _Game):
    """The chaos game, in dots or engraved. A list of pens colours it by vertex; a flame's by its
    transforms' colours, and an icon's by where each jumped from."""

    shorthand = "shape"
    starter = (("shape", "hexagon"), ("points", 8000))
    rivals = (("shape", "vertices", "maps", "ifs", *_ICON_OR_FLAME_KEYS), ("spacing", "shade"))

    @property
    def family(self) -> str:
        """One of icon, flame and maps. A game with vertices counts as maps."""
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
        """Whether the seed has to invent the icon or the flame."""
        return self.family != "maps" and not (self.coefficients or self.flame or self.transforms)

    @property
    def is_shaded(self) -> bool:
        if self.shade is None:
            return self.join or (self.family != "maps" and not self.spacing)
        return self.shade

    @model_validator(mode="before")
    @classmethod
    def _raise_default_points(cls, keys: dict[str, Any]) -> dict[str, Any]:
        needs_more = str(keys.get("shape")).strip().lower() in ("icon", "flame")
        needs_more |= any(keys.get(key) is not None for key in ("coefficients", "flame"))
        needs_more |= bool(keys.get("transforms"))
        return {"points": USUAL_POINTS[1]} | keys if needs_more else keys

    def find_exclusions(self) -> Exclusions:
        if self.family == "maps":
            yield from self.exclude_keys(["symmetry"], "needs an icon or a flame")
        else:
            yield from self.exclude_keys(_FOR_MAPS, f"does not apply to {self.family}s")
        if not self.transforms:
            yield from self.exclude_keys(["final"], say("needs {transforms}"))
        if not self.flame:
            yield from self.exclude_keys(["approximate"], say("needs a {flame} file"))
        if self.symmetry == 0:
            yield ("symmetry",), "this cannot be zero. For no symmetry, give 1."
        if self.family == "icon":
            yield from self._find_icon_exclusions()
        yield from self._find_shading_exclusions()
        if self.maps or self.ifs or self.shape in SYSTEM_NAMES:
            yield from self.exclude_keys(
                ["ratio", "rotation", "midpoints", "center"],
                "is only for a game with vertices, such as a polygon, and this one is made of maps",
            )
        elif self.vertices:
            yield from self.exclude_keys(
                ["midpoints", "center"],
                say("is only for a named shape, not for your own {vertices}"),
            )

    def _find_icon_exclusions(self) -> Exclusions:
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

    def _find_shading_exclusions(self) -> Exclusions:
        yield from self.find_joining_exclusions(self.mark)
        if self.engrave:
            yield from self.exclude_keys(
                ["spacing", "shade", "join"], "is for dots, and this game is engraved"
            )
            if self.mark.has_settings:
                yield ("mark",), "this is for dots, and this game is engraved. Remove it."
            return
        yield from self.exclude_keys(
            list(dots_and_strokes.Engraving.model_fields),
            say("needs {}", Key("engrave", True, "--engrave, or `engrave: true`")),
        )
        if not self.is_shaded:
            yield from self.exclude_keys(["join"], say("needs a shaded game, and {shade} is off"))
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

    def find_outdated_keys(self, key: str) -> Iterator[KeyPath]:
        """Engraving outdates `points`, joining `shade: false`, and new vertices their lists."""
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
            raise make_conflict(
                say(
                    "{} and {} each say which game to play. Keep one.", Key(given[0]), Key(given[1])
                ),
                given[1],
            )
        if self.vertices is not None and len(set(self.vertices)) < 2:
            raise make_conflict("a game needs two different vertices. Add some.", "vertices")
        if self.maps is not None and len({len(row) for row in self.maps}) != 1:
            raise make_conflict("give some maps, either all with a weight or all without.", "maps")
        if self.weights is not None and not any(self.weights):
            raise make_conflict("no vertex can be picked. Make a weight more than zero.", "weights")
        if len(self.transforms) > MAX_TRANSFORMS:
            raise make_conflict(
                f"a flame has at most {MAX_TRANSFORMS} transforms. Use fewer.", "transforms"
            )
        return self

"""The keys of the three marks: the curve, dots and engraved strokes.

`Toned` holds those that they share: the area to draw in, and the picture or the tone to follow.

Keys are listed to the user in the order that pydantic collects them, from the last base class to
the class itself. The private base classes put the keys that matter most before those of `Toned`.
"""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from plotkit.errors import KeyPath, say
from plotkit.limits import MAX_SPREAD_DOTS
from plotkit.recipe.schema import parsing, values
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.dots_and_strokes import Engraving, Joining, Mark
from plotkit.recipe.schema.portrait import SURVEY, TOUCHES
from plotkit.recipe.schema.region import CHAOS_SHAPES, CURVE_SHAPES, SIDES, Region
from plotkit.recipe.schema.section import Exclusions, Kind, Section, make_conflict
from plotkit.recipe.schema.values import AUTO, BOOLEAN, PICTURE

DEFAULT_ITERATION = 7
MAX_ITERATIONS = 22
MAX_INKS = 8
_ITERATION = values.integer(0, MAX_ITERATIONS, usual=(0, 17))


class ToneField(Section):
    """A tone that needs no picture."""

    shorthand = "kind"

    kind: Annotated[str | None, values.choice(["linear", "radial", "noise", *CHAOS_SHAPES])] = None
    """Shading to draw in place of a picture: linear is a gradient, radial is darkest in the middle,
    noise is clouds, and a chaos game's name gives that fractal."""
    angle: Annotated[float, values.number(-360, 360, usual=(0, 360))] = 90.0
    """For linear: the direction in which it darkens, in degrees clockwise from pointing right."""
    scale: Annotated[float, values.number(0.01, 10, usual=(0.05, 1))] = 0.3
    """For noise: the size of the clouds, where 1 is as large as the drawing."""
    chaos: Chaos | None = None
    """A chaos game to use as the shading: it is dark where the game's dots would crowd."""
    outline: Annotated[bool, BOOLEAN] = False
    """For a game: draw only within its own outline, as large as its dots would be."""

    @model_validator(mode="before")
    @classmethod
    def _expand_game_name(cls, keys: dict[str, Any]) -> dict[str, Any]:
        """Write `kind: fern` out as `chaos: {shape: fern}`."""
        kind = keys.get("kind")
        if not isinstance(kind, str) or kind.strip().lower() not in CHAOS_SHAPES:
            return keys
        game = keys.get("chaos", {}) | {"shape": parsing.read_word(kind)}
        return {key: value for key, value in keys.items() if key != "kind"} | {"chaos": game}

    def find_exclusions(self) -> Exclusions:
        if self.kind:
            yield from self.exclude_keys(["outline"], "needs a chaos game")
        if (self.kind is None) == (self.chaos is None):
            yield (
                (),
                say(
                    "a tone needs either a {kind}, such as linear, or a {chaos} game. Give "
                    "one of the two."
                ),
            )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.chaos and (self.chaos.spacing or self.chaos.mark.has_settings):
            raise make_conflict(
                say(
                    "a game used as a {tone} only says where it is dark, and draws no dots. "
                    "Remove its {mark} or {spacing}."
                ),
                "chaos",
            )
        if self.chaos and self.chaos.join:
            raise make_conflict(
                say("a game used as a {tone} has no dots of its own. Move {join} to the stipple."),
                "chaos",
                "join",
            )
        if self.chaos and self.chaos.engrave:
            raise make_conflict(
                say(
                    "a game used as a {tone} is not drawn itself. Remove this, and use the "
                    "tone in an {engrave} layer."
                ),
                "chaos",
                "engrave",
            )
        return self


class Toned(Kind):
    """The base of the marks, which lay more ink where a picture or a tone is darker."""

    rivals = (("shape", "fill"), ("image", "tone"))

    fill: Region | None = None
    """An area to fill in place of a shape, such as a logo's SVG or a picture's silhouette."""
    image: Annotated[str | None, PICTURE] = None
    """A photo or other picture to draw, with more ink where it is darker. From Python, also a
    Pillow image or an array."""
    tone: ToneField | None = None
    """Shading to draw in place of a picture, such as a gradient or clouds."""
    gamma: Annotated[float, values.number(0.1, 10, usual=(0.3, 3)).or_auto()] = 1.0
    """Above 1 lightens the mid-tones; below 1 darkens them. `auto` suits them to the mark."""
    invert: Annotated[bool, BOOLEAN.or_auto()] = AUTO
    """Ink the light parts. `auto` does so for a photo in ink that is lighter than the paper, so
    that it does not come out as a negative, and for a traced drawing whose lines are light."""
    separate: Annotated[str, values.choice([AUTO, "none", "pens", "cmy", "cmyk"]).or_auto()] = AUTO
    """Draw the picture in colour, with a layer for each ink. `pens` mixes it from your own pens, of
    any colours, and `auto` does so if there are several. `cmy` and `cmyk` use a printer's inks: the
    layer's pens in that order, or else pens named cyan, magenta, yellow and black, which are added
    if missing."""
    inks: Annotated[int | None, values.integer(1, MAX_INKS)] = None
    """Use only this many of your pens: those that mix the picture's colours best."""
    crop: Annotated[tuple[float | str, ...] | None, values.CROP] = None
    """The part to keep: `auto` for the heads and shoulders of people and pets, `none` for all, or
    left, top, width and height, in pixels or percentages, such as 25%,5%,50%,50%."""
    background: Annotated[str, values.choice([AUTO, "keep", "fade", "bare"]).or_auto()] = "keep"
    """What becomes of all but the people and pets: `bare` leaves it out, and `fade` keeps a pale
    hint of it. `auto` is bare if there are any."""
    expose: Annotated[bool, BOOLEAN.or_auto()] = AUTO
    """Light each face as a portraitist would, and lighten the clothes. `auto` does so whenever the
    sitters are framed or cut out."""
    mask: Annotated[str | None, PICTURE] = None
    """Your own cut-out of the sitters: a picture of the photo's proportions that is white on black,
    or that has a clear ground."""
    touches: Annotated[tuple[str, ...], TOUCHES] = ()
    """Corrections to the sitters, as the preview writes them. `add 40 30` and `remove 40 30` take
    the person or the part at those percentages across and down the photo. `paint 2 40 30 45 32`
    and `erase` brush along points, with a radius first."""
    sitters: Annotated[str | None, SURVEY] = None
    """The record of the sitters that were found. plotkit writes this, so that the picture can be
    drawn again without the model that found them."""
    levels: Annotated[tuple[float, ...] | None, values.LEVELS] = None
    """Raise the picture's contrast: `auto`, or the two greys that become black and white, from 0 to
    255, such as 20,235."""
    sharpen: Annotated[float, values.number(0, 10, usual=(0, 3)).or_auto()] = 0.0
    """How much to sharpen the image; 1 doubles the contrast of fine detail. `auto` suits it to the
    pen and the size."""
    fade: Annotated[float | None, values.length(0.1, 1000, usual=(1, 40))] = None
    """Let the drawing fade towards its edge, over this distance."""

    @property
    def uses_own_pens(self) -> bool:
        return self.separate == "pens" or self.inks is not None

    @property
    def asks_for_sitters(self) -> bool:
        """Whether any of its keys depends on who is in its photo."""
        is_asked = self.background != "keep" or self.crop == AUTO or self.expose is True
        return bool(self.image and (is_asked or self.mask))

    @property
    def is_traced(self) -> bool:
        """Whether it traces a drawing's lines, which only an engraving can."""
        return False

    @property
    def picks_pens(self) -> bool:
        return self.uses_own_pens or bool(self.fill and self.fill.colors)

    @property
    def process(self) -> str | None:
        """The process colours that it is separated into, if any."""
        return self.separate if self.separate in ("cmy", "cmyk") else None

    @property
    def outline(self) -> str | int | None:
        """The shape that it is drawn in, unless it fills a region."""
        return getattr(self, "shape", None) or "picture"

    @property
    def follows_tone(self) -> bool:
        return self.image is not None or self.tone is not None or self.fade is not None

    def find_exclusions(self) -> Exclusions:
        if self.fill and getattr(self, "shape", None):
            yield ("shape",), say("{shape} and {fill} each set the outline. Keep one.")
        if self.tone and self.tone.outline:
            yield from self.exclude_keys(
                ["shape", "fill"], say("gives an outline, as {tone.outline} does")
            )
            if self.fill or getattr(self, "shape", None):
                # Both keys are excluded, so that a control can clear whichever is older.
                yield ("tone", "outline"), "the layer has another outline. Remove one."
        if self.fill and self.fill.colors:
            yield from self.exclude_keys(
                ["separate", "inks"], "does not go with a fill's own colours"
            )
        if self.image and self.tone:
            yield ("tone",), say("a layer follows an {image} or a {tone}, not both. Remove one.")
        if self.separate not in (AUTO, "none") and not self.image:
            yield (
                ("separate",),
                say("only an image has colours to separate. Add an {image}, or remove this."),
            )
        if self.inks and self.separate == "none":
            yield (
                ("separate",),
                say("{inks} mixes several pens, and `none` forbids it. Remove one."),
            )
        if self.inks and self.process:
            yield (
                ("inks",),
                say(
                    "{} has its own inks. To choose among your pens, use {separate: pens}.",
                    self.process,
                ),
            )
        if not self.image:
            of_a_photo = ["inks", "crop", "levels", "sharpen", "background", "expose", "mask"]
            yield from self.exclude_keys([*of_a_photo, "touches", "sitters"], "needs an image")
        if not (self.image or self.tone):
            yield from self.exclude_keys(["gamma", "invert"], "needs an image or a tone")


class _CurveShape(Kind):
    iterations: Annotated[tuple[int, ...] | None, _ITERATION.listed(MAX_ITERATIONS + 1)] = None
    """How fine the curve is: each iteration folds the line more tightly. Even numbers give round
    bulbs, and odd ones the classic pattern. A list or a range, such as 1..8, draws several on top
    of each other. For a photo, the finest iteration to use. Unless given, 7; for a photo, shading
    or fill, as fine as suits the pen."""
    shape: Annotated[str | int | None, values.either(CURVE_SHAPES, SIDES, "shape")] = None
    """The outline: a name or a number of sides; unless given, the picture's own shape, or else a
    square. A rectangle fills the box, and so does an oval, unless there is a picture."""
    round: Annotated[float, values.number(0, 1)] = 0.0
    """How far to round the corners, from 0 (sharp) to 1 (no straight part left)."""
    gap: Annotated[float | None, values.length(0, 200, usual=(0, 5))] = None
    """Weave a stack: each iteration lies over the finer ones, with this much bare paper round
    it."""
    detail: Annotated[float, values.number(0, 3, usual=(0, 2))] = 0.0
    """Bend the line so that it lies along a picture's eyes, lips and edges, and leave a white
    background bare. 1 suits most photographs, and more makes faint features bolder."""
    triangles: Annotated[bool, BOOLEAN] = False
    """Also draw the triangles that the curve is built on, as one more layer with the next pen."""


class Curve(Toned, _CurveShape):
    """The Sierpiński curve, as one closed stroke."""

    shorthand = "iterations"
    starter = (("iterations", 6),)

    min_iterations: Annotated[int | None, _ITERATION] = None
    """For a photo or shading, the coarsest iteration to use, in the lightest parts. Unless given, 8
    below the finest."""
    darkness: Annotated[float, values.number(0.01, 1, usual=(0.2, 1))] = 1.0
    """Below 1, lightens the whole photo or shading evenly, which saves ink and time."""

    @property
    def outline(self) -> str | int | None:
        return self.shape or ("picture" if self.image else "square")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.iterations == ():
            raise make_conflict("the list is empty. Give at least one iteration.", "iterations")
        if self.iterations and len(set(self.iterations)) < len(self.iterations):
            raise make_conflict("an iteration is listed twice. Remove one.", "iterations")
        return self

    def find_exclusions(self) -> Exclusions:
        yield from super().find_exclusions()
        if self.uses_own_pens:
            yield from self.exclude_keys(
                ["triangles"], "cannot be drawn when a picture's colours are mixed from your pens"
            )
            if len(self.iterations or ()) > 1:
                yield (
                    ("iterations",),
                    (
                        "a picture mixed from your pens takes one iteration, not several. Give "
                        "one number."
                    ),
                )
        if len(self.iterations or ()) < 2:
            yield from self.exclude_keys(["gap"], say("needs several {iterations}, such as 10,6,4"))
        if self.detail:
            yield from self.exclude_keys(
                ["triangles"], say("would not match a line that {detail} bends")
            )
        if not self.follows_tone:
            yield from self.exclude_keys(
                ["min_iterations", "darkness", "detail"], "needs an image or a tone"
            )
        if self.iterations and (self.min_iterations or 0) > max(self.iterations):
            yield ("min_iterations",), say("{min_iterations} is more than {iterations}. Lower it.")


class _DotCount(Kind):
    points: Annotated[int | None, values.integer(1, MAX_SPREAD_DOTS, usual=(1000, 200_000))] = None
    """How many dots to draw. Unless given, enough to half cover the darkest parts, or nine
    tenths in a portrait, up to 100,000."""


class _Outline(Kind):
    shape: Annotated[str | int | None, values.either(CURVE_SHAPES, SIDES, "shape")] = None
    """The outline: a name or a number of sides. Unless given, the picture's own shape, or else all
    the room there is."""


class Stipple(Toned, Joining, _Outline, _DotCount):
    """Evenly spread dots, closer where a picture or a tone is darker."""

    shorthand = "image"
    starter = (
        ("tone", {"kind": "radial"}),
        ("shape", "circle"),
        ("points", 3000),
        ("mark", {"shape": "circle", "fill": True, "size": 1.4}),
    )

    stretch: Annotated[bool, BOOLEAN] = True
    """If there are too few dots for the picture, move some from its lighter parts to deepen the
    shadows."""
    mark: Mark = Field(default_factory=Mark)
    """What the pen draws at each dot."""

    def find_exclusions(self) -> Exclusions:
        yield from super().find_exclusions()
        yield from self.find_joining_exclusions(self.mark)


class Engrave(Toned, _Outline, Engraving):
    """Strokes that follow a picture's own folds, closer where it is darker."""

    shorthand = "image"
    starter = (("tone", {"kind": "noise"}), ("shape", "circle"), ("density", 0.5))

    trace: Annotated[bool, BOOLEAN.or_auto()] = AUTO
    """Take the picture for a drawing or a signature: leave out its paper, and draw each of its
    lines once. `auto` does so if it is made of thin lines on paper."""
    straight: Annotated[bool, BOOLEAN.or_auto()] = AUTO
    """Hatch with straight lines at the `angle`, in place of strokes that follow the shapes. `auto`
    does so for `cross`, for `outlines`, and for a plain fill that is given an angle."""
    cross: Annotated[bool, BOOLEAN] = False
    """Cross the straight lines with a second set."""
    outlines: Annotated[bool, BOOLEAN.or_auto()] = AUTO
    """With straight lines, also draw a picture's edges, or a fill's outline. `auto` does so for a
    picture."""

    def find_outdated_keys(self, key: str) -> Iterator[KeyPath]:
        if key == "straight" and self.straight is False and self.turns_a_fill:
            yield ("angle",)

    @property
    def turns_a_fill(self) -> bool:
        """Whether it is a plain fill with an angle, which only straight lines have."""
        return not (self.image or self.tone) and "angle" in self.model_fields_set

    @property
    def is_traced(self) -> bool:
        return self.trace is True

    def find_exclusions(self) -> Exclusions:
        yield from super().find_exclusions()
        if not self.image:
            yield from self.exclude_keys(["trace"], "needs an image")
        if not self.image and self.follows_tone:
            yield from self.exclude_keys(["outlines"], "needs a picture or a plain fill")
        if self.straight is False:
            yield from self.exclude_keys(["cross", "outlines"], say("needs {straight} lines"))

"""The generators as plain functions, for use with other tools."""

from numbers import Integral

from numpy.typing import ArrayLike

from plotkit.errors import InputError
from plotkit.geometry.curve.subdivision import evenly
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Points
from plotkit.limits import check_size
from plotkit.recipe.raw import RawRecipe, validated
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.curve import DEFAULT_ITERATION, Curve
from plotkit.regions.frames import outline_of
from plotkit.tones.systems import system_of


def sierpinski_curve(iterations: int = DEFAULT_ITERATION, *, shape: str | int = "square") -> Points:
    """The curve's points in the unit square, y down. Join the last to the first to close it.

    `shape` is as in a recipe; its frame starts at the origin and has a longer side of 1.

    >>> sierpinski_curve(6).shape
    (128, 2)
    """
    spec = validated(Curve, {"iterations": iterations, "shape": shape})
    if spec.iterations is None or len(spec.iterations) > 1:
        raise InputError("iterations: give one number, and call again for each other one.")
    if spec.shape in ("rectangle", "picture"):
        raise InputError(f"shape: a {spec.shape} takes its proportions from a sheet. Use `render`.")
    outline = outline_of(spec.shape or "square")
    check_size(outline.count(spec.iterations[0]))
    return _in_unit_frame(evenly(outline, spec.iterations[0]).loop(), outline.frame)


def chaos_game(
    shape: str | int | ArrayLike = "triangle",
    points: int = 20_000,
    *,
    seed: int = 0,
    ratio: float | str | None = None,
    start: str | None = None,
    skip: int | None = None,
) -> Points:
    """The dots of a chaos game, in the order played, y down.

    `shape` is a name or a number of sides, whose frame starts at the origin and has a longer
    side of 1; or a list of vertices, in whose coordinates the dots come. The rest are as in a
    recipe, and the dots are those of an unnamed chaos layer with no shading.

    >>> chaos_game("carpet", points=500, seed=1).shape
    (500, 2)
    """
    game = {"shape" if isinstance(shape, str | Integral) else "vertices": shape}
    spec = validated(Chaos, game | {"points": points, "ratio": ratio, "start": start, "skip": skip})
    seed = int(RawRecipe({"seed": seed, "layers": [{"chaos": {}}]}).seeded().validate().seed)
    system = system_of(spec, seed, "chaos")
    dots = system.first(Stream(seed, "chaos"), spec.points).points
    return dots if spec.vertices else _in_unit_frame(dots, system.frame)


def _in_unit_frame(points: Points, frame: Bounds) -> Points:
    left, top, right, bottom = frame
    return (points - (left, top)) / max(right - left, bottom - top)

"""The two generators as plain functions, for use with other tools."""

from numpy.typing import ArrayLike

from plotkit.compose.chaos import build_game
from plotkit.errors import InputError
from plotkit.geometry import curve
from plotkit.geometry.chaos import Run
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Points
from plotkit.recipe.draft import Draft, validated
from plotkit.recipe.layers import DEFAULT_ITERATION, Chaos, Curve


def sierpinski_curve(iterations: int = DEFAULT_ITERATION) -> Points:
    """The curve's points in the unit square, y down. Join the last to the first to close it.

    >>> sierpinski_curve(6).shape
    (128, 2)
    """
    spec = validated(Curve, {"iterations": iterations})
    if spec.iterations is None or len(spec.iterations) > 1:
        raise InputError("iterations: give one number, and call again for each other one.")
    return curve.centroids(curve.subdivide(curve.SQUARE, spec.iterations[0]))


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

    `shape` is a name, whose frame starts at the origin and has a longer side of 1, or a list
    of vertices, in whose coordinates the dots come. The rest are as in a recipe, and the dots
    are those of an unnamed chaos layer.

    >>> chaos_game("carpet", points=500, seed=1).shape
    (500, 2)
    """
    game = {"shape" if isinstance(shape, str | int) else "vertices": shape}
    spec = validated(Chaos, game | {"points": points, "ratio": ratio, "start": start, "skip": skip})
    seed = int(Draft({"seed": seed, "layers": [{"chaos": {}}]}).seeded().validate().seed)
    run = Run(build_game(spec), Stream(seed, "chaos"), spec.start)
    run.take(spec.skip)
    return run.take(spec.points)[0]

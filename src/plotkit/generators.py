"""The two generators as plain functions, for use with other tools."""

from typing import Any

from numpy.typing import ArrayLike

from plotkit.compose.chaos import build_game
from plotkit.errors import InputError
from plotkit.geometry import curve
from plotkit.geometry.chaos import Run
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Points
from plotkit.recipe.draft import Draft
from plotkit.recipe.layers import DEFAULT_ITERATION


def sierpinski_curve(iterations: int = DEFAULT_ITERATION) -> Points:
    """The curve's points in the unit square, y down. Join the last to the first to close it.

    >>> sierpinski_curve(6).shape
    (128, 2)
    """
    spec, _ = _checked("curve", {"iterations": iterations})
    if len(spec.iterations or ()) != 1:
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
    spec, seed = _checked(
        "chaos", game | {"points": points, "ratio": ratio, "start": start, "skip": skip}, seed
    )
    run = Run(build_game(spec), Stream(seed, "chaos"), spec.start)
    run.take(spec.skip)
    return run.take(spec.points)[0]


def _checked(kind: str, keys: dict[str, Any], seed: int = 0) -> tuple[Any, int]:
    try:
        recipe = Draft({"seed": seed, "layers": [{kind: keys}]}).seeded().validate()
    except InputError as error:
        raise InputError(str(error).removeprefix(f"layers.{kind}.{kind}.")) from None
    return getattr(recipe.layers[0], kind), int(recipe.seed)

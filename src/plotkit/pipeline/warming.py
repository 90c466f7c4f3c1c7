"""Compiling every kernel before it is needed. `make demo` runs this module."""

import numpy as np

from plotkit.geometry import neighbours
from plotkit.geometry.kernels import Kernel, always_compile, mention_compiling
from plotkit.layers import chaos  # noqa: F401 - these and the optimiser bring every kernel.
from plotkit.marks import curve, engrave, joined_dots  # noqa: F401
from plotkit.pipeline.job import Job
from plotkit.recipe.raw import RawRecipe

#: Between them they run every kernel, but for the one that only a crowd of points needs.
LAYERS = [
    {"stipple": {"points": 30}},
    {"chaos": {"shape": "square", "forbid": 0, "points": 40, "spacing": 3}},
    {"chaos": {"points": 150}, "place": {"width": 8}},
    {"stipple": {"tone": "radial", "join": True}, "place": {"width": 8, "height": 8}},
    {"curve": {"tone": "radial", "detail": 1}, "place": {"width": 8, "height": 8}},
    {"engrave": {"tone": "radial"}, "place": {"width": 8, "height": 8}},
]


def is_warm() -> bool:
    return all(kernel.is_cached for kernel in Kernel.every)


def warm_up() -> None:
    always_compile()
    Job(RawRecipe({"layers": LAYERS}).tidied()).draw()
    neighbours.neighbours(np.zeros((neighbours.CROWD + 1, 2)))


if __name__ == "__main__" and not is_warm():
    mention_compiling(print)
    warm_up()

"""Compiling every kernel before it is needed. `make demo` runs this module."""

import numpy as np

import plotkit.draw.chaos.layer  # These four and the optimiser bring every kernel.
import plotkit.draw.curve.mark
import plotkit.draw.dots.joining
import plotkit.draw.engraving.mark  # noqa: F401
from plotkit.geometry import neighbours
from plotkit.geometry.kernels import Kernel, always_compile, mention_compiling
from plotkit.recipe.raw import RawRecipe
from plotkit.sheet.job import Job

#: These layers run every kernel, except the one that only a very large set of points needs.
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
    Job(RawRecipe({"layers": LAYERS}).tidy_keys()).draw()
    neighbours.find_neighbours(np.zeros((neighbours.CROWD + 1, 2)))


if __name__ == "__main__" and not is_warm():
    mention_compiling(print)
    warm_up()

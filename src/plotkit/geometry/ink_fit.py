"""Which way to move the vertices of some lines, for their ink to look more like a picture.

This is gradient descent on the squared difference between the two, both blurred as the eye blurs
them. Pixels are as wide as the pen, and ink is counted as the length of line in each.
"""

import math

import numpy as np

from plotkit.geometry.grids import blur_grid
from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Indices, Numbers, Points

# The ink of a lone dot, or of a line's two round ends.
_END = 0.85
# The blurs at which ink and picture are compared, each on top of the last, and what each counts.
_BLURS = ((0.9, 1.0), (1.9, 5.0), (5.2, 2.0))


def lay_ink(points: Points, following: Indices, shape: tuple[int, ...]) -> Numbers:
    """Give the ink that lines lay in each pixel.

    A side runs from each point to its `following` one. Where a line ends, a point follows itself.
    """
    ink = np.zeros(shape)
    _lay.choose_for(len(points) * 1e-5)(points, following, ink)
    return ink


def blur_as_seen(lack: Numbers) -> Numbers:
    """Blur a lack of ink by how much it matters to the eye."""
    seen, blurred = np.zeros_like(lack), lack.astype(np.float32)
    for blur, weight in _BLURS:
        blurred = blur_grid(blurred, blur)  # type: ignore[assignment,arg-type]
        seen += weight * blurred
    return seen


def find_pulls(points: Points, following: Indices, lack: Numbers) -> Points:
    """Give the pull on each vertex towards where ink is lacking."""
    forces = np.zeros_like(points)
    _pull.choose_for(len(points) * 1e-5)(points, following, lack, forces)
    return forces


@Kernel
def _lay(points: Points, following: Indices, ink: Numbers) -> None:
    for a in range(len(points)):
        b = following[a]
        dx, dy = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1]
        length = math.sqrt(dx * dx + dy * dy)
        samples = int(length) + 1
        amount = _END if a == b else length / samples
        for sample in range(samples):
            along = (sample + 0.5) / samples
            x, y = points[a, 0] + along * dx - 0.5, points[a, 1] + along * dy - 0.5
            if (x >= 0) & (y >= 0) & (x < ink.shape[1] - 1) & (y < ink.shape[0] - 1):
                column, row = int(x), int(y)
                u, v = x - column, y - row
                ink[row, column] += amount * (1 - u) * (1 - v)
                ink[row, column + 1] += amount * u * (1 - v)
                ink[row + 1, column] += amount * (1 - u) * v
                ink[row + 1, column + 1] += amount * u * v


@Kernel
def _pull(points: Points, following: Indices, lack: Numbers, forces: Points) -> None:
    for a in range(len(points)):
        b = following[a]
        dx, dy = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1]
        length = math.sqrt(dx * dx + dy * dy)
        samples = int(length) + 1
        amount = _END if a == b else length / samples
        for sample in range(samples):
            along = (sample + 0.5) / samples
            x, y = points[a, 0] + along * dx - 0.5, points[a, 1] + along * dy - 0.5
            if (x >= 0) & (y >= 0) & (x < lack.shape[1] - 1) & (y < lack.shape[0] - 1):
                column, row = int(x), int(y)
                u, v = x - column, y - row
                upper = lack[row, column + 1] - lack[row, column]
                lower = lack[row + 1, column + 1] - lack[row + 1, column]
                above = lack[row, column] + u * upper
                down = lack[row + 1, column] + u * lower - above
                across = upper + v * (lower - upper)
                forces[a, 0] += amount * (1 - along) * across
                forces[a, 1] += amount * (1 - along) * down
                forces[b, 0] += amount * along * across
                forces[b, 1] += amount * along * down

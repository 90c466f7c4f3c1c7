"""Field and Golubitsky's symmetric icons: z' = (λ + α|z|² + β Re zⁿ + iω) z + γ z̄ⁿ⁻¹.

Only real sums and products are used, so every computer plays the same points, to the last bit.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plotkit.draw.chaos.density import Samples
from plotkit.errors import InputError, say
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Numbers, Points, find_bounds

#: A point this far from the centre is on its way to infinity.
ESCAPED = 1e6
# Many points, called walkers, jump at once, so that NumPy needs no compiler.
_MOST_WALKERS = 8192
# A walker is on the attractor after so many jumps.
_SETTLING = 150
_STEPS_AT_A_TIME = 16


@dataclass(frozen=True)
class Icon:
    #: λ, α, β, γ and ω.
    coefficients: tuple[float, ...]
    symmetry: int


def jump(
    coefficients: tuple[float, ...] | Numbers, symmetry: int, x: Numbers, y: Numbers
) -> tuple[Numbers, Numbers]:
    lam, alpha, beta, gamma, omega = coefficients
    real, imaginary = x, y
    for _ in range(symmetry - 2):
        real, imaginary = real * x - imaginary * y, imaginary * x + real * y
    scale = lam + alpha * (x * x + y * y) + beta * (x * real - y * imaginary)
    return scale * x - omega * y + gamma * real, scale * y + omega * x - gamma * imaginary


def play(icon: Icon, stream: Stream, count: int) -> Iterator[Samples]:
    """Yield about so many points, with a line of symmetry upright.

    A point's colour is how far out it jumped from, which tells overlapping veils apart.
    """
    x, y = _settle_walkers(icon, stream, min(_MOST_WALKERS, 256 + count // 200))
    while count > 0:
        steps = []
        with np.errstate(all="ignore"):
            for _ in range(_STEPS_AT_A_TIME):
                square = x * x + y * y
                x, y = jump(icon.coefficients, icon.symmetry, x, y)
                steps.append((y, -x, square / (1 + square)))
        stays = np.abs(x) + np.abs(y) < ESCAPED
        if not stays.any():
            raise _explain_escape()
        x, y = x[stays], y[stays]
        across, down, colors = (np.stack(part) for part in zip(*steps, strict=True))
        if not stays.all():
            across, down, colors = across[:, stays], down[:, stays], colors[:, stays]
        count -= colors.size
        yield Samples(np.column_stack([across.ravel(), down.ravel()]), colors.ravel())


def find_frame(points: Points) -> Bounds:
    """Frame the points, but for any that were caught on their way to infinity."""
    reach = np.abs(points).sum(axis=1)
    left, top, right, bottom = find_bounds(points[reach <= 1.2 * np.quantile(reach, 0.995)])
    air = 0.005 * max(right - left, bottom - top, 1e-9)
    return left - air, top - air, right + air, bottom + air


def _settle_walkers(icon: Icon, stream: Stream, walkers: int) -> tuple[Numbers, Numbers]:
    """Start walkers from many places, so that an attractor of separate arms gets them all."""
    x, y = (stream.take(2 * walkers).reshape(2, -1) - 0.5) / 10
    with np.errstate(all="ignore"):
        for _ in range(_SETTLING):
            x, y = jump(icon.coefficients, icon.symmetry, x, y)
    stays = np.abs(x) + np.abs(y) < ESCAPED
    if stays.mean() < 0.1:
        raise _explain_escape()
    return x[stays], y[stays]


def _explain_escape() -> InputError:
    return InputError(
        say(
            "this icon's points fly off to infinity. Bring the first or fourth of its "
            "{coefficients} (λ or γ) nearer to zero."
        )
    )

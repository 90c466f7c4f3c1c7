"""An icon from a seed: hundreds are tried at once, and the first that looks well is kept."""

from collections.abc import Iterator

import numpy as np

from plotkit.errors import InputError
from plotkit.geometry.chaos import icons
from plotkit.geometry.chaos.icons import ESCAPED, Icon
from plotkit.geometry.invention.judging import Looks, looks_of, shortfall
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Flags, Numbers

_SYMMETRIES = (3, 3, 4, 5, 5, 5, 6, 6, 7, 7, 8, 9, 10, 12)
_AT_ONCE, _MOST_BATCHES, _MOST_JUDGED = 600, 20, 30
_SAMPLE = 60_000


def invent_icon(stream: Stream, symmetry: int | None) -> Icon:
    symmetry = symmetry or stream.pick(_SYMMETRIES)
    best, least = None, np.inf
    for _, icon in zip(range(_MOST_JUDGED), _chaotic(stream, symmetry), strict=False):
        try:
            points = np.vstack([x.points for x in icons.play(icon, Stream(0, "trial"), _SAMPLE)])
        except InputError:
            continue
        faults = _faults(looks_of(points, icons.frame_round(points)))
        if faults < least:
            best, least = icon, faults
        if faults == 0:
            break
    if best is None:
        raise InputError(
            f"this seed gives no icon of symmetry {symmetry} worth drawing. Try another seed."
        )
    return best


def _faults(looks: Looks) -> float:
    return shortfall(
        looks.spread - 0.23,
        0.56 - looks.spread,
        looks.detail - 0.26,
        looks.contrast - 0.42,
        0.38 - looks.haze,
        (2 - looks.hub) / 10,  # Plain spokes from a black hub all look alike.
    )


def _chaotic(stream: Stream, symmetry: int) -> Iterator[Icon]:
    # Four hooked arms can look like a swastika.
    twisted = stream.chance(0.65) and symmetry != 4
    for _ in range(_MOST_BATCHES):
        coefficients = _candidates(stream, twisted)
        for row in coefficients.T[_are_chaotic(coefficients, symmetry)]:
            yield Icon(tuple(row.tolist()), symmetry)


def _candidates(stream: Stream, twisted: bool) -> Numbers:
    """Rows of λ, α, β, γ and ω. Only the size changes with α, so it is set to keep that near 1."""
    sign, size, beta, gamma, omega = stream.take(5 * _AT_ONCE).reshape(5, -1)
    lam = np.where(sign < 0.6, -1, 1) * (1.4 + 1.35 * size)
    turn = np.sign(omega - 0.5) * 0.04 + 0.6 * (omega - 0.5) if twisted else 0 * omega
    return (
        np.stack(
            [lam, -lam, (2 * beta - 1) * (1 + 2 * np.abs(2 * beta - 1)), 2.8 * gamma - 1.4, turn]
        ).round(3)
        + 0.0
    )


def _are_chaotic(coefficients: Numbers, symmetry: int) -> Flags:
    """Whether each stays near, while two points that start together come apart."""
    x, y = np.full(_AT_ONCE, 0.031), np.full(_AT_ONCE, 0.017)
    with np.errstate(all="ignore"):
        for _ in range(400):
            x, y = icons.jump(coefficients, symmetry, x, y)
        x, y = np.stack([x, x + 1e-9]), np.stack([y, y])
        for _ in range(100):
            x, y = icons.jump(coefficients, symmetry, x, y)
        stays = (np.abs(x) + np.abs(y) < ESCAPED).all(axis=0)
        chaotic: Flags = stays & (np.abs(x[0] - x[1]) + np.abs(y[0] - y[1]) > 1e-3)
    return chaotic

"""A flame as plain values, in flam3's terms. Its y runs down."""

from collections.abc import Mapping
from dataclasses import dataclass, field

#: a b c d e f as in a .flame file's `coefs`: x' = ax + cy + e and y' = bx + dy + f.
Affine = tuple[float, ...]

IDENTITY: Affine = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)


@dataclass(frozen=True)
class Transform:
    """An affine map, then a weighted sum of variations, then perhaps another affine map."""

    affine: Affine
    variations: Mapping[str, float]
    #: Such as `julian_power`. Those left out have their defaults.
    parameters: Mapping[str, float] = field(default_factory=dict)
    weight: float = 1.0
    color: float = 0.0
    #: The part of the way to `color` that a walker's own colour moves.
    color_speed: float = 0.5
    #: For a final transform, the share of points that pass through it.
    opacity: float = 1.0
    post: Affine | None = None
    #: Factors on each transform's weight for the jump after this one; 1 past the end.
    chaos: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Camera:
    center: tuple[float, float]
    width: float
    height: float
    #: Degrees that the picture turns clockwise about the centre.
    rotation: float = 0.0


@dataclass(frozen=True)
class Flame:
    transforms: tuple[Transform, ...]
    #: Applied to what is drawn, but not to where the walker goes on from.
    final: Transform | None = None
    #: n for n-fold rotation, and -n for a mirror too. Each turn, and the mirror, joins the
    #: transforms with a weight of 1, so the turns are equally dark when the weights sum to 1.
    symmetry: int = 1
    camera: Camera | None = None

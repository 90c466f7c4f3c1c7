"""A flame as plain values, in flam3's terms and with y down, to and from a recipe's keys."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from plotkit.recipe.schema.flame import PARAMETER_OWNERS, FlameTransform

#: a b c d e f as in a .flame file's `coefs`: x' = ax + cy + e and y' = bx + dy + f.
Affine = tuple[float, ...]

IDENTITY: Affine = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)


@dataclass(frozen=True)
class Transform:
    """An affine map, then a weighted sum of variations, then perhaps another affine map."""

    affine: Affine
    variations: Mapping[str, float]
    #: The variations' parameters, such as `julian_power`. Those left out have their defaults.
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
    #: This is applied to what is drawn, but not to where the walker goes on from.
    final: Transform | None = None
    #: n for n-fold rotation, and -n for a mirror too. Each turn, and the mirror, joins the
    #: transforms with a weight of 1, so the turns are equally dark when the weights sum to 1.
    symmetry: int = 1
    camera: Camera | None = None


def read_transform_keys(spec: FlameTransform) -> Transform:
    given = spec.variations.items()
    return Transform(
        affine=spec.affine,
        variations={name: weight for name, weight in given if name not in PARAMETER_OWNERS},
        parameters={name: number for name, number in given if name in PARAMETER_OWNERS},
        weight=spec.weight,
        color=spec.color,
        color_speed=spec.color_speed,
        opacity=spec.opacity,
        post=spec.post,
        chaos=spec.chaos or None,
    )


def write_transform_keys(transform: Transform) -> dict[str, Any]:
    """Give plain data that `FlameTransform` reads as this transform."""
    variations = {}
    for variation, weight in transform.variations.items():
        variations[variation] = float(weight)
        for name, number in transform.parameters.items():
            if PARAMETER_OWNERS[name] == variation:
                variations[name] = float(number)
    data: dict[str, Any] = {
        "affine": [float(number) for number in transform.affine],
        "variations": variations or {"linear": 0.0},
        "weight": float(transform.weight),
        "color": float(transform.color),
        "color_speed": float(transform.color_speed),
        "opacity": float(transform.opacity),
    }
    if transform.post:
        data["post"] = [float(number) for number in transform.post]
    if transform.chaos:
        data["chaos"] = [float(number) for number in transform.chaos]
    return data


def list_symmetry_transforms(symmetry: int) -> list[Transform]:
    """List the mirror and the turns of a symmetry, which leave a walker's colour as it is."""
    order = abs(symmetry)
    maps: list[Affine] = [(-1, 0, 0, 1, 0, 0)] if symmetry < 0 else []
    maps += [make_turn(360 * step / order, (0, 0)) for step in range(1, order)]
    return [Transform(affine, {"linear": 1}, color_speed=0) for affine in maps]


def make_turn(degrees: float, center: tuple[float, float]) -> Affine:
    """Give the map that turns the plane clockwise about a centre."""
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    x, y = center
    return cosine, sine, -sine, cosine, x - cosine * x + sine * y, y - sine * x - cosine * y

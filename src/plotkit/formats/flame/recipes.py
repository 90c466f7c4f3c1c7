"""A transform, to and from the keys that a recipe gives it."""

from typing import Any

from plotkit.geometry.flame.model import Transform
from plotkit.geometry.flame.names import PARAMETER_OWNERS
from plotkit.recipe.schema.flame import FlameTransform


def to_transform(spec: FlameTransform) -> Transform:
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


def transform_data(transform: Transform) -> dict[str, Any]:
    """Plain data that `FlameTransform` reads as this transform."""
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

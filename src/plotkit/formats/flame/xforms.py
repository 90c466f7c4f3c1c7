"""An <xform> as a transform."""

from plotkit.errors import quote
from plotkit.formats.flame.tags import Tag
from plotkit.formats.flame.variations import read_parameters, read_weights
from plotkit.geometry.flame.model import IDENTITY, Affine, Transform
from plotkit.recipe.schema.flame import MAX_COEFFICIENT, MAX_SYMMETRY, MAX_TRANSFORMS


def read_transform(tag: Tag, index: int) -> Transform:
    if tag.junk:
        raise tag.refusal(f'holds {quote(tag.junk)}. Write each attribute as name="value"')
    variations = read_weights(tag)
    post = _affine(tag, "post")
    hidden = tag.attributes.get("plotmode", "").lower() == "off"
    return Transform(
        affine=_affine(tag, "coefs"),
        variations=variations,
        parameters=read_parameters(tag, variations),
        weight=_not_negative(tag, "weight", 1.0 if tag.name == "finalxform" else 0.0),
        color=_color(tag, index),
        color_speed=_color_speed(tag),
        opacity=0.0 if hidden else min(_not_negative(tag, "opacity", 1.0), 1.0),
        post=None if post == IDENTITY else post,
        chaos=_chaos(tag),
    )


def left_out(tag: Tag) -> list[str]:
    """What an xform asks for that would change the picture, and that is not applied."""
    found = []
    if tag.is_set("wfield_type"):
        found.append("weighting fields")
    if any(_affine(tag, key) != IDENTITY for key in ("yzcoefs", "zxcoefs", "yzpost", "zxpost")):
        found.append("3D affine maps")
    return found


def _affine(tag: Tag, key: str) -> Affine:
    return tuple(tag.numbers(key, 6, MAX_COEFFICIENT)) if key in tag.attributes else IDENTITY


def _not_negative(tag: Tag, key: str, default: float) -> float:
    number = tag.number(key, default, MAX_COEFFICIENT)
    if number < 0:
        raise tag.refusal(f"has a negative {key}. Make it zero or more")
    return number


def _color(tag: Tag, index: int) -> float:
    # Old files add a second coordinate, which nothing reads. Without any, flam3 alternates.
    given = tag.numbers("color") if "color" in tag.attributes else []
    return _clipped(given[0]) if given else float(index % 2)


def _color_speed(tag: Tag) -> float:
    """`symmetry` is the old name, on a scale from 1 down to -1. The later of the two counts."""
    speed = 0.5
    for key in tag.attributes:
        if key == "color_speed":
            speed = tag.number(key)
        elif key == "symmetry":
            speed = (1 - tag.number(key)) / 2
    return _clipped(speed)


def _chaos(tag: Tag) -> tuple[float, ...] | None:
    if "chaos" not in tag.attributes:
        return None
    factors = tag.numbers("chaos", most=MAX_COEFFICIENT)[: MAX_TRANSFORMS + MAX_SYMMETRY]
    if any(factor < 0 for factor in factors):
        raise tag.refusal("has a negative chaos weight. Make each zero or more")
    return tuple(factors) if any(factor != 1 for factor in factors) else None


def _clipped(number: float) -> float:
    return min(max(number, 0.0), 1.0)

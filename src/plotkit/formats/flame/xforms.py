"""An <xform> as a transform. Any attribute not known to be something else is a variation."""

import re

from plotkit.errors import printable, quote
from plotkit.formats.flame.tags import Tag
from plotkit.geometry.flame.model import IDENTITY, Affine, Transform
from plotkit.geometry.flame.names import PARAMETER_OWNERS, VARIATION_NAMES, zero_divisor
from plotkit.recipe.schema.flame import MAX_COEFFICIENT, MAX_SYMMETRY, MAX_TRANSFORMS

_READ = {"weight", "color", "color_speed", "symmetry", "opacity", "plotmode", "coefs", "post"}
_READ |= {"chaos", "var", "var1", "enabled", "linear3d"}
#: Variations that move a point in depth alone.
_DEPTH = re.compile(r"(pre_|post_)?(flatten|zblur|zcone|zscale|ztranslate)(_wf)?")
#: What editors keep about names, shading and animation.
_BOOKKEEPING = re.compile(
    r"name|var_color|color_type|targetcolor|mirror_pre_post_translations|motion_\w+"
    r"|(animate|material|antialias|mod|wfield)(_\w+)?|(yz|zx)(coefs|post)"
    r"|.+_fx_priority|.+curve_\w+"
)
#: The numbers that `var` and `var1` give the paper's variations.
_NUMBERED = VARIATION_NAMES[:49]


def read_transform(tag: Tag, index: int) -> Transform:
    if tag.junk:
        raise tag.refusal(f'holds {quote(tag.junk)}. Write each attribute as name="value"')
    variations = _variations(tag)
    post = _affine(tag, "post")
    hidden = tag.attributes.get("plotmode", "").lower() == "off"
    return Transform(
        affine=_affine(tag, "coefs"),
        variations=variations,
        parameters=_parameters(tag, variations),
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
    if any(tag.is_set(f"{name}_fx_priority") for name in (*VARIATION_NAMES, "linear3d")):
        found.append("variations' priorities")
    if any(_affine(tag, key) != IDENTITY for key in ("yzcoefs", "zxcoefs", "yzpost", "zxpost")):
        found.append("3D affine maps")
    return found


def _variations(tag: Tag) -> dict[str, float]:
    _refuse_unknown(tag)
    weights = _numbered(tag)
    for name in tag.attributes:
        if name in VARIATION_NAMES:
            weights[name] = tag.number(name, most=MAX_COEFFICIENT)
    if "linear3d" in tag.attributes:
        weights["linear"] = weights.get("linear", 0) + tag.number("linear3d", most=MAX_COEFFICIENT)
    return {name: weight for name, weight in weights.items() if weight}


def _numbered(tag: Tag) -> dict[str, float]:
    """The oldest files give a weight for each variation in turn, or the number of just one."""
    weights: dict[float, float] = {}
    if "var" in tag.attributes:
        weights = dict(enumerate(tag.numbers("var", most=MAX_COEFFICIENT)))
    if "var1" in tag.attributes:
        weights = {tag.number("var1"): 1.0}
    used = {number: weight for number, weight in weights.items() if weight}
    for number in used:
        if number not in range(len(_NUMBERED)):
            raise tag.refusal(f"uses variation number {number:g}. Use numbers 0 to 48 only")
    return {_NUMBERED[int(number)]: weight for number, weight in used.items()}


def _refuse_unknown(tag: Tag) -> None:
    strangers = {key for key in tag.attributes if not _is_known(key)}
    # A word is no weight, and `bipolar_shift` beside `bipolar` is only its parameter.
    unknown = [
        printable(key[:40])
        for key, value in tag.attributes.items()
        if key in strangers
        and tag.is_set(key)
        and not value[0].isalpha()
        and strangers.isdisjoint(_stems(key))
    ]
    if unknown:
        noun = "variation" if len(unknown) == 1 else "variations"
        raise tag.refusal(
            f"uses the {noun} {', '.join(unknown[:10])}, which plotkit does not have. "
            "Keep to the 49 of the flame algorithm's paper, or choose another flame"
        )


def _is_known(key: str) -> bool:
    if key in _READ or key in VARIATION_NAMES or key in PARAMETER_OWNERS:
        return True
    return len(key) < 200 and bool(_DEPTH.fullmatch(key) or _BOOKKEEPING.fullmatch(key))


def _stems(key: str) -> list[str]:
    """
    >>> _stems("super_shape_m")
    ['super', 'super_shape']
    """
    return [key[:place] for place, letter in enumerate(key[:100]) if letter == "_"]


def _parameters(tag: Tag, variations: dict[str, float]) -> dict[str, float]:
    used = [key for key in tag.attributes if PARAMETER_OWNERS.get(key) in variations]
    parameters = {key: tag.number(key, most=MAX_COEFFICIENT) for key in used}
    if divisor := zero_divisor(variations | parameters):
        raise tag.refusal(f"has a {divisor} of zero. Give it a number such as 3")
    return parameters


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

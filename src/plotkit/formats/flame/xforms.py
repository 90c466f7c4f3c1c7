"""Reading an <xform> and its variations as a transform.

Any attribute that is not known to be something else is taken for a variation, or for a parameter
of one. So a plug-in that plotkit lacks is named and refused, rather than silently left out.
"""

import re
from itertools import takewhile

from plotkit.errors import make_printable, quote
from plotkit.formats.flame.model import IDENTITY, Affine, Transform
from plotkit.formats.flame.tags import Tag
from plotkit.recipe.schema.flame import (
    FLAM3_NAMES,
    MAX_COEFFICIENT,
    MAX_SYMMETRY,
    MAX_TRANSFORMS,
    PARAMETER_OWNERS,
    PRE_VARIATIONS,
    VARIATION_NAMES,
    find_zero_divisor,
)

_WEIGHTS = (*VARIATION_NAMES, "linear3d")
#: Each way in which files spell a parameter, with the name that it has here.
_PARAMETERS = {
    spelling: name
    for name in PARAMETER_OWNERS
    for spelling in (name, name.removeprefix("mobius_"), name.replace("oscilloscope", "oscope"))
}
_OTHER_KEYS = {"weight", "color", "color_speed", "symmetry", "opacity", "plotmode", "coefs", "post"}
_OTHER_KEYS |= {"chaos", "var", "var1", "enabled"}
#: These variations and parameters move a point in depth alone.
_DEPTH = re.compile(
    r"(pre_|post_)?(flatten|zblur|zcone|zscale|ztranslate)(_wf)?|waves2_(freq|scale)z|splits_z"
)
#: These variations lift a point off the plane, in the programs that have depth.
_LIFTING = re.compile(r"hemisphere|bubble|cylinder|(pre_|post_)?(zblur|zcone|ztranslate)(_wf)?")
#: These attributes are an editor's notes on names, shading and animation.
_BOOKKEEPING = re.compile(
    r"name|var_color|color_type|targetcolor|mirror_pre_post_translations|motion_\w+"
    r"|(animate|material|antialias|mod|wfield)(_\w+)?|(yz|zx)(coefs|post)"
    r"|.+_fx_priority|.+curve_\w+"
)
_MOST_NAMED = 100


def read_transform(tag: Tag, index: int) -> Transform:
    if tag.junk:
        raise tag.explain_refusal(f'holds {quote(tag.junk)}. Write each attribute as name="value"')
    variations = _read_weights(tag)
    post = _read_affine(tag, "post")
    hidden = tag.attributes.get("plotmode", "").lower() == "off"
    return Transform(
        affine=_read_affine(tag, "coefs"),
        variations=variations,
        parameters=_read_parameters(tag, variations),
        weight=_read_not_negative(tag, "weight", 1.0 if tag.name == "finalxform" else 0.0),
        color=_read_color(tag, index),
        color_speed=_read_color_speed(tag),
        opacity=0.0 if hidden else min(_read_not_negative(tag, "opacity", 1.0), 1.0),
        post=None if post == IDENTITY else post,
        chaos=_read_chaos(tag),
    )


def list_undrawn_maps(tag: Tag) -> list[str]:
    """Name the fields and maps of an xform that would change the picture, and are not applied."""
    found = []
    if tag.is_set("wfield_type"):
        found.append("weighting fields")
    if any(
        _read_affine(tag, key) != IDENTITY for key in ("yzcoefs", "zxcoefs", "yzpost", "zxpost")
    ):
        found.append("3D affine maps")
    return found


def refuse_unknown(head: Tag, xforms: list[Tag]) -> None:
    """Refuse a flame that uses variations that plotkit lacks, and name them all."""
    by_apophysis = "apophysis" in head.attributes.get("version", "").lower()
    unknown = list(dict.fromkeys(key for tag in xforms for key in _list_unknown(tag, by_apophysis)))
    if not unknown:
        return
    names = ", ".join(map(_format_key, unknown[:_MOST_NAMED]))
    if len(unknown) > _MOST_NAMED:
        names += f" and {len(unknown) - _MOST_NAMED:,} more"
    noun, pronoun = ("variation", "it") if len(unknown) == 1 else ("variations", "them")
    raise head.explain_refusal(
        f"uses the {noun} {names}, which plotkit does not have. "
        f"Replace {pronoun} with flam3's variations, or choose another flame"
    )


def list_undrawn_variations(xforms: list[Tag]) -> list[str]:
    """Name what is asked of known variations that would change the picture, and is not done."""
    found = []
    if any(_is_reordered(tag, name) for tag in xforms for name in _WEIGHTS):
        found.append("variations' priorities")
    if any(tag.is_set("spherical3d") for tag in xforms) and any(map(_leaves_depth, xforms)):
        found.append("depth, which spherical3D reads")
    extras = [key for tag in xforms for key in _list_extra_parameters(tag)]
    return found + [f"parameter {_format_key(key)}" for key in extras[:_MOST_NAMED]]


def _read_weights(tag: Tag) -> dict[str, float]:
    weights = _read_numbered_weights(tag)
    for name in tag.attributes:
        if name in VARIATION_NAMES:
            weights[name] = tag.read_number(name, most=MAX_COEFFICIENT)
    if "linear3d" in tag.attributes:
        weights["linear"] = weights.get("linear", 0) + tag.read_number(
            "linear3d", most=MAX_COEFFICIENT
        )
    return {name: weight for name, weight in weights.items() if weight}


def _read_parameters(tag: Tag, weights: dict[str, float]) -> dict[str, float]:
    parameters = {
        name: tag.read_number(key, most=MAX_COEFFICIENT)
        for key in tag.attributes
        if (name := _PARAMETERS.get(key)) and PARAMETER_OWNERS[name] in weights
    }
    if divisor := find_zero_divisor(weights | parameters):
        raise tag.explain_refusal(f"has a {divisor} of zero. Give it a number such as 3")
    return parameters


def _read_numbered_weights(tag: Tag) -> dict[str, float]:
    """The oldest files give a weight for each variation in turn, or the number of just one."""
    weights: dict[float, float] = {}
    if "var" in tag.attributes:
        weights = dict(enumerate(tag.read_numbers("var", most=MAX_COEFFICIENT)))
    if "var1" in tag.attributes:
        weights = {tag.read_number("var1"): 1.0}
    used = {number: weight for number, weight in weights.items() if weight}
    for number in used:
        if number not in range(len(FLAM3_NAMES)):
            last = len(FLAM3_NAMES) - 1
            raise tag.explain_refusal(
                f"uses variation number {number:g}. Use numbers 0 to {last} only"
            )
    return {FLAM3_NAMES[int(number)]: weight for number, weight in used.items()}


def _list_unknown(tag: Tag, by_apophysis: bool) -> list[str]:
    unknown = [key for key, owner in _find_strangers(tag).items() if owner is None]
    leading = _find_leading_keys(tag)
    # Plug-ins name their parameters as they like, so only their place gives those away.
    if by_apophysis and not leading.isdisjoint(unknown):
        return [key for key in unknown if key in leading]
    return unknown


def _list_extra_parameters(tag: Tag) -> list[str]:
    return [key for key, owner in _find_strangers(tag).items() if owner and tag.is_set(owner)]


def _find_strangers(tag: Tag) -> dict[str, str | None]:
    """Find the unknown attributes that hold a number other than zero.

    Each leads to the variation whose parameter it is, or to None if it is a variation itself.
    """
    leading = _find_leading_keys(tag)
    return {
        key: next((stem for stem in _list_stems(key) if _owns(tag, stem, key, leading)), None)
        for key, value in tag.attributes.items()
        if not _is_known(tag, key) and tag.is_set(key) and not value[0].isalpha()
    }


def _owns(tag: Tag, stem: str, key: str, leading: set[str]) -> bool:
    """Say whether a key is its stem's parameter, as `crop_left` is and `blur_zoom` is not."""
    # JWildfire gives a priority to each variation, and to nothing else.
    if stem not in tag.attributes or _name_priority(key) in tag.attributes:
        return False
    if not _is_known(tag, stem):
        return True
    is_set_apart = stem in leading and key not in leading
    return stem in _WEIGHTS and (is_set_apart or _name_priority(stem) in tag.attributes)


def _find_leading_keys(tag: Tag) -> set[str]:
    """Give the keys before `coefs`. Apophysis writes the weights there, and parameters after."""
    return set(takewhile(lambda key: key != "coefs", tag.attributes))


def _is_known(tag: Tag, key: str) -> bool:
    if key == "mobius":  # A plug-in that draws a Möbius strip has the same name.
        return "mobius_radius" not in tag.attributes
    if key in _OTHER_KEYS or key in _WEIGHTS or key in _PARAMETERS:
        return True
    return len(key) < 200 and bool(_DEPTH.fullmatch(key) or _BOOKKEEPING.fullmatch(key))


def _list_stems(key: str) -> list[str]:
    """List the beginnings of a key that might name its variation.

    >>> _list_stems("super_shape_m")
    ['super', 'super_shape']
    """
    return [key[:place] for place, letter in enumerate(key[:100]) if letter == "_"]


def _format_key(key: str) -> str:
    return "mobius (the strip)" if key == "mobius" else make_printable(key[:40])


def _name_priority(name: str) -> str:
    return f"{name}_fx_priority"


def _is_reordered(tag: Tag, name: str) -> bool:
    """JWildfire applies a variation before the sum at a priority of -1, and after it at 1."""
    if name in PRE_VARIATIONS:
        return tag.read_number(_name_priority(name), -1) != -1
    return tag.is_set(_name_priority(name))


def _leaves_depth(tag: Tag) -> bool:
    lifts = any(_LIFTING.fullmatch(key) and tag.is_set(key) for key in tag.attributes)
    return lifts and tag.name == "xform" and not tag.is_set("flatten")


def _read_affine(tag: Tag, key: str) -> Affine:
    return tuple(tag.read_numbers(key, 6, MAX_COEFFICIENT)) if key in tag.attributes else IDENTITY


def _read_not_negative(tag: Tag, key: str, default: float) -> float:
    number = tag.read_number(key, default, MAX_COEFFICIENT)
    if number < 0:
        raise tag.explain_refusal(f"has a negative {key}. Make it zero or more")
    return number


def _read_color(tag: Tag, index: int) -> float:
    # Old files add a second coordinate, which nothing reads. Without any, flam3 alternates.
    given = tag.read_numbers("color") if "color" in tag.attributes else []
    return _clip_to_unit(given[0]) if given else float(index % 2)


def _read_color_speed(tag: Tag) -> float:
    """`symmetry` is the old name, on a scale from 1 down to -1. The later of the two counts."""
    speed = 0.5
    for key in tag.attributes:
        if key == "color_speed":
            speed = tag.read_number(key)
        elif key == "symmetry":
            speed = (1 - tag.read_number(key)) / 2
    return _clip_to_unit(speed)


def _read_chaos(tag: Tag) -> tuple[float, ...] | None:
    if "chaos" not in tag.attributes:
        return None
    factors = tag.read_numbers("chaos", most=MAX_COEFFICIENT)[: MAX_TRANSFORMS + MAX_SYMMETRY]
    if any(factor < 0 for factor in factors):
        raise tag.explain_refusal("has a negative chaos weight. Make each zero or more")
    return tuple(factors) if any(factor != 1 for factor in factors) else None


def _clip_to_unit(number: float) -> float:
    return min(max(number, 0.0), 1.0)

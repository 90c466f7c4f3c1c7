"""The keys of one transform of a fractal flame, with flam3's names for the variations."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field
from pydantic_core import CoreSchema

from plotkit.errors import InputError, quote, suggest
from plotkit.recipe.schema import parsing, values
from plotkit.recipe.schema.section import Section

#: flam3's variations, in the order of its numbers. The first 49 are those of Draves and Reckase's
#: paper, with `secant2` for `secant`. They are listed here so that the schema needs no NumPy.
FLAM3_NAMES = (
    *("linear", "sinusoidal", "spherical", "swirl", "horseshoe", "polar", "handkerchief"),
    *("heart", "disc", "spiral", "hyperbolic", "diamond", "ex", "julia", "bent", "waves"),
    *("fisheye", "popcorn", "exponential", "power", "cosine", "rings", "fan", "blob", "pdj"),
    *("fan2", "rings2", "eyefish", "bubble", "cylinder", "perspective", "noise", "julian"),
    *("juliascope", "blur", "gaussian_blur", "radial_blur", "pie", "ngon", "curl", "rectangles"),
    *("arch", "tangent", "square", "rays", "blade", "secant2", "twintrian", "cross", "disc2"),
    *("super_shape", "flower", "conic", "parabola", "bent2", "bipolar", "boarders", "butterfly"),
    *("cell", "cpow", "curve", "edisc", "elliptic", "escher", "foci", "lazysusan", "loonie"),
    *("pre_blur", "modulus", "oscilloscope", "polar2", "popcorn2", "scry", "separation", "split"),
    *("splits", "stripes", "wedge", "wedge_julia", "wedge_sph", "whorl", "waves2", "exp", "log"),
    *("sin", "cos", "tan", "sec", "csc", "cot", "sinh", "cosh", "tanh", "sech", "csch", "coth"),
    *("auger", "flux", "mobius"),
)
VARIATION_NAMES = (*FLAM3_NAMES, "secant", "spherical3d", "hemisphere", "pre_gaussian_blur")

#: These move the point that a transform's other variations are given, and add nothing to the sum.
PRE_VARIATIONS = ("pre_blur", "pre_gaussian_blur")

_DEFAULTS: dict[str, dict[str, float]] = {
    "blob": {"low": 0, "high": 1, "waves": 1},
    "pdj": {"a": 0, "b": 0, "c": 0, "d": 0},
    "fan2": {"x": 0, "y": 0},
    "rings2": {"val": 0},
    "perspective": {"angle": 0, "dist": 0},
    "julian": {"power": 1, "dist": 1},
    "juliascope": {"power": 1, "dist": 1},
    "radial_blur": {"angle": 0},
    "pie": {"slices": 6, "rotation": 0, "thickness": 0.5},
    "ngon": {"sides": 5, "power": 3, "circle": 1, "corners": 2},
    "curl": {"c1": 1, "c2": 0},
    "rectangles": {"x": 1, "y": 1},
    "disc2": {"rot": 0, "twist": 0},
    "super_shape": {"rnd": 0, "m": 0, "n1": 1, "n2": 1, "n3": 1, "holes": 0},
    "flower": {"petals": 0, "holes": 0},
    "conic": {"eccentricity": 1, "holes": 0},
    "parabola": {"height": 0, "width": 0},
    "bent2": {"x": 1, "y": 1},
    "bipolar": {"shift": 0},
    "cell": {"size": 1},
    "cpow": {"r": 1, "i": 0, "power": 1},
    "curve": {"xamp": 0, "yamp": 0, "xlength": 1, "ylength": 1},
    "escher": {"beta": 0},
    "lazysusan": {"x": 0, "y": 0, "spin": 0, "twist": 0, "space": 0},
    "modulus": {"x": 0, "y": 0},
    "oscilloscope": {"separation": 1, "frequency": math.pi, "amplitude": 1, "damping": 0},
    "popcorn2": {"x": 0, "y": 0, "c": 0},
    "separation": {"x": 0, "xinside": 0, "y": 0, "yinside": 0},
    "split": {"xsize": 0, "ysize": 0},
    "stripes": {"space": 0, "warp": 0},
    "wedge": {"angle": 0, "hole": 0, "count": 1, "swirl": 0},
    "wedge_julia": {"angle": 0, "count": 1, "power": 1, "dist": 0},
    "wedge_sph": {"angle": 0, "hole": 0, "count": 1, "swirl": 0},
    "whorl": {"inside": 0, "outside": 0},
    "waves2": {"scalex": 0, "scaley": 0, "freqx": 0, "freqy": 0},
    "auger": {"freq": 1, "weight": 0.5, "scale": 1, "sym": 0},
    "flux": {"spread": 0},
    "mobius": {f"{part}_{key}": 0 for key in "abcd" for part in ("re", "im")},
    # Apophysis adds the base, and JWildfire the mode and the shears. These defaults draw as flam3.
    "log": {"base": math.e},
    "elliptic": {"mode": 0},
    "splits": {"x": 0, "y": 0, "lshear": 0, "rshear": 0, "ushear": 0, "dshear": 0},
}

#: Each parameter, such as `julian_power`, with the value that it has unless given.
PARAMETER_DEFAULTS = {
    f"{variation}_{key}": float(default)
    for variation, defaults in _DEFAULTS.items()
    for key, default in defaults.items()
}

#: The variation that each parameter belongs to.
PARAMETER_OWNERS = {
    f"{variation}_{key}": variation for variation, keys in _DEFAULTS.items() for key in keys
}

#: The parameters that their variations divide by. Some are zero unless given.
_DIVISORS = (
    *("julian_power", "juliascope_power", "ngon_sides", "perspective_dist", "pie_slices"),
    *("cell_size", "cpow_power", "modulus_x", "modulus_y", "wedge_julia_power", "log_base"),
)
#: At least one of these must not be zero.
_MOBIUS_DIVISOR = ("mobius_re_d", "mobius_im_d", "mobius_re_c", "mobius_im_c")


MAX_TRANSFORMS = 100
MAX_SYMMETRY = 100
#: The largest size of a transform's numbers.
MAX_COEFFICIENT = 1e6

_NUMBER = values.number(-MAX_COEFFICIENT, MAX_COEFFICIENT)
_AFFINE = values.row((6,), "[a, b, c, d, e, f]", _NUMBER)
_KEYS = (*VARIATION_NAMES, *PARAMETER_OWNERS)


def find_zero_divisor(numbers: dict[str, float]) -> str | None:
    """Find a parameter that is zero, although a variation in use divides by it."""
    for name in _DIVISORS:
        in_use = numbers.get(PARAMETER_OWNERS[name])
        if in_use and numbers.get(name, PARAMETER_DEFAULTS[name]) == 0:
            return name
    if numbers.get("mobius") and not any(map(numbers.get, _MOBIUS_DIVISOR)):
        return _MOBIUS_DIVISOR[0]
    return None


def _read_variations(value: Any) -> dict[str, float]:
    given = {value: 1} if isinstance(value, str) else value
    if not isinstance(given, Mapping) or not value:
        raise InputError(
            f"expected variations, not {quote(value)}. "
            "Give a name such as swirl, or weights such as {swirl: 0.7, linear: 0.3}."
        )
    _refuse_unknown([key for key in given if _read_name(key) not in _KEYS])
    found: dict[str, float] = {}
    for key, number in given.items():
        name = _read_name(key)
        if name in found:
            raise InputError(f"{name} is given twice. Remove one.")
        try:
            found[name] = _NUMBER.parse(number)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    _check_parameters(found)
    return found


def _read_name(key: object) -> str:
    return parsing.read_word(key).replace("-", "_")


def _refuse_unknown(keys: list[object]) -> None:
    if not keys:
        return
    shown = ", ".join(map(quote, keys))
    cause = f"variation {shown} is" if len(keys) == 1 else f"variations {shown} are"
    hint = suggest(_read_name(keys[0]), _KEYS)
    if hint.startswith("Choose"):  # The parameters would bury the names.
        hint = suggest(_read_name(keys[0]), sorted(VARIATION_NAMES))
    raise InputError(f"the {cause} unknown. {hint}")


def _check_parameters(found: dict[str, float]) -> None:
    for name in found:
        owner = PARAMETER_OWNERS.get(name)
        if owner and owner not in found:
            raise InputError(f"{name} does nothing without {owner}. Add `{owner}: 1`.")
    if divisor := find_zero_divisor(found):
        raise InputError(f"{divisor} cannot be zero. Give it a number such as 3.")


class _Variations(values.Value):
    """A value whose JSON Schema lists every variation and parameter."""

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: Any) -> dict[str, Any]:
        weights = {
            "type": "object",
            "properties": {key: {"type": ["number", "string"]} for key in _KEYS},
            "additionalProperties": False,
        }
        return {"anyOf": [{"enum": list(VARIATION_NAMES)}, weights]}


class FlameTransform(Section):
    """One of a flame's transforms: an affine map, and then variations that bend its result."""

    affine: Annotated[tuple[float, ...], _AFFINE] = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)
    """How it scales, turns and moves the point: [a, b, c, d, e, f] for x' = ax + cy + e and y' = bx
    + dy + f, with y down. That is the order of a .flame file's coefs."""
    variations: Annotated[dict[str, float], _Variations("variations", _read_variations)] = Field(
        default={"linear": 1.0}
    )
    """How it bends the point: one variation's name, or how much of each of several, with their
    settings, such as {swirl: 0.7, julian: 0.3, julian_power: 5}."""
    weight: Annotated[float, values.number(0, MAX_COEFFICIENT, usual=(0, 4))] = 1.0
    """How often this transform is picked, compared with the others."""
    color: Annotated[float, values.number(0, 1)] = 0.0
    """With several pens: the colour that this transform pulls a dot towards, from 0 (the first pen)
    to 1 (the last)."""
    color_speed: Annotated[float, values.number(0, 1)] = 0.5
    """How much of the way to that colour each jump goes."""
    opacity: Annotated[float, values.number(0, 1)] = 1.0
    """How strongly this transform's points show. At 0 it still moves them, unseen."""
    post: Annotated[tuple[float, ...] | None, _AFFINE] = None
    """A second scale, turn and move, written like `affine` and applied after the variations."""
    chaos: Annotated[
        tuple[float, ...] | None,
        values.number(0, MAX_COEFFICIENT).listed(MAX_TRANSFORMS + MAX_SYMMETRY),
    ] = None
    """How likely each transform is to come after this one: a number for each, which multiplies its
    weight. 0 forbids it."""

"""The schema of one transform of a fractal flame."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field
from pydantic_core import CoreSchema

from plotkit.errors import InputError, quote, suggest
from plotkit.geometry.flame.names import PARAMETER_OWNERS, VARIATION_NAMES, zero_divisor
from plotkit.recipe.schema import parsing, values
from plotkit.recipe.schema.section import Section

MAX_TRANSFORMS = 100
MAX_SYMMETRY = 100
#: The largest size of a transform's numbers.
MAX_COEFFICIENT = 1e6

_NUMBER = values.number(-MAX_COEFFICIENT, MAX_COEFFICIENT)
_AFFINE = values.row((6,), "[a, b, c, d, e, f]", _NUMBER)
_KEYS = (*VARIATION_NAMES, *PARAMETER_OWNERS)


def _read_variations(value: Any) -> dict[str, float]:
    given = {value: 1} if isinstance(value, str) else value
    if not isinstance(given, Mapping) or not value:
        raise InputError(
            f"expected variations, not {quote(value)}. "
            "Give a name such as swirl, or weights such as {swirl: 0.7, linear: 0.3}."
        )
    _refuse_unknown([key for key in given if _name(key) not in _KEYS])
    found: dict[str, float] = {}
    for key, number in given.items():
        name = _name(key)
        if name in found:
            raise InputError(f"{name} is given twice. Remove one.")
        try:
            found[name] = _NUMBER.parse(number)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    _check_parameters(found)
    return found


def _name(key: object) -> str:
    return parsing.word(key).replace("-", "_")


def _refuse_unknown(keys: list[object]) -> None:
    if not keys:
        return
    shown = ", ".join(map(quote, keys))
    cause = f"variation {shown} is" if len(keys) == 1 else f"variations {shown} are"
    hint = suggest(_name(keys[0]), _KEYS)
    if hint.startswith("Choose"):  # The parameters would bury the names.
        hint = suggest(_name(keys[0]), sorted(VARIATION_NAMES))
    raise InputError(f"the {cause} unknown. {hint}")


def _check_parameters(found: dict[str, float]) -> None:
    for name in found:
        owner = PARAMETER_OWNERS.get(name)
        if owner and owner not in found:
            raise InputError(f"{name} does nothing without {owner}. Add `{owner}: 1`.")
    if divisor := zero_divisor(found):
        raise InputError(f"{divisor} cannot be zero. Give it a number such as 3.")


class _Variations(values.Value):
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

"""The corrections that a user makes to the sitters that were found in a photo."""

from typing import Any, NamedTuple

from plotkit.errors import InputError, quote
from plotkit.recipe.schema import values
from plotkit.recipe.schema.values import Value

_PERCENT, _RADIUS = values.number(-100, 200), values.number(0.05, 50)
_MOST_POINTS = 1000


class Touch(NamedTuple):
    """One click, or one stroke of the brush. Its numbers are shares of the photo's size."""

    #: Whether it adds to the sitters, or else takes away.
    keeps: bool
    points: tuple[tuple[float, float], ...]
    #: The brush's radius, as a share of the photo's width. A click has none.
    radius: float = 0

    @property
    def is_click(self) -> bool:
        return not self.radius


def read_touch(text: str) -> Touch:
    """Read a click, which is `add X Y` or `remove X Y`, or `paint R X Y...` or `erase R X Y...`.

    >>> read_touch("erase 2 50 25% 50,75")
    Touch(keeps=False, points=((0.5, 0.25), (0.5, 0.75)), radius=0.02)
    """
    verb, *words = text.lower().replace(",", " ").replace("%", " ").split() or [""]
    is_click = verb in ("add", "remove") and len(words) == 2
    is_stroke = verb in ("paint", "erase") and 3 <= len(words) <= 2 * _MOST_POINTS + 1
    if not (is_click or (is_stroke and len(words) % 2)):
        raise InputError(
            f"{quote(text)} is not understood. Write `add 40 30` or `remove 40 30`, in percentages "
            "across and down the photo; or `paint` or `erase` with a radius, then such points."
        )
    radius = 0 if is_click else _RADIUS.parse(words.pop(0)) / 100
    numbers = [_PERCENT.parse(word) / 100 for word in words]
    points = tuple(zip(numbers[::2], numbers[1::2], strict=True))
    return Touch(verb in ("add", "paint"), points, radius)


def _check_touch(value: Any) -> str:
    read_touch(str(value))
    return " ".join(str(value).split())


TOUCHES = Value("text", _check_touch).listed(1000)
SURVEY = Value("text", lambda value: "".join(str(value).split()))

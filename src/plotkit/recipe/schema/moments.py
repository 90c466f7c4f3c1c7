"""A moment in a plot, as a person names it: a time, a share of the time, or a spot on the paper."""

import re
from dataclasses import dataclass

from plotkit.errors import InputError, quote
from plotkit.recipe.schema import parsing, values

USUAL_OVERLAP = 3.0
_SPOT = values.row((2,), "x,y", values.length(-parsing.MAX_PAPER, 2 * parsing.MAX_PAPER))


@dataclass(frozen=True)
class Moment:
    """Exactly one of these is given."""

    seconds: float | None = None
    share: float | None = None
    spot: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Stretch:
    start: Moment
    end: Moment | None = None
    #: The layer that both lie in, and from whose start their times count.
    layer: str | None = None
    #: How far it starts early and ends late, in mm, without leaving the stroke.
    overlap: float = USUAL_OVERLAP


def moment(typed: str) -> Moment:
    """
    >>> [moment(text) for text in ("1,5min", "37%", "80,12.5")]  # doctest: +NORMALIZE_WHITESPACE
    [Moment(seconds=90.0, share=None, spot=None), Moment(seconds=None, share=0.37, spot=None),
     Moment(seconds=None, share=None, spot=(80.0, 12.5))]
    """
    text = parsing.word(typed).strip("()[]")
    if text.endswith("%"):
        percent = parsing.number(text[:-1])
        if not 0 <= percent <= 100:
            raise InputError(f"{text} is outside the plot. Give 0% to 100%.")
        return Moment(share=percent / 100)
    if parsing.is_time(text) or re.fullmatch(r"[\d.,]+\s*m", text):
        return Moment(seconds=parsing.seconds(text))
    if not re.search(r"[\d.a-z]\s*[, ]\s*[-\d.]", text):
        raise InputError(f"{quote(typed)} is unclear. Write 42min, 37%, or a point such as 80,120.")
    return Moment(spot=_SPOT.parse(text))

"""A picture in the layer's own pens."""

import numpy as np

from plotkit.compose.context import Context
from plotkit.drawing import Pen, is_dark
from plotkit.errors import InputError
from plotkit.geometry.color.lab import channels
from plotkit.geometry.color.mixing import Inks
from plotkit.geometry.color.separation import best_inks, separate
from plotkit.geometry.strokes import Numbers
from plotkit.recipe.schema.toned import MAX_INKS, Toned

# About the most that a line or dots cover before more ink only soaks the paper.
_FULLEST = 0.9
_MOST_TO_CHOOSE_FROM = 64


def inks_of(pens: tuple[Pen, ...], paper: str, most: list[float] | None = None) -> Inks:
    colors = np.array([channels(pen.color) for pen in pens])
    return Inks(colors, channels(paper), is_dark(paper), np.array(most or [_FULLEST] * len(pens)))


def check_pens(spec: Toned, pens: tuple[Pen, ...]) -> None:
    count = len(pens)
    if spec.inks is None and count > MAX_INKS:
        raise InputError(
            f"a picture takes up to {MAX_INKS} pens, not {count}. List fewer, or let plotkit "
            "choose with --inks 4, or `inks: 4`.",
            ("separate",),
        )
    if spec.inks and spec.inks > count:
        raise InputError(f"this is more than the pens listed ({count}). Lower it.", ("inks",))
    if count > _MOST_TO_CHOOSE_FROM:
        raise InputError(
            f"the limit is {_MOST_TO_CHOOSE_FROM} pens to choose from. List fewer.", ("inks",)
        )


def chosen_pens(
    spec: Toned, pens: tuple[Pen, ...], pixels: Numbers, context: Context
) -> tuple[Pen, ...]:
    """Those of the pens that draw these pixels best, as many as the recipe asks for."""
    seen = pixels[pixels[..., 3] > 0.5, :3]
    if not spec.inks or not len(seen):
        return pens[: spec.inks]
    places = best_inks(adjusted(seen, spec), inks_of(pens, context.page.color), spec.inks)
    chosen = tuple(pens[place] for place in places)
    names = ", ".join(pen.name for pen in chosen)
    context.note(lambda: f"the best {len(chosen)} of its {len(pens)} pens: {names}.")
    return chosen


def adjusted(colors: Numbers, spec: Toned) -> Numbers:
    """With `invert` and `gamma`, which for one pen act on its ink."""
    darkness = colors if spec.invert else 1 - colors
    return 1 - darkness**spec.gamma


def covers(pixels: Numbers, spec: Toned, inks: Inks) -> list[Numbers]:
    """For each ink, the share of each pixel that it should cover. What is transparent gets none."""
    shares = separate(adjusted(pixels[..., :3], spec), inks) * pixels[..., 3:]
    return list(np.moveaxis(shares, -1, 0))

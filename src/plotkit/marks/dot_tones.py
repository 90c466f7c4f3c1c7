"""From a tone's covers to the darkness that dots follow, and how dark so many dots can be."""

from collections.abc import Sequence

import numpy as np

from plotkit.errors import Fix, InputError, say
from plotkit.geometry.stipple.coverage import Inking, solve
from plotkit.geometry.strokes import Indices, Numbers
from plotkit.marks import dots
from plotkit.recipe.schema.stipple import Stipple

#: The exponent that stretching may reach, while the darkest cover is under `_DEEP_ENOUGH`.
MOST_STRETCH = 1.6
_DEEP_ENOUGH = 0.7
#: Lighter than this is paper, with a photograph's noise on it.
BARE = 0.02
# Stretching takes at most this much grey for paper; half as much if joins make ink cheap.
_GREYEST_PAPER = 0.12
_PALEST_BLACK = 0.75


def stretched(spec: Stipple, grids: list[Numbers], allowed: Numbers) -> list[Numbers]:
    """With the darkest of all at 1."""
    seen = np.concatenate([darkness[allowed > 0][::7] for darkness in grids])
    lightest, darkest = np.quantile(seen, [0.01, 0.998])
    paper = (
        min(lightest, _GREYEST_PAPER / (2 if spec.join else 1), darkest / 4) if spec.stretch else 0
    )
    grids = [np.where(d > max(BARE, paper), d - paper, 0) * allowed for d in grids]
    if not any(darkness.any() for darkness in grids):
        parts, flag = ("dark", "--no-invert") if spec.invert else ("light", "--invert")
        raise InputError(
            say(
                "the picture is blank where the dots would go. Use another picture, or ink its "
                "{} parts with {}.",
                parts,
                Fix("invert", not spec.invert, flag),
            )
        )
    # A few dark lines on much paper are still its black.
    inked = np.concatenate([darkness[darkness > 0][::7] for darkness in grids])
    black = float(np.quantile(inked, 0.998))
    if spec.join:  # Nothing else limits its ink, and a pale picture must not turn black.
        black = max(black, _PALEST_BLACK if spec.stretch else 1)
    return [np.minimum(darkness / black, 1) for darkness in grids]


def depth_and_stretch(
    inks: Sequence[Inking], count: int, most_stretch: float
) -> tuple[float, float]:
    """How much of the darkest paper so many dots cover, and how far tones are stretched for it."""
    stretch = solve(lambda x: dots.depth_of(inks, count, x), _DEEP_ENOUGH, 1, most_stretch)
    return dots.depth_of(inks, count, stretch), stretch


def shares(count: int, inks: Sequence[Inking], depth: float, stretch: float) -> Indices:
    """Whole numbers of dots that add up to the count."""
    reached = np.cumsum([ink.dots(depth, stretch) for ink in inks])
    ends: Indices = np.round(reached / reached[-1] * count).astype(np.int64)
    return np.diff(ends, prepend=0)

"""From a picture's darkness to how many strokes should cross each pixel."""

import numpy as np

from plotkit.geometry.grids import eased, soft
from plotkit.geometry.strokes import Numbers

#: Strokes this close together leave no paper between them.
SOLID = 1.22
_GREYEST_PAPER, _PALEST_BLACK = 0.3, 0.75
# In pen widths: detail finer than this is made bolder.
_DETAIL = 6.5


def on_white_paper(darkness: Numbers, seen: Numbers) -> Numbers:
    """With the lightest twentieth of what is `seen` as bare paper, unless it is all one grey."""
    lightest, darkest = np.quantile(seen, [0.05, 0.999])
    paper = min(lightest, _GREYEST_PAPER, darkest - lightest)
    levelled: Numbers = ((darkness - paper) / (max(darkest, _PALEST_BLACK) - paper)).clip(0, 1)
    return levelled


def with_bold_detail(darkness: Numbers, clarity: Numbers, gamma: float) -> Numbers:
    """Clear detail is doubled and noise is halved. Broad, pale areas are left bare."""
    broad = soft(darkness, _DETAIL).clip(0, 1)
    detail = (0.5 + 1.6 * np.minimum(2 * clarity, 1)) * (darkness - broad)
    tone = broad**gamma * eased(broad, 0.08, 0.22)
    cover: Numbers = (tone + detail).clip(0, 1) * (darkness > 0.02)
    return cover


def as_strokes(cover: Numbers) -> Numbers:
    """The last of the paper is the hardest to cover, since strokes then overlap."""
    strokes: Numbers = np.minimum(cover, 1) + (SOLID - 1) * eased(cover, 0.8, 1)
    return strokes


def swollen(cover: Numbers) -> Numbers:
    """A fold that is blacker than ink can be grows wider instead, as an engraver's line swells."""
    for _ in range(6):
        cover = np.minimum(cover, 1) + soft(np.maximum(cover - 1, 0), 1.5)
    return cover

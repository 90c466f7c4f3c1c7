"""How well ink keeps a picture's features, and whether the paper and pen can hold them at all."""

import numpy as np

from plotkit.geometry.strokes import Flags, Numbers

# In mm: detail is what lies between these two blurs.
_FINE, _BROAD = 0.5, 2.0
_FAINTEST = 0.004
#: The picture's own features are judged on so many pixels along its longer side.
FEATURE_PIXELS = 400


def detail_match(ink: Numbers, picture: Numbers, counts: Flags, per_mm: float) -> float | None:
    """The correlation of their detail, where it `counts`. Both are lightness.

    None for a picture that has no detail, such as a plain gradient.
    """
    ours, theirs = (
        (_gaussian(x, _FINE * per_mm) - _gaussian(x, _BROAD * per_mm))[counts]
        for x in (ink, picture)
    )
    ours, theirs = ours - ours.mean(), theirs - theirs.mean()
    if theirs.std() < _FAINTEST:
        return None
    return float((ours * theirs).sum() / (np.sqrt((ours**2).sum() * (theirs**2).sum()) + 1e-9))


def edges_kept(picture: Numbers, blur: float) -> float:
    """The share of a picture's edges, by their strength, that outlasts a blur of so many pixels."""

    def strength(sigma: float) -> float:
        down, across = np.gradient(_gaussian(picture, sigma))
        return float(np.sqrt(down**2 + across**2).sum())

    # The least blur keeps grain and noise from counting as features.
    return (strength(np.hypot(blur, 1)) + 1e-9) / (strength(1) + 1e-9)


def _gaussian(grid: Numbers, sigma: float) -> Numbers:
    """By NumPy alone: SciPy's images take longer to load than a small picture does to draw."""
    reach = int(3 * sigma) + 1
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2).astype(np.float32)
    blurred = grid.astype(np.float32)
    for _ in range(2):
        padded = np.pad(blurred, ((0, 0), (reach, reach)), mode="symmetric")
        flat = np.convolve(padded.ravel(), weights / weights.sum(), mode="same")
        blurred = flat.reshape(padded.shape)[:, reach:-reach].T
    return blurred.astype(float)

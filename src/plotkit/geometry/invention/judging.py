"""Telling a picture worth plotting from mush, by a small and noisy sample of its points."""

from dataclasses import dataclass

import numpy as np

from plotkit.geometry.chaos.density import Samples, shaded, tally
from plotkit.geometry.strokes import Bounds, Numbers, Points

_SIDE = 64


@dataclass(frozen=True)
class Looks:
    #: The share of a square round the frame that would have to be evenly inked to hold its ink.
    spread: float
    #: How much of its shading is fine structure rather than noise or broad slopes.
    detail: float
    #: How much its shading varies where there is ink.
    contrast: float
    #: How dark the frame's border is, beside the rest.
    cropped: float
    #: How much its shading runs in lines and folds, rather than lying in blotches.
    grain: float
    #: The share of its ink that is a pale fog.
    haze: float
    #: How dark its very centre is, beside the rest.
    hub: float


def looks_of(points: Points, frame: Bounds) -> Looks:
    left, top, right, bottom = frame
    longer = max(right - left, bottom - top)
    shape = tuple(max(8, round(_SIDE * side / longer)) for side in (bottom - top, right - left))
    halves = [Samples(half, half[:, 0]) for half in np.array_split(points, 2)]
    first, second = (tally([half], frame, (shape[0], shape[1]))[0] for half in halves)
    tone = shaded(first + second, 0.4)
    if not tone.any():
        return Looks(0, 0, 0, 0, 0, 0, 0)
    # Noise differs between the two halves, so only true structure survives their product.
    ripples = [part - _blurred(part) for part in (shaded(first, 0.4), shaded(second, 0.4))]
    power = float((tone**2).sum())
    inked = tone[tone > 0.1]
    border = np.concatenate([tone[0], tone[-1], tone[:, 0], tone[:, -1]])
    return Looks(
        spread=float(tone.sum()) ** 2 / power / _SIDE**2,
        detail=max(float((ripples[0] * ripples[1]).sum()) / power, 0) ** 0.5,
        contrast=float(inked.std() / inked.mean()),
        cropped=float(border.mean() / inked.mean()),
        grain=_grain(tone),
        haze=float(tone[tone < 0.25].sum() / tone.sum()),
        hub=float(_blurred(tone)[shape[0] // 2, shape[1] // 2] / inked.mean()),
    )


def shortfall(*margins: float) -> float:
    """How far a picture is from passing, given by how much it clears each mark."""
    return sum(max(-margin, 0) for margin in margins)


def _grain(tone: Numbers) -> float:
    """How well neighbouring slopes agree in direction: the structure tensor's coherence."""
    down, across = np.array(np.gradient(tone))
    xx, yy, xy = (_blurred(product) for product in (across**2, down**2, across * down))
    return float(np.sqrt((xx - yy) ** 2 + 4 * xy**2).sum() / max((xx + yy).sum(), 1e-12))


def _blurred(grid: Numbers) -> Numbers:
    padded = np.pad(grid, 1, mode="edge")
    rows = padded[:-2] + padded[1:-1] + padded[2:]
    blurred: Numbers = (rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]) / 9
    return blurred

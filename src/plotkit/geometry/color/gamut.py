"""Bringing a picture's colours within the lightness that some inks reach on their paper."""

import numpy as np

from plotkit.geometry.color.lab import to_lab
from plotkit.geometry.color.mixing import Inks
from plotkit.geometry.strokes import Numbers

# The contrast that is left at the far end of the shadows or highlights, where there is room.
_LEAST_SLOPE = 0.3
_SHARPEST_BEND = 6


def lightness_reached(inks: Inks) -> tuple[float, float]:
    """Of the darkest mix and the lightest, from 0 to 1."""
    reached = to_lab(inks.mix(inks.overprints() * inks.most))[:, 0] / 100
    return float(reached.min()), float(reached.max())


def within_reach(lab: Numbers, inks: Inks) -> Numbers:
    """Black and white become the darkest and lightest mixes, and mid-tones move least."""
    darkest, lightest = lightness_reached(inks)
    ramp = np.linspace(0, 1, 256)
    lowered = 1 - _lifted(1 - ramp, 1 - lightest)
    floor = float(np.interp(darkest, lowered, ramp))
    lightness = 100 * np.interp(_lifted(lab[..., 0] / 100, floor), ramp, lowered)

    # The eye takes tinted paper for white or black, so no ink is spent on cancelling its tint.
    paper = to_lab(inks.paper)
    nearness = 1 - np.abs(lightness - paper[0]) / max(100 * (lightest - darkest), 1)
    tint = paper[1:] * nearness.clip(0, 1)[..., None] ** 4
    return np.concatenate([lightness[..., None], lab[..., 1:] + tint], axis=-1)


def _lifted(values: Numbers, floor: float) -> Numbers:
    """0 rises to the floor and 1 stays, along a curve that always climbs."""
    bend = min(max((1 - _LEAST_SLOPE) / max(floor, 1e-6), 1), _SHARPEST_BEND)
    lifted: Numbers = values + floor * (1 - values).clip(0, 1) ** bend
    return lifted

"""Finding the lights of a face, which are its teeth and the whites and glints of its eyes.

Skin may be just as bright, and a highlight on it must not become a hole in the line's pattern. But
a light is less red than skin, and lips or lids close it off from the skin all the way round.
"""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from plotkit.draw.sitters.portrait import Portrait
from plotkit.geometry.grids import blur_grid, smoothstep
from plotkit.geometry.strokes import Flags, Numbers

# In widths of a face: how far below its middle a mouth is sought, and how far across and down.
_MOUTH_BELOW, _MOUTH = 0.33, (0.4, 0.24)
# In widths of a face: how far an eye reaches across and down from its middle. That lies a little
# below its darkest spot, which takes in the lashes.
_HUMAN_EYE, _ANIMAL_EYE, _SAG = (0.12, 0.04), (0.07, 0.06), 0.01
# In widths of a face: the widest gap between two teeth.
_TOOTH_GAP = 1 / 40
# How much whiter a light is than the way out of it: where it begins to count, and counts in full.
_TEETH, _WHITES = (0.03, 0.17), (0.03, 0.18)
# Teeth are at least this share of a face's width squared, times how far they stand out.
_FEWEST_TEETH = 0.0012
# Teeth have at most this share of the skin's redness, plus the second, which lets a grey photo
# through. An upper lip in bright light has more.
_REDDEST_TEETH, _GREY = 0.5, 0.03
# A patch this far below a face's middle, in its widths, is likely the shine on a lower lip. So it
# may have only such a share of that redness.
_LOWER_LIP = (0.34, 0.42), (1, 0.6)
# A row of teeth is at least this many times as long as it is high, and nearer level than upright.
_ROW = 1.9


def rate_lights(pixels: Numbers, portrait: Portrait) -> Numbers:
    """Say how much each of a portrait's lit pixels is a light, from 0 to 1."""
    rows, columns = pixels.shape[:2]
    lights = np.zeros((rows, columns))
    for head in portrait.heads:
        width = head.width * columns
        x, y, reach = head.x * columns, head.y * rows, 0.7 * width
        near = tuple(slice(max(int(at - reach), 0), int(at + reach) + 1) for at in (y, x))
        down, across = np.indices((rows, columns))[:, near[0], near[1]]
        red, green = pixels[near][..., 0], pixels[near][..., 1]
        whiteness = blur_grid(green - 0.7 * (red - green).clip(0), width / 250)
        matte, _, face, eyes = (plane[near] for plane in portrait.parts)
        skin = float(np.median(whiteness[face >= face.max() / 2]))
        across, down = (across - x) / width, (down - y) / width
        openings = np.zeros_like(eyes)
        wide, high = _ANIMAL_EYE if head.is_animal else _HUMAN_EYE
        for pupil in _find_pupils(pixels[near][..., :3].max(axis=2), eyes, width):
            away = np.hypot((across - across[pupil]) / wide, (down - down[pupil] - _SAG) / high)
            openings = np.maximum(openings, 1 - smoothstep(away, 0.8, 1.2))
        found = smoothstep(_measure_rise(whiteness, openings + eyes > 0.1), *_WHITES) * openings
        found *= smoothstep(whiteness - skin, -0.2, 0)
        if not head.is_animal:
            mouth = np.hypot(across / _MOUTH[0], (down - _MOUTH_BELOW) / _MOUTH[1]) < 1
            teeth, redness = _rate_teeth(whiteness - skin, mouth, width), 1 - green / (red + 0.01)
            most = _REDDEST_TEETH * np.median(redness[face >= face.max() / 2]) + _GREY
            if (redness * teeth).sum() <= (most * np.interp(down, *_LOWER_LIP) * teeth).sum():
                found = np.maximum(found, teeth)
        lights[near] = np.maximum(lights[near], found * matte)
    return lights


def _find_pupils(brightness: Numbers, eyes: Numbers, width: float) -> Iterator[tuple[int, int]]:
    """Give the row and the column of the darkest spot in each of up to two eyes."""
    spots = blur_grid(brightness, width / 12) - blur_grid(brightness, width / 45)
    scores = spots * blur_grid(eyes, width / 20) * (eyes > 0.1)
    down, across = np.indices(eyes.shape)
    for _ in range(2):
        row, column = divmod(int(scores.argmax()), scores.shape[1])
        if scores[row, column] > 0:
            yield row, column
        scores[np.hypot(down - row, across - column) < width / 4] = 0


def _rate_teeth(whiteness: Numbers, mouth: Flags, width: float) -> Numbers:
    """Rate the patch of a mouth that stands out most, if it is like teeth. Skin has the value 0."""
    rise = _measure_rise(whiteness, mouth) * smoothstep(whiteness, -0.1, 0.08)
    rise = ndimage.grey_closing(rise, (1, 2 * round(_TOOTH_GAP * width / 2) + 1))
    teeth = smoothstep(rise, *_TEETH)
    patches, _ = ndimage.label(teeth > 0.2)
    sums = np.bincount(patches.ravel(), (rise * (patches > 0)).ravel())
    is_best: Flags = patches == sums.argmax()
    if sums.max() < _FEWEST_TEETH * width**2:
        return np.zeros_like(teeth)
    spread = np.cov(np.nonzero(is_best), bias=True)
    short, long = np.linalg.eigvalsh(spread)
    is_row = bool(long > _ROW**2 * short and spread[1, 1] > spread[0, 0])
    return teeth * is_best * is_row


def _measure_rise(values: Numbers, within: Flags) -> Numbers:
    """Say how far each pixel stands above the lowest point of its highest way out of an area."""
    level = np.where(within, values.min(), values)
    while True:
        wider = np.minimum(ndimage.maximum_filter(level, 3), values)
        if (wider == level).all():
            rise: Numbers = values - level
            return rise
        level = wider

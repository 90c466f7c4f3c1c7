"""Lighting a portrait: each face is exposed for, clothes are lightened, and the bust fades out.

The photo's lightness is split into a base, which keeps only strong edges, and the detail on top of
it. The base is given new tones and the detail is put back, so eyes and teeth stay as clear as they
were. The bust and the background fade by their opacity, which serves light ink as well as dark.
"""

import numpy as np

from plotkit.draw.sitters.portrait import Parts, Portrait
from plotkit.formats.image.pixels import to_grey
from plotkit.geometry.grids import average_boxes, blur_grid, blur_weighted, smoothstep
from plotkit.geometry.strokes import Numbers

# A face's grey in the photo, against its highlights, and the grey that it is given. The order is
# kept, so dark skin stays darker than fair.
_SKIN = (0.15, 0.4, 0.6, 0.85), (0.56, 0.66, 0.76, 0.82)
_FUR = (0.05, 0.35, 0.85), (0.4, 0.6, 0.78)
# The palest that broad parts of skin and of hair may be.
_PALEST_SKIN, _PALEST_HAIR = 0.9, 0.76
# The shine on dark skin is no more than this much paler than the skin, or the face would look fair.
_SHINE = 0.15
# The share of broad light and shade that a face keeps, and the strength that its detail is given.
_MODELLING, _DETAIL = 0.75, 0.085
# The darkness of white and of black clothes.
_CLOTHES = 0.1, 0.62
# In light ink, black clothes take this much, or they would have no body.
_DARKEST_LIGHT_CLOTH = 0.25
# A background that is faded keeps this share of its ink.
_FADED = 0.25
# In widths of a face: how far from the frame the bust starts to fade.
_FADE = 0.55


def light_portrait(
    pixels: Numbers, portrait: Portrait, background: str, exposes: bool, is_light_ink: bool
) -> Numbers:
    """Prepare the pixels of a crop. `background` is keep, fade or bare."""
    rows, columns = pixels.shape[:2]
    parts, face = portrait.resize((columns, rows)), portrait.face_width * columns
    colors, opacity = pixels[..., :3], parts.matte
    if exposes and portrait.heads:
        greys = to_grey(*np.moveaxis(colors, -1, 0))
        lit = _expose(greys, parts, portrait, is_light_ink)
        # Each colour keeps its hue. Its strength follows its lightness, but not into the noise.
        strength = ((lit + 0.15) / (greys + 0.15)).clip(0, 1.5)[..., None]
        colors = (lit[..., None] + (colors - greys[..., None]) * strength).clip(0, 1)
    if background == "keep":
        blend = parts.matte[..., None]
        return np.dstack([colors * blend + pixels[..., :3] * (1 - blend), pixels[..., 3]])
    opacity = opacity * fade_bust(parts, face)
    if background == "fade":
        behind = _FADED * (1 - parts.matte) * pixels[..., 3] * _fade_to_frame(opacity.shape, face)
        soft = np.dstack([blur_grid(pixels[..., k], face / 60) for k in range(3)])
        mixed = colors * opacity[..., None] + soft * behind[..., None]
        opacity = opacity + behind
        colors = mixed / np.maximum(opacity, 1e-6)[..., None]
    # Some marks look at colours and not at opacity, so the bare ground gets the paper's.
    return np.dstack([np.where(opacity[..., None] > 0.002, colors, not is_light_ink), opacity])


def fade_bust(parts: Parts, face: float) -> Numbers:
    """Give the share of its ink that each pixel keeps. `face` is a face's width in pixels."""
    near_head = smoothstep(blur_grid(parts.head, face / 8), 0.05, 0.6)
    kept: Numbers = np.maximum(_fade_to_frame(parts.head.shape, face), near_head)
    return kept


def _fade_to_frame(shape: tuple[int, ...], face: float) -> Numbers:
    """Fall from 1 to 0 towards the sides and the bottom, with round corners."""
    rows, columns = shape
    reach = min(_FADE * face, min(rows, columns) / 4)
    across = abs(np.arange(columns) + 0.5 - columns / 2) - (columns / 2 - 0.6 * reach)
    down = np.arange(rows)[:, None] + 0.5 - (rows - reach)
    return 1 - smoothstep(np.hypot((across / 0.6).clip(0), down.clip(0)) / reach, 0, 1)


def _expose(greys: Numbers, parts: Parts, portrait: Portrait, is_light_ink: bool) -> Numbers:
    rows, columns = greys.shape
    face, inside = portrait.face_width * columns, parts.matte + 1e-3
    if not (is_head := parts.head * parts.matte > 0.5).any():
        return greys
    black = min(np.quantile(greys[is_head], 0.005), 0.25)
    greys = (greys - black).clip(0)

    # Each face has its own exposure, which gives way smoothly to its neighbour's.
    down, across = np.arange(rows)[:, None], np.arange(columns)
    weights, levels, targets = np.zeros((3, rows, columns))
    for head in portrait.heads:
        away = np.hypot(across - head.x * columns, down - head.y * rows) / (head.width * columns)
        own = (away < 0.6) & (parts.face > 0.5) & (parts.eyes < 0.5)
        skin = max(float(np.quantile(greys[own if own.any() else away <= away.min()], 0.6)), 0.04)
        wanted = np.interp((skin + black) / portrait.white, *(_FUR if head.is_animal else _SKIN))
        weight = 1 / (0.5 + away) ** 8
        weights += weight
        levels += weight * skin
        targets += weight * wanted
    level, target = levels / weights, targets / weights

    # From here on, 0 is the tone of the skin, and -1 is black.
    ratio = greys / level
    tones = np.where(ratio > 1, np.log(np.maximum(ratio, 1)), ratio - 1)
    base = _find_base(tones, inside, face / 7, 0.16)
    detail = tones - base
    is_face = parts.face * parts.matte
    usual = np.sqrt(blur_weighted(detail**2, is_face, face / 2)) + 1e-6
    detail *= (_DETAIL / usual).clip(0.8, 1.8)
    broad = blur_grid(base * is_face, face / 5) / (blur_grid(is_face, face / 5) + 0.02)
    base -= (1 - _MODELLING) * broad * parts.face

    lit = target * (1 + base)
    palest = _PALEST_HAIR + (np.minimum(target + _SHINE, _PALEST_SKIN) - _PALEST_HAIR) * parts.face
    knee = palest - 0.14
    lit = np.minimum(lit, knee) + 0.14 * np.tanh((lit - knee).clip(0) / 0.14)
    clothes = 1 - smoothstep(blur_grid(parts.head, face / 10), 0.02, 0.7)
    pale, dark = _CLOTHES
    if is_light_ink:
        cloth = _DARKEST_LIGHT_CLOTH + (dark - _DARKEST_LIGHT_CLOTH) * lit.clip(0, 1)
    else:
        cloth = 1 - pale - (dark - pale) * (1 - lit / _PALEST_HAIR).clip(0, 1)
    lit += (cloth - lit) * clothes
    exposed: Numbers = (lit + detail * target * (1 - 0.3 * clothes)).clip(0, 1)
    return exposed


def _find_base(tones: Numbers, inside: Numbers, radius: float, edge: float) -> Numbers:
    """Smooth the sitters' tones, but keep each step higher than `edge`. It is a guided filter."""
    box = max(round(radius / 2), 1)
    share = average_boxes(inside, box)

    def average(plane: Numbers) -> Numbers:
        return average_boxes(plane * inside, box) / share

    mean = average(tones)
    spread = (average(tones**2) - mean**2).clip(0)
    kept = spread / (spread + edge**2)
    return average(kept) * tones + average((1 - kept) * mean)

"""Choosing a photograph's settings, for the best picture that the paper and the pens allow."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from plotkit.errors import under
from plotkit.formats.image.pixels import GLANCE, grey, has_opacity, scaled_to
from plotkit.geometry.strokes import Numbers
from plotkit.placing import Box
from plotkit.recipe.schema.curve import Curve
from plotkit.recipe.schema.engrave import Engrave
from plotkit.recipe.schema.settings import PenSpec
from plotkit.recipe.schema.stipple import Stipple
from plotkit.recipe.schema.values import AUTO
from plotkit.tones.picture import Picture

#: The keys whose `auto` depends on the picture's pixels or its size on the paper.
FROM_THE_PICTURE = {"levels", "gamma", "sharpen", "density", "smooth", "join_distance"}
# Marks on a clear ground are of one shade if their greys spread no further than this.
_ONE_SHADE = 0.12
# The darkness that suits each style, for the middle tones in the middle of the picture.
_MIDDLES = {"engraving": 0.41, "line": 0.5, "dots": 0.4}
# The line needs a fine pattern on skin, so it is kept darker.
_GAMMAS = {"engraving": (0.75, 1.3), "line": (0.8, 1.35), "dots": (0.9, 1.6)}
# Levels move no further than this from black and white, or a misty picture would turn to noise.
_DARKEST_WHITE, _PALEST_BLACK = 0.55, 0.4
_WHITE, _LIGHTEST_SKIN = 0.93, 0.87
# In pen widths across the picture: below this a pen is a marker, and above that it is fine.
_FEW_PENS, _MANY_PENS = 200, 450


def choose_what_to_ink(picture: Picture, is_light_ink: bool) -> dict[str, bool]:
    """Settle `trace` and `invert`, which say whether the picture is a drawing and where its ink is.

    A photograph is drawn as a positive. A drawing's lines get the ink, whatever their colour.
    """
    spec = picture.spec
    trace = spec.trace if isinstance(spec, Engrave) else False
    invert = is_light_ink if spec.invert == AUTO else spec.invert
    if trace or (spec.invert == AUTO and is_light_ink):
        from plotkit.tones.drawings import look_at  # It brings SciPy's images.

        with under("image"):
            look = look_at(picture.content, str(spec.image), picture.crop.size, picture.crop.window)
        # With light ink, `invert: true` only says what the pen says already.
        if look.is_drawing and (spec.invert == AUTO or (trace and invert and is_light_ink)):
            invert = look.is_light
        if trace == AUTO:
            trace = look.is_drawing and invert == look.is_light
    if spec.invert == AUTO and not (trace or spec.uses_own_pens or spec.process):
        invert = _suit_stencil(picture, invert)
    return {"invert": invert, "trace": trace} if isinstance(spec, Engrave) else {"invert": invert}


def _suit_stencil(picture: Picture, invert: bool) -> bool:
    """Marks of one shade on a clear ground are there to be inked, be they black or white."""
    if not has_opacity(picture.content, str(picture.spec.image)):
        return invert
    greys, opacity = _glance_at(picture)
    if opacity.mean() > 0.95 or not opacity.any():
        return invert
    darkest, lightest = np.quantile(greys[opacity > opacity.max() / 2], [0.01, 0.99])
    return bool(darkest > 0.5) if lightest - darkest < _ONE_SHADE else invert


def _glance_at(picture: Picture) -> tuple[Numbers, Numbers]:
    pixels = picture.as_taken(scaled_to(GLANCE, picture.crop.size))
    return grey(*np.moveaxis(pixels[..., :3], -1, 0)), pixels[..., 3]


def choose_for_picture(picture: Picture, box: Box, pens: Sequence[PenSpec]) -> dict[str, Any]:
    """Give what each `auto` should be, once `separate`, `trace` and `invert` are settled."""
    spec, size, is_drawing = picture.spec, picture.crop.size, picture.spec.is_traced
    style = {Engrave: "engraving", Curve: "line", Stipple: "dots"}[type(spec)]
    greys, opacity = _glance_at(picture)
    if spec.levels != AUTO:
        black, white = (level / 255 for level in spec.levels or (0, 255))
    else:
        black, white = (0, 1) if is_drawing else _levels(greys[opacity > 0.5])
        # The bent line draws white skin as a coarse jigsaw, so only a true white is left white.
        if isinstance(spec, Curve) and spec.detail and white < _WHITE:
            white = min(white / _LIGHTEST_SKIN, 1)
    greys = ((greys - black) / (white - black)).clip(0, 1)

    pen_width = min(pen.width for pen in pens)
    scale = min(box.width / size[0], box.height / size[1])
    across = scale * math.sqrt(math.prod(size)) / pen_width
    fineness = float(np.interp(across, (_FEW_PENS, _MANY_PENS), (0, 1)))
    gamma = 1.0
    if not (is_drawing or spec.uses_own_pens or spec.process):
        gamma = _gamma(greys if spec.invert else 1 - greys, opacity, style, spec.invert, fineness)
    # A large sheet is seen from further away, so it can do with fewer lifts.
    join_distance = round((3.6 + 1.2 * fineness) * pen_width, 2)
    return {
        "levels": (float(round(255 * black)), float(round(255 * white))),
        "gamma": gamma,
        # Only what is nearly as fine as the pen is sharpened. A large sheet has coarser features.
        "sharpen": 0.0 if is_drawing else round(0.6 * fineness**2, 1),
        "density": round(max(1.1 - 0.25 * fineness, 1.0), 2),
        "smooth": round(min(0.3 + 0.4 * fineness, 0.5), 2),
        "join_distance": join_distance if isinstance(spec, Stipple) and spec.join else None,
    }


def _levels(greys: Numbers) -> tuple[float, float]:
    if not len(greys) or np.ptp(greys) < 0.04:
        return 0, 1
    black, white = np.quantile(greys, [0.005, 0.995]).tolist()
    return min(black, _PALEST_BLACK), max(white, _DARKEST_WHITE)


def _gamma(cover: Numbers, opacity: Numbers, style: str, is_light: bool, fineness: float) -> float:
    """A sitter against the light is opened up, and a pale picture is deepened."""
    down, across = np.meshgrid(*(np.linspace(-1, 1, n) for n in cover.shape), indexing="ij")
    weights = np.exp(-3 * (across**2 + (down + 0.15) ** 2)) * opacity * (cover > 0.04)
    # Black hair and clothes say nothing of how the face is lit.
    weights *= np.where(cover > 0.9, 0.2, 1)
    if not weights.any():
        return 1.0
    middle = float(np.clip(np.average(cover, weights=weights), 0.05, 0.95))
    # Light ink glares, so it needs less.
    wanted = _MIDDLES[style] - 0.1 * is_light
    least, most = _GAMMAS[style]
    if style == "line":  # On a large sheet its pattern is fine enough anyway.
        wanted, least = wanted - 0.1 * fineness**2, least + 0.3 * fineness**2
    return round(float(np.clip(math.log(wanted) / math.log(middle), least, most)), 2)

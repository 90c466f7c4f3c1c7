"""What a curve follows: an image or a built-in field, as one tone for each ink."""

import math
from functools import partial

import numpy as np

from plotkit.compose.context import Context
from plotkit.compose.frames import Frame
from plotkit.errors import under
from plotkit.formats.image.pixels import inks, read_pixels
from plotkit.geometry import fields
from plotkit.geometry.curve.subdivision import Tone
from plotkit.geometry.strokes import Numbers, Points
from plotkit.recipe.schema.curve import Curve

_MOST_PIXELS = 30_000_000


def field_tone(spec: Curve, frame: Frame, context: Context) -> Tone:
    def tone(points: Points) -> Numbers:
        assert spec.tone is not None
        if frame.region is not None:  # A field spans the points that it is given.
            points = points.clip(frame.picture[:2], frame.picture[2:])
        if spec.tone.kind == "linear":
            darkness = fields.linear(points, spec.tone.angle)
        elif spec.tone.kind == "radial":
            darkness = fields.radial(points)
        else:
            darkness = fields.noise(points, spec.tone.scale, context.stream())
        return (1 - darkness if spec.invert else darkness) ** spec.gamma

    return tone


def image_tones(spec: Curve, content: bytes, frame: Frame, iteration: int) -> list[Tone]:
    """The image fills the frame, at about a pixel for each of the finest triangles."""
    outline, corners = frame.outline, np.reshape(frame.picture, (2, 2))
    sides = corners[1] - corners[0]
    per_unit = math.sqrt(outline.count(iteration) / outline.area)
    # A cut-out may be a tiny part of its photograph.
    per_unit = min(per_unit, math.sqrt(_MOST_PIXELS / sides.prod()))
    width, height = (max(1, round(side * per_unit)) for side in sides)
    with under("image"):
        pixels = read_pixels(content, str(spec.image), (width, height))

    def tone(grid: Numbers, points: Points) -> Numbers:
        return fields.sampled(grid, (points - corners[0]) / sides)

    amounts = inks(pixels, spec.separate, spec.invert)
    return [partial(tone, amount.clip(0, 1) ** spec.gamma) for amount in amounts]

"""A portrait's parts on the pixels of the mark that draws it."""

from typing import NamedTuple

import numpy as np

from plotkit.draw.regions.frames import Frame
from plotkit.draw.sitters.exposure import fade_bust
from plotkit.draw.sitters.lights import rate_lights
from plotkit.draw.sitters.portrait import Parts, Portrait
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.picture import Picture
from plotkit.draw.tones.tone import Cover
from plotkit.geometry.grids import blur_grid, smoothstep
from plotkit.geometry.strokes import Numbers


class Sitters(NamedTuple):
    """A portrait on a mark's grid. Each plane runs from 0 to 1."""

    parts: Parts
    #: Faces, and people's ears and necks.
    skin: Numbers
    #: Teeth and the whites of eyes, if the ink is to leave them bare.
    lights: Numbers
    #: The share of its ink that each pixel keeps as the bust fades out.
    fade: Numbers
    #: 1 where the nearest face is a person's, and 0 where it is an animal's or there is none.
    human: Numbers
    #: The usual width of a face, in pixels.
    face: float


def place_sitters(picture: Picture, portrait: Portrait, frame: Frame, grid: Grid) -> Sitters:
    rows, columns = portrait.parts.matte.shape
    down, across = np.arange(rows)[:, None], np.arange(columns)
    distances = [np.hypot(across - x.x * columns, down - x.y * rows) for x in portrait.heads]
    human = np.zeros((rows, columns))
    if distances:
        human += np.take([not x.is_animal for x in portrait.heads], np.argmin(distances, axis=0))
    fade = np.ones((rows, columns))
    if picture.spec.background != "keep":
        fade = fade_bust(portrait.parts, portrait.face_width * columns)
    pixels = picture.read_as_taken((columns, rows))
    skin, lights = find_skin(portrait, pixels), np.zeros((rows, columns))
    if picture.has_bare_lights:
        lights = rate_lights(pixels, portrait)
    skin, lights, fade, human, *parts = (
        Cover.of(plane, frame).shade(grid).darkness
        for plane in (skin, lights, fade, human, *portrait.parts)
    )
    face = portrait.face_width * frame.picture_sides[0] / grid.pixel[0]
    return Sitters(Parts(*parts), skin, lights, fade, human, face)


def find_skin(portrait: Portrait, pixels: Numbers) -> Numbers:
    """Find each face, and whatever has its colour where a person's ears and neck would be."""
    rows, columns = pixels.shape[:2]
    down, across = np.arange(rows)[:, None], np.arange(columns)
    red, green, blue = (blur_grid(pixels[..., k], 2) for k in range(3))
    colors = np.dstack([green / 4, (red - green) / 1.5, green - blue])
    skin = np.zeros((rows, columns))
    for head in portrait.heads:
        width = head.width * columns
        x, y = (across - head.x * columns) / width, (down - head.y * rows) / width
        face = portrait.parts.face * (1 - smoothstep(np.hypot(x, y), 0.9, 1.1))
        if head.is_animal or not (face > 0.5).any():  # An animal has no bare ears or neck.
            skin = np.maximum(skin, face)
            continue
        unlike = np.linalg.norm(colors - np.median(colors[face > 0.5], axis=0), axis=2)
        near = smoothstep(blur_grid(face, width / 7), 0, 0.4)
        neck = 1 - smoothstep(np.hypot(x / 0.55, (y - 0.7) / 0.75), 0.8, 1.1)
        # The nearer a pixel is to the face, the less its colour need match.
        allowed = np.maximum(0.15 * np.sqrt(near), 0.12 * neck)
        skin = np.maximum.reduce([skin, face, smoothstep(allowed - unlike, 0, 0.04)])
    return smoothstep(blur_grid(skin, portrait.face_width * columns / 30), 0.2, 0.7)

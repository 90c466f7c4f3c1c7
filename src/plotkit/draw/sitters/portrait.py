"""Framing the sitters, and cutting them out along their true edge.

A survey is only as fine as the model's patches. Within a patch of its edge, each pixel is judged by
the colours of the sitter and of the background nearby, and then smoothed along the photo's edges.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage, sparse
from scipy.sparse.linalg import splu

from plotkit.draw.sitters.survey import WHOLE, Survey
from plotkit.formats.image.pixels import scale_size
from plotkit.geometry.grids import blur_grid, smoothstep
from plotkit.geometry.strokes import Bounds, Flags, Numbers
from plotkit.recipe.schema.portrait import Touch

#: A portrait is worked out on this many pixels along its longer side.
SIDE = 520
# In widths of a face, from its middle: how far the frame reaches to each side and below. A group
# is framed more closely, so that its faces stay large.
_ALONE, _IN_A_GROUP = (1.2, 1.55), (0.95, 1.5)
# In widths of a face: the room round the hair, and the furthest that hair or a hat can reach.
_ROOM, _WIDEST_HEAD = 0.1, 2.0


class Parts(NamedTuple):
    """How much each pixel is of each part, from 0 to 1."""

    #: The sitters, with a soft edge where there is hair.
    matte: Numbers
    #: Faces, hair and hats.
    head: Numbers
    #: Faces, with their eyes and mouths.
    face: Numbers
    eyes: Numbers


class Head(NamedTuple):
    """A face's middle and width. Each is a share of the crop's width or height, as it says."""

    x: float
    y: float
    width: float
    is_animal: bool


@dataclass(frozen=True, eq=False)
class Portrait:
    """The sitters within a crop."""

    parts: Parts
    heads: tuple[Head, ...]
    #: The grey of the whole photo's highlights, against which its sitters are fair or dark.
    white: float

    @property
    def face_width(self) -> float:
        """The usual width of a face, as a share of the crop's width."""
        return float(np.median([head.width for head in self.heads] or [0.35]))

    def resize(self, size: tuple[int, int]) -> Parts:
        """Give the parts at this width and height."""
        return Parts(*(resize_plane(plane, size) for plane in self.parts))


def resize_plane(plane: Numbers, size: tuple[int, int]) -> Numbers:
    image = Image.fromarray(plane.astype(np.float32)).resize(size, Image.Resampling.BILINEAR)
    return np.asarray(image, dtype=float)


def frame_sitters(survey: Survey, size: tuple[int, int]) -> Bounds:
    """Choose the part of a photo that holds its sitters' heads and shoulders."""
    columns, rows = scale_size(300, size)
    sitter, head, *_ = survey.sample(WHOLE, (columns, rows)) > 0.5
    down, across = np.indices(sitter.shape) + 0.5
    wanted = np.zeros_like(sitter) if survey.faces else sitter.copy()
    side, below = _ALONE if len(survey.faces) == 1 else _IN_A_GROUP
    room = 0.03 * max(rows, columns)
    for face in survey.faces:
        width = face.width * columns
        x, y = (across - face.x * columns) / width, (down - face.y * rows) / width
        # Whatever is level with the face or above it is hair, a hat or an ear.
        is_high = (y < 0.2) & (np.hypot(x, y) < _WIDEST_HEAD)
        wanted |= sitter & (abs(x) < side) & (y > -1) & (y < below)
        wanted |= is_high & (sitter if face.is_animal else sitter & (head | (y < -0.4)))
        room = _ROOM * width
    return bound_plane(wanted, room)


def bound_plane(wanted: Flags, room: float) -> Bounds:
    """Give the bounds of some pixels, with this many pixels of room, as shares of the whole."""
    if not wanted.any():
        return WHOLE
    down, across = np.nonzero(wanted)
    edges = across.min() - room, down.min() - room, across.max() + 1 + room, down.max() + 1 + room
    left, top, right, bottom = (np.divide(edges, wanted.shape[::-1] * 2)).clip(0, 1).tolist()
    return left, top, right, bottom


def make_portrait(
    survey: Survey,
    window: Bounds,
    pixels: Numbers,
    white: float,
    mask: Numbers | None,
    touches: Sequence[Touch],
) -> Portrait:
    """Cut the sitters out of the pixels of a crop. The user's own `mask` replaces the survey's."""
    rows, columns = pixels.shape[:2]
    left, top, right, bottom = window
    planes = survey.sample(window, (columns, rows)) if survey.maps else np.zeros((4, rows, columns))
    sitter, head, face, eyes = planes
    if mask is None:
        finest = survey.maps[-1]
        patch = (finest.window[2] - finest.window[0]) / finest.planes.shape[2]
        mask = _find_edge(sitter, pixels[..., :3], min(patch / (right - left) * columns, SIDE / 12))
    matte = _apply_brush(mask, window, touches) * pixels[..., 3]
    heads = (
        Head((x - left) / (right - left), (y - top) / (bottom - top), w / (right - left), is_animal)
        for x, y, w, is_animal in survey.faces
    )
    face = smoothstep(face, 0.25, 0.6)
    parts = Parts(
        matte, np.maximum(smoothstep(head, 0.2, 0.55), face), face, smoothstep(eyes, 0.25, 0.6)
    )
    return Portrait(parts, tuple(x for x in heads if 0 < x.x < 1 and 0 < x.y < 1), white)


def _find_edge(rough: Numbers, colors: Numbers, patch: float) -> Numbers:
    """Move a rough outline to the photo's own edge. `patch` is its doubt, in pixels."""
    is_in = rough > 0.5
    if is_in.all() or not is_in.any():
        return is_in.astype(float)
    depth = ndimage.distance_transform_edt(is_in) - ndimage.distance_transform_edt(~is_in)
    # The model's outline lies a little outside the true one more often than inside it.
    depth = depth / patch - 0.1
    is_band = abs(depth) < 1
    colors = np.sqrt(colors)  # This opens the shadows, where a dark coat meets a dark wall.
    matte = smoothstep(depth, -0.5, 0.5)
    for margin in (0.45, 0.15):
        inner, outer = (
            _measure_strangeness(colors, is_sure, patch)
            for is_sure in ((matte > 0.8) & (depth > margin), (matte < 0.2) & (depth < -margin))
        )
        evidence = np.tanh((0.5 * (outer - inner)).clip(-2.5, 2.5) * 0.6 + 2.2 * depth)
        matte = _smooth_along_edges(0.5 + 0.5 * evidence, is_band, depth > 0, colors)
    matte = smoothstep(blur_grid(matte, 1.0), 0.3, 0.7)
    # Crumbs that have parted from the sitter would each cost a lift of the pen.
    pieces, _ = ndimage.label(matte > 0.3)
    is_held = np.bincount(pieces.ravel(), (depth > 0.5).ravel()) > 0
    held: Numbers = matte * is_held[pieces] * (pieces > 0) if is_held[1:].any() else matte
    return held


def _measure_strangeness(colors: Numbers, is_known: Flags, patch: float) -> Numbers:
    """Say how unlike each pixel is to the known ones near it, as a negative log likelihood."""
    known = is_known.astype(np.float32)
    share = blur_grid(known, 0.8 * patch) + 1e-4
    total = np.zeros(known.shape)
    red, green, blue = np.moveaxis(colors.astype(np.float32), -1, 0)
    for plane in ((red + green + blue) / 3, red - blue, green - (red + blue) / 2):
        mean = blur_grid(plane * known, 0.8 * patch) / share
        spread = (blur_grid(plane**2 * known, 0.8 * patch) / share - mean**2).clip(0) + 0.02**2
        total += 2.5 * np.log1p((plane - mean) ** 2 / spread / 4) + 0.5 * np.log(spread)
    return total


def _smooth_along_edges(wanted: Numbers, is_free: Flags, fixed: Flags, colors: Numbers) -> Numbers:
    """Smooth the free pixels by least squares, so that they change only where the photo does."""
    index = np.arange(wanted.size).reshape(wanted.shape)
    a = np.r_[index[:-1].ravel(), index[:, :-1].ravel()]
    b = np.r_[index[1:].ravel(), index[:, 1:].ravel()]
    a, b = (end[is_free.flat[a] | is_free.flat[b]] for end in (a, b))
    flat = colors.reshape(wanted.size, 3)
    ties = 1.5 + 60 / (1 + ((flat[a] - flat[b]) ** 2).sum(axis=1) / 0.012**2)
    graph = sparse.csr_matrix((ties, (a, b)), (wanted.size, wanted.size))
    free = np.flatnonzero(is_free)
    graph = (graph + graph.T)[free]
    result = (fixed & ~is_free).astype(float).ravel()
    system = sparse.diags(np.asarray(graph.sum(axis=1)).ravel() + 1) - graph[:, free]
    result[free] = splu(system.tocsc(), "MMD_AT_PLUS_A").solve(wanted.flat[free] + graph @ result)
    return result.reshape(wanted.shape)


def _apply_brush(matte: Numbers, window: Bounds, touches: Sequence[Touch]) -> Numbers:
    strokes = [touch for touch in touches if not touch.is_click]
    if not strokes:
        return matte
    image = Image.fromarray(matte.astype(np.float32))
    draw = ImageDraw.Draw(image)
    scale = np.divide(image.size, np.subtract(window[2:], window[:2]))
    for stroke in strokes:
        points, radius = np.subtract(stroke.points, window[:2]) * scale, stroke.radius * scale[0]
        if len(points) > 1:
            draw.line(points.ravel().tolist(), int(stroke.keeps), round(2 * radius))
        for point in points:
            draw.circle(point.tolist(), radius, int(stroke.keeps))
    return blur_grid(np.asarray(image, dtype=float), 0.6)

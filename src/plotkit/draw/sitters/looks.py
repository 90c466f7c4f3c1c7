"""One look at a part of a photo: what each of its patches shows.

The model describes each patch, and a linear probe for each of "sitter", "head", "face", "eyes" and
"fur" reads those descriptions. `training/fit_probes.py` makes the probes. "Sitter" is then fitted
again to the photo's own patches, which teaches it this sitter's clothes and this background.
"""

from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

from plotkit.draw.sitters.model import DEPTH, choose_grid, describe_patches
from plotkit.draw.sitters.store import LOOKS
from plotkit.draw.sitters.survey import FoundFace, Map, convert_bounds
from plotkit.files.inputs import compute_digest
from plotkit.formats.image.pixels import read_image_size, read_pixels, scale_size
from plotkit.geometry.strokes import Bounds, Numbers

#: The probes' names, in the order of their columns. The last row holds each one's offset.
PROBES = ("sitter", "head", "face", "eyes", "fur")
PROBES_FILE = Path(__file__).with_name("probes.txt")
_PATCHES = 1000
# A face scores over the first all over, and over the second somewhere. One that is small or turned
# away scores less, so its outline is taken at a share of its best score.
_FACE, _SURE_FACE, _OF_BEST = 0.5, 0.62, 0.55
# Such faint faces count only in the company of one that scores this much.
_CLEAR_FACE = 0.75
_FUR = 0.26
# Faces are measured on this many pixels to a patch.
_ZOOM = 4
# Patches whose colours differ by less than this are alike.
_SAME_COLOR = 0.05
# No more misread patches than this lie together.
_MOST_STRAYS = 9


class Viewing(NamedTuple):
    """Each array has a row and a column for each of the grid's."""

    window: Bounds
    #: The photo's height over its width.
    aspect: float
    #: The patches' middles, as shares of the photo's width and height.
    x: Numbers
    y: Numbers
    #: The descriptions, centred and of unit length. The product of two says how alike they are.
    features: Numbers
    scores: dict[str, Numbers]
    #: How much of each patch is somebody, whether a sitter or a bystander.
    figure: Numbers

    def measure_from(self, face: FoundFace) -> tuple[Numbers, Numbers]:
        """Say how far across and down each patch is from a face, in widths of that face."""
        return (self.x - face.x) / face.width, (self.y - face.y) * self.aspect / face.width

    def find_patch(self, x: float, y: float) -> tuple[int, int]:
        return int(abs(self.y[:, 0] - y).argmin()), int(abs(self.x[0] - x).argmin())

    def sample_for(self, plane: Numbers, x: Numbers, y: Numbers) -> Numbers:
        """Read a plane of this look's at the patches of another."""
        sampled: Numbers = Map(self.window, plane[None]).sample(x[0], y[:, 0])[0]
        return sampled


def take_look(content: bytes, name: str, window: Bounds, earlier: Viewing | None = None) -> Viewing:
    """Look at a part of a photo. An `earlier` look at more of it steadies the answer."""
    size = read_image_size(content, name)
    box = convert_bounds(window, size)
    sides = box[2] - box[0], box[3] - box[1]
    pixels = read_pixels(content, name, scale_size(700, sides), box)
    on_white = 1 - (1 - pixels[..., :3]) * pixels[..., 3:]
    image = Image.fromarray((on_white * 255).round().astype(np.uint8))
    rows, columns = grid = choose_grid(sides, _PATCHES)
    patches = _recall_patches("-".join([compute_digest(content)[:32], *map(str, box)]), image, grid)

    probes = np.loadtxt(PROBES_FILE)
    scores = dict(zip(PROBES, np.moveaxis(patches @ probes[:-1] + probes[-1], -1, 0), strict=True))
    features = patches - patches.mean(axis=(0, 1))
    features /= np.linalg.norm(features, axis=-1, keepdims=True) + 1e-9
    x, y = np.meshgrid(
        window[0] + (np.arange(columns) + 0.5) / columns * (window[2] - window[0]),
        window[1] + (np.arange(rows) + 0.5) / rows * (window[3] - window[1]),
    )
    guess = np.maximum(scores["sitter"], scores["head"])
    if earlier:
        guess += 0.3 * (earlier.sample_for(earlier.figure, x, y) - guess)
    colors = np.asarray(image.resize((columns, rows), Image.Resampling.BOX)) / 255
    figure = _mend_strays(_refit_figure(features, guess), colors)
    return Viewing(window, size[1] / size[0], x, y, features, scores, figure)


def _recall_patches(key: str, image: Image.Image, grid: tuple[int, int]) -> Numbers:
    """Give the model's descriptions, from the cache if they are there."""
    stored = LOOKS.read(key)
    if len(stored) != 2 * DEPTH * grid[0] * grid[1]:
        stored = describe_patches(image, grid).astype("<f2").tobytes()
        LOOKS.write(key, stored)
    return np.frombuffer(stored, "<f2").reshape(*grid, DEPTH).astype(float)


def _refit_figure(features: Numbers, first: Numbers) -> Numbers:
    """Fit "sitter" to the photo's own patches, by ridge regression on its own last answer."""
    flat = features.reshape(first.size, -1)
    solve = np.linalg.solve(flat.T @ flat + 3 * np.eye(flat.shape[1]), flat.T)
    figure = first.ravel()
    for _ in range(3):
        wanted = ((figure - 0.42) * 4 + 0.5).clip(0, 1)
        fitted = flat @ (solve @ (wanted - wanted.mean())) + wanted.mean()
        figure = 0.8 * fitted + 0.2 * first.ravel()
    return figure.reshape(first.shape).clip(0, 1)


def _mend_strays(figure: Numbers, colors: Numbers) -> Numbers:
    """Let a small or doubtful gap be outvoted by the patches round it that have its colour.

    The model uses some plain patches as notepaper, and they then read as background, even in the
    middle of a black hat. A true gap shows another colour, so it stays.
    """
    rows, columns = figure.shape
    around = np.pad(colors, ((2, 2), (2, 2), (0, 0)), constant_values=np.inf)
    shifts = [np.s_[i : i + rows, j : j + columns] for i, j in product(range(5), repeat=2)]
    weights = [np.exp(-((around[x] - colors) ** 2).mean(axis=2) / _SAME_COLOR**2) for x in shifts]
    gaps, _ = ndimage.label(figure < 0.5)
    is_doubtful = (figure > 0.25) & (ndimage.uniform_filter(figure, 5) > 0.5)
    is_stray = ((np.bincount(gaps.ravel()) <= _MOST_STRAYS)[gaps] | is_doubtful) & (gaps > 0)
    for _ in range(2):
        votes = np.pad(figure, 2)
        vote = np.average([votes[x] for x in shifts], axis=0, weights=weights)
        figure = np.where(is_stray & (vote > 0.5), np.maximum(vote, 0.75), figure)
    return figure


def find_faces(look: Viewing) -> list[FoundFace]:
    """Fit discs into the face plane, widest first, so that two faces that touch count as two."""
    if look.scores["face"].max() < _CLEAR_FACE:
        return []
    face, fur = (
        ndimage.zoom(look.scores[x], _ZOOM, order=1, mode="nearest", grid_mode=True)
        for x in ("face", "fur")
    )
    pieces, count = ndimage.label(face > _OF_BEST * _SURE_FACE)
    best = np.r_[0, ndimage.maximum(face, pieces, np.arange(1, count + 1))][pieces]
    pieces, _ = ndimage.label(face > np.minimum(_OF_BEST * best, _FACE) + (best < _SURE_FACE))
    depth = ndimage.distance_transform_edt(np.pad(pieces, 1))[1:-1, 1:-1]
    (left, top, right, bottom), (rows, columns) = look.window, face.shape
    down, across = np.indices(face.shape)
    widest: dict[int, float] = {}
    faces = []
    while (radius := depth.max()) >= _ZOOM / 2:
        y, x = np.unravel_index(depth.argmax(), depth.shape)
        own = (pieces == pieces[y, x]) & (np.hypot(across - x, (down - y) / 1.25) < 1.7 * radius)
        # What is left of a long face or a muzzle is much narrower than the face itself.
        is_whole = radius > 0.65 * widest.setdefault(pieces[y, x], radius)
        if is_whole and face[own].max() > _SURE_FACE:
            measures = (
                left + (across[own].mean() + 0.5) / columns * (right - left),
                top + (down[own].mean() + 0.5) / rows * (bottom - top),
                max(2 * radius, own.sum() ** 0.5) / columns * (right - left),
            )
            x_share, y_share, width = (round(float(measure), 4) for measure in measures)
            faces.append(FoundFace(x_share, y_share, width, bool(fur[own].mean() > _FUR)))
        depth[own] = 0
    return faces

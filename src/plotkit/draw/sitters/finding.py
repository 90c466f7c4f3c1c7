"""Finding the people and pets in a photo.

The model describes each patch, and a linear probe for each of "sitter", "head", "face", "eyes" and
"fur" reads those descriptions. `training/fit_probes.py` makes the probes. "Sitter" is then fitted
again to the photo's own patches, which teaches it this sitter's clothes and this background. A
second look at the sitters alone gives finer patches.

The descriptions are kept in the user's cache, so the model sees each photo only once.
"""

import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

from plotkit.draw.sitters.model import choose_grid, describe_patches
from plotkit.draw.sitters.portrait import frame_sitters
from plotkit.draw.sitters.survey import WHOLE, Face, Map, Survey
from plotkit.errors import OutputError
from plotkit.files.cache import find_folder
from plotkit.files.inputs import compute_digest
from plotkit.files.writing import write_files
from plotkit.formats.image.pixels import read_image_size, read_pixels, scale_size
from plotkit.geometry.strokes import Bounds, Flags, Numbers
from plotkit.recipe.schema.portrait import Touch

#: The probes' names, in the order of their columns. The last row holds each one's offset.
PROBES = ("sitter", "head", "face", "eyes", "fur")
_PATCHES = 1000
# A face scores over the first all over, and over the second somewhere.
_FACE, _SURE_FACE = 0.5, 0.68
_FUR = 0.33
# A face is too distant for a portrait if it is narrower than this share of the photo's mean side,
# or than this many pixels.
_DISTANT, _FEWEST_PIXELS = 0.04, 20
# A face under this share of the widest one's width is a bystander's.
_BYSTANDER = 0.45
# The sitters get a second look if they fill less than this share of the photo.
_SECOND_LOOK = 0.65
# A click takes the patches round it that are at least this alike, where 1 is the same.
_ALIKE = 0.5
# Faces are measured on this many pixels to a patch.
_ZOOM = 4


class _Person(NamedTuple):
    face: Face
    is_sitter: bool


def name_source(content: bytes, touches: Sequence[Touch]) -> str:
    """Digest all that a survey depends on. The brush comes later, so it does not count."""
    clicks = [str(touch) for touch in touches if touch.is_click]
    return compute_digest(repr((compute_digest(content), clicks)).encode())[:16]


@lru_cache(maxsize=4)
def survey_photo(content: bytes, name: str, touches: tuple[Touch, ...] = ()) -> Survey:
    size, source = read_image_size(content, name), name_source(content, touches)
    describe = _make_describer(content, name, size)
    patches = describe(WHOLE)
    people, parts = _choose_people(patches, size, [x for x in touches if x.is_click])
    faces = tuple(person.face for person in people if person.is_sitter)
    if not faces and not any(click.keeps for click in parts):
        return Survey(source, (), ())
    maps = [_map_sitters(patches, WHOLE, size, people, parts)]
    frame = np.reshape(frame_sitters(Survey(source, faces, tuple(maps)), size), (2, 2))
    # The window is rounded outwards, so that most clicks leave it, and its description, as it is.
    low, high = frame + np.ptp(frame, axis=0) * [[-0.06], [0.06]]
    left, top, right, bottom = (
        (np.r_[np.floor(low * 40), np.ceil(high * 40)] / 40).clip(0, 1).tolist()
    )
    if (right - left) * (bottom - top) < _SECOND_LOOK:
        window = left, top, right, bottom
        maps.append(_map_sitters(describe(window), window, size, people, parts))
    # Going through the text rounds the maps, so a recorded survey draws the very same picture.
    return Survey.from_text(Survey(source, faces, tuple(maps)).to_text())


def _make_describer(
    content: bytes, name: str, size: tuple[int, int]
) -> Callable[[Bounds], Numbers]:
    digest = compute_digest(content)[:32]

    def describe(window: Bounds) -> Numbers:
        left, top, right, bottom = (
            round(x * side) for x, side in zip(window, size * 2, strict=True)
        )
        box = left, top, max(right, left + 1), max(bottom, top + 1)
        path = find_folder() / "sitters" / f"{digest}-{'-'.join(map(str, box))}.npy"
        with suppress(OSError, ValueError, EOFError):
            return np.asarray(np.load(path), dtype=float)
        sides = box[2] - left, box[3] - top
        pixels = read_pixels(content, name, scale_size(700, sides), box)
        on_white = 1 - (1 - pixels[..., :3]) * pixels[..., 3:]
        image = Image.fromarray((on_white * 255).round().astype(np.uint8))
        patches = describe_patches(image, choose_grid(sides, _PATCHES)).astype(np.float16)
        np.save(stored := io.BytesIO(), patches)
        with suppress(OutputError):
            write_files({path: stored.getvalue()})
        return patches.astype(float)

    return describe


def _apply_probes(patches: Numbers) -> dict[str, Numbers]:
    probes = np.loadtxt(Path(__file__).with_name("probes.txt"))
    return dict(zip(PROBES, np.moveaxis(patches @ probes[:-1] + probes[-1], -1, 0), strict=True))


def _choose_people(
    patches: Numbers, size: tuple[int, int], clicks: list[Touch]
) -> tuple[list[_Person], list[Touch]]:
    """Decide whose portrait it is. Also give the clicks that are on no face, and so mean parts."""
    faces = _find_faces(_apply_probes(patches))
    least = max(_DISTANT * (size[1] / size[0]) ** 0.5, _FEWEST_PIXELS / size[0])
    least = max(least, _BYSTANDER * max((face.width for face in faces), default=0))
    is_sitter = {face: face.width >= least for face in faces}
    parts = []
    for click in clicks:
        x, y = click.points[0]
        away = {f: np.hypot(x - f.x, (y - f.y) * size[1] / size[0]) / f.width for f in faces}
        nearest = min(faces, key=away.__getitem__, default=None)
        if nearest and away[nearest] < 0.7 and is_sitter[nearest] != click.keeps:
            is_sitter[nearest] = click.keeps
        else:
            parts.append(click)
    return [_Person(*pair) for pair in is_sitter.items()], parts


def _find_faces(scores: dict[str, Numbers]) -> list[Face]:
    """Fit discs into the face plane, widest first, so that two faces that touch count as two."""
    face, fur = (
        ndimage.zoom(scores[x], _ZOOM, order=1, mode="nearest", grid_mode=True)
        for x in ("face", "fur")
    )
    pieces, count = ndimage.label(face > _FACE)
    is_sure = np.r_[0, ndimage.maximum(face, pieces, np.arange(1, count + 1))] > _SURE_FACE
    depth = ndimage.distance_transform_edt(np.pad(is_sure[pieces], 1))[1:-1, 1:-1]
    rows, columns = face.shape
    down, across = np.indices(face.shape)
    widest: dict[int, float] = {}
    faces = []
    while (radius := depth.max()) >= _ZOOM / 2:
        y, x = np.unravel_index(depth.argmax(), depth.shape)
        near = np.hypot(across - x, (down - y) / 1.25)
        own = (pieces == pieces[y, x]) & (near < 1.7 * radius)
        # What is left of a long face or a muzzle is much narrower than the face itself.
        if radius > 0.65 * widest.setdefault(pieces[y, x], radius):
            middle = (across[own].mean() + 0.5) / columns, (down[own].mean() + 0.5) / rows
            width = max(2 * radius, own.sum() ** 0.5) / columns
            x_share, y_share, width = (round(float(v), 4) for v in (*middle, width))
            faces.append(Face(x_share, y_share, width, bool(fur[own].mean() > _FUR)))
        depth[own] = 0
    return faces


def _map_sitters(
    patches: Numbers,
    window: Bounds,
    size: tuple[int, int],
    people: list[_Person],
    parts: list[Touch],
) -> Map:
    scores = _apply_probes(patches)
    features = patches - patches.mean(axis=(0, 1))
    features /= np.linalg.norm(features, axis=-1, keepdims=True) + 1e-9
    rows, columns = features.shape[:2]
    x, y = np.meshgrid(
        window[0] + (np.arange(columns) + 0.5) / columns * (window[2] - window[0]),
        window[1] + (np.arange(rows) + 0.5) / rows * (window[3] - window[1]),
    )
    is_head = scores["head"] > 0.5
    sitter = _refit_sitter(features, np.maximum(scores["sitter"], scores["head"]))
    is_anyone = (sitter > 0.5) | is_head

    # Each person starts from their face and the top of their chest.
    seeds = np.full(sitter.shape, -1)
    for number, (face, _) in enumerate(people):
        across, down = (x - face.x) / face.width, (y - face.y) * size[1] / size[0] / face.width
        is_chest = (abs(across) < 0.3) & (down > 0) & (down < 1.3) & ~is_head & (seeds < 0)
        near = np.hypot(across, down)
        is_face = (near <= max(0.35, near.min())) & (near < 1)
        seeds[is_face | (is_chest & is_anyone)] = number
    owners = _grow_seeds(features, is_anyone | (seeds >= 0), seeds)
    is_kept = np.array([*(person.is_sitter for person in people), False])[owners]
    holes, _ = ndimage.label(~is_kept & ~(is_anyone & (owners >= 0)))
    is_gap = (np.bincount(holes.ravel()) <= 4)[holes] & (holes > 0)
    is_kept |= is_gap & ndimage.binary_fill_holes(is_kept) & (scores["sitter"] > 0.2)

    for click in parts:
        at_x, at_y = click.points[0]
        if window[0] <= at_x <= window[2] and window[1] <= at_y <= window[3]:
            place = abs(y[:, 0] - at_y).argmin(), abs(x[0] - at_x).argmin()
            alike, _ = ndimage.label(features @ features[place] > _ALIKE)
            is_kept[alike == alike[place]] = click.keeps
    # The scores stay where they agree, since they say how much of a patch at the edge is sitter.
    is_edge = ndimage.binary_dilation(is_kept, np.ones((3, 3))) & (sitter < 0.5)
    sitter = np.where(is_kept, np.where(sitter > 0.5, sitter, 0.8), sitter * is_edge)
    is_near = is_kept | is_edge
    planes = [
        sitter,
        scores["head"] * is_near,
        scores["face"] * is_near,
        2 * scores["eyes"] * is_near,
    ]
    return Map(window, np.array(planes).clip(0, 1))


def _refit_sitter(features: Numbers, first: Numbers) -> Numbers:
    """Fit "sitter" to the photo's own patches, by ridge regression on its own last answer."""
    flat = features.reshape(first.size, -1)
    solve = np.linalg.solve(flat.T @ flat + 3 * np.eye(flat.shape[1]), flat.T)
    sitter = first.ravel()
    for _ in range(3):
        wanted = ((sitter - 0.42) * 4 + 0.5).clip(0, 1)
        sitter = (
            0.8 * (flat @ (solve @ (wanted - wanted.mean())) + wanted.mean()) + 0.2 * first.ravel()
        )
    return sitter.reshape(first.shape)


def _grow_seeds(features: Numbers, allowed: Flags, seeds: np.ndarray) -> np.ndarray:
    """Give each allowed patch the seed that it reaches across the least change, or else -1."""
    if not (sources := np.flatnonzero(seeds >= 0)).size:
        return seeds
    index = np.arange(seeds.size).reshape(seeds.shape)
    a = np.r_[index[:-1].ravel(), index[:, :-1].ravel()]
    b = np.r_[index[1:].ravel(), index[:, 1:].ravel()]
    a, b = (end[allowed.flat[a] & allowed.flat[b]] for end in (a, b))
    flat = features.reshape(seeds.size, -1)
    change = (1.05 - (flat[a] * flat[b]).sum(axis=1)) ** 2
    graph = sparse.csr_matrix((change, (a, b)), (seeds.size, seeds.size))
    *_, origins = dijkstra(graph, False, sources, return_predecessors=True, min_only=True)
    return np.where(origins < 0, -1, seeds.flat[origins.clip(0)]).reshape(seeds.shape)

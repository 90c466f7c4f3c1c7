"""Deciding whose each patch is, who is a sitter, and what the user's clicks mean.

A click on a face or a body takes that whole person. A click on anything else, such as a hat or a
cup, takes the patches round it that are like it. A click that is the opposite of an earlier one
undoes it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

from plotkit.draw.sitters.looks import Viewing
from plotkit.draw.sitters.survey import FoundFace
from plotkit.geometry.strokes import Flags, Indices, Numbers
from plotkit.recipe.schema.portrait import Touch

# A face is too distant for a portrait if it is narrower than this share of the photo's mean side,
# or than this many pixels.
_DISTANT, _FEWEST_PIXELS = 0.04, 20
# A face under this share of the widest one's width is a bystander's.
_BYSTANDER = 0.4
# A click takes the patches round it that are at least this alike, where 1 is the same.
_ALIKE = 0.45
# A patch's owner is the number of a face, or one of these: the background, or a faceless figure.
_NOBODY, _STRANGER = -1, -2


class Cast(NamedTuple):
    """Who and what is in the portrait."""

    #: The numbers of the faces that are sitters'.
    sitters: set[int]
    #: The clicks that add or remove parts, in order.
    parts: list[Touch]


def find_owners(
    look: Viewing, faces: Sequence[FoundFace], earlier: tuple[Viewing, Indices] | None = None
) -> Indices:
    """Give each patch its owner. An `earlier` look's owners hold, except at their edges."""
    is_head = look.scores["head"] > 0.5
    is_figure = (look.figure > 0.5) | is_head
    seeds = np.full(is_figure.shape, _NOBODY)
    if earlier:
        wider, owners = earlier
        for owner in np.unique(owners):
            core = ndimage.binary_erosion(owners == owner, border_value=1)
            seeds[is_figure & (wider.sample_for(core * 1.0, look.x, look.y) > 0.5)] = owner
    else:
        # A body that runs off the top of the photo, with no head near, is a passer-by's.
        is_near_head = ndimage.binary_dilation(look.scores["head"] > 0.3, iterations=4)
        is_legs = ndimage.binary_opening(is_figure[0] & ~is_near_head[0], np.ones(3))
        seeds[0, is_legs] = _STRANGER
    # Each person starts from their face and the top of their chest.
    for number, face in enumerate(faces):
        across, down = look.measure_from(face)
        is_chest = (abs(across) < 0.3) & (down > 0) & (down < 1.3) & ~is_head & (seeds < 0)
        near = np.hypot(across, down)
        is_face = (near <= max(0.35, near.min())) & (near < 1)
        seeds[is_face | (is_chest & is_figure)] = number
    owners = _grow_seeds(look.features, is_figure | (seeds >= 0), seeds)
    return np.where(is_figure & (owners == _NOBODY), _STRANGER, owners)


def choose_cast(
    look: Viewing, faces: Sequence[FoundFace], owners: Indices, clicks: Sequence[Touch], pixels: int
) -> Cast:
    """Decide whose portrait it is. The photo is this many `pixels` wide."""
    widest = max((face.width for face in faces), default=0)
    is_near = widest >= max(_DISTANT * look.aspect**0.5, _FEWEST_PIXELS / pixels)
    cast = Cast({k for k, x in enumerate(faces) if is_near and x.width >= _BYSTANDER * widest}, [])
    for click in clicks:
        place = look.find_patch(*click.points[0])
        owner = int(owners[place])
        covering = [x for x in cast.parts if find_part(look, owners, x)[place]]
        if covering and covering[-1].keeps != click.keeps:
            cast.parts[:] = [x for x in cast.parts if x not in covering]
        elif select_cast(look, owners, cast)[place] == click.keeps:
            continue
        elif owner >= 0 and click.keeps:
            cast.sitters.add(owner)
        elif owner in cast.sitters and _means_person(look, owners, click, faces[owner], cast):
            cast.sitters.remove(owner)
        else:
            cast.parts.append(click)
    return cast


def select_cast(look: Viewing, owners: Indices, cast: Cast) -> Flags:
    """Flag the patches that are in the portrait."""
    is_kept = np.isin(owners, list(cast.sitters))
    # A gap that is this small is a fault of the model's more often than not.
    gaps, _ = ndimage.label(ndimage.binary_fill_holes(is_kept) & ~is_kept)
    is_kept |= (gaps > 0) & (np.bincount(gaps.ravel()) <= 2)[gaps]
    for click in cast.parts:
        is_kept[find_part(look, owners, click)] = click.keeps
    return is_kept


def find_part(look: Viewing, owners: Indices, click: Touch) -> Flags:
    """Flag the thing that a click is on. No face is ever a part of something else."""
    (x, y), (left, top, right, bottom) = click.points[0], look.window
    if not (left <= x <= right and top <= y <= bottom):
        return np.zeros(owners.shape, dtype=bool)
    place = look.find_patch(x, y)
    start = np.zeros(owners.shape, dtype=bool)
    start[place] = True
    part = start
    for _ in range(3):
        usual = look.features[part].mean(axis=0)
        is_alike = look.features @ usual > _ALIKE * np.linalg.norm(usual)
        is_alike &= (look.scores["face"] < 0.5) | (owners < 0)
        if click.keeps and owners[place] == _STRANGER:
            is_alike |= (owners < 0) & (look.figure > 0.25)
        part = ndimage.binary_propagation(start, np.ones((3, 3)), is_alike | start)
    filled: Flags = ndimage.binary_fill_holes(part) & (part | (look.scores["face"] < 0.5))
    return filled


def _means_person(
    look: Viewing, owners: Indices, click: Touch, face: FoundFace, cast: Cast
) -> bool:
    """Say whether a click to remove is meant for a whole sitter, and not for a part of them.

    Nobody means to remove the only sitter by clicking on their sleeve.
    """
    place = look.find_patch(*click.points[0])
    across, down = (distance[place] for distance in look.measure_from(face))
    if look.scores["face"][place] > 0.4 or np.hypot(across, down) < 0.4:
        return True
    # Clothes are larger than a face, and a thing in the hand is not.
    is_large = find_part(look, owners, click).mean() * look.aspect > 1.2 * face.width**2
    is_body = down > 0.5 and (is_large or look.scores["sitter"][place] > 0.55)
    return bool(is_body and len(cast.sitters) > 1)


def _grow_seeds(features: Numbers, allowed: Flags, seeds: Indices) -> Indices:
    """Give each allowed patch the seed that it reaches across the least change."""
    if not (sources := np.flatnonzero(seeds != _NOBODY)).size:
        return seeds
    index = np.arange(seeds.size).reshape(seeds.shape)
    a = np.r_[index[:-1].ravel(), index[:, :-1].ravel()]
    b = np.r_[index[1:].ravel(), index[:, 1:].ravel()]
    a, b = (end[allowed.flat[a] & allowed.flat[b]] for end in (a, b))
    flat = features.reshape(seeds.size, -1)
    change = (1.05 - (flat[a] * flat[b]).sum(axis=1)) ** 3
    graph = sparse.csr_matrix((change, (a, b)), (seeds.size, seeds.size))
    *_, origins = dijkstra(graph, False, sources, return_predecessors=True, min_only=True)
    return np.where(origins < 0, _NOBODY, seeds.flat[origins.clip(0)]).reshape(seeds.shape)

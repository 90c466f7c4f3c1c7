"""Moving the sitters' rough outline to their true edge.

A survey is only as fine as the model's patches. Near its outline, each pixel is compared with the
sure colours of the sitter and of the background nearby. A minimum cut then finds the outline that
best suits those colours and the photo's own edges. Where the photo shows nothing, the cut is short,
so it has no lumps. Last, the outline is smoothed, and round hair it is softened.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from plotkit.geometry.grids import blur_grid, smoothstep
from plotkit.geometry.strokes import Flags, Numbers

#: A face's middle, across and down, and its width, all in pixels.
Disc = tuple[float, float, float]

# In patches: how far inside the rough outline the true edge usually lies, and how far from there it
# may be.
_SWELLING, _DOUBT = 0.45, 1.3
# In patches: how far away the colours are sampled, and how far from the edge they are sure.
_REACHES, _SURE = (0.5, 1.0, 1.6, 2.4), 0.7
# A gap may go on wherever the rough plane dips this far below its two sides.
_DIP = 0.13
# Colours that differ by less than this are alike.
_NOISE = 0.025
# The weights of the rough outline, and of the cut's length, against that of the colours.
_TRUST, _STIFFNESS = 1.1, 0.7
# The weight of a small head's crown, and that of the cut's length beside a large face.
_CROWN, _PROFILE_STIFFNESS = 2.0, 0.2
# A face is small if it has fewer patches across it.
_SMALL_FACE = 4.5
# The cut is found in whole numbers, with this many to a unit.
_UNIT = 16


def find_edge(
    rough: Numbers, head: Numbers, colors: Numbers, patch: float, faces: Sequence[Disc] = ()
) -> Numbers:
    """Give the matte of a rough plane of sitters. `patch` is its doubt, in pixels."""
    is_in = blur_grid(rough, patch / 3) > 0.5
    if is_in.all() or not is_in.any():
        return is_in.astype(float)
    # The model often reads the strip of wall between a head and the top of the photo as hair.
    is_in[0] = False
    depth = ndimage.distance_transform_edt(is_in) - ndimage.distance_transform_edt(~is_in)
    depth = depth / patch - _SWELLING
    # The root opens the shadows, where a dark coat meets a dark wall. Hue counts double.
    tones = np.sqrt(colors).astype(np.float32)
    tones = ndimage.gaussian_filter(2 * tones - tones.mean(axis=2, keepdims=True), (0.7, 0.7, 0))
    # Where the model is in two minds, as over a hanging ear, the colours decide.
    depth = np.where(blur_grid(rough, patch / 2) > 0.3, np.maximum(depth, -0.2), depth)
    is_crown, is_profile, is_beside = _flag_heads(faces, rough.shape, patch)
    # A gap between two heads is often narrower than a patch, and shows only as a line of doubt.
    dip = ndimage.grey_closing(rough.clip(0, 1), round(2.5 * patch)) - rough
    is_gap = ndimage.binary_propagation(~is_in, mask=is_beside & (dip > _DIP))
    depth = np.minimum(depth, ndimage.distance_transform_edt(~is_gap) / patch - 0.2)
    is_band = abs(depth) < _DOUBT
    inner, outer = (
        _measure_strangeness(tones, is_band, is_sure, patch)
        for is_sure in (depth > _SURE, depth < -_SURE)
    )
    evidence = np.log(outer / inner).clip(-1.5, 1.5) + _TRUST * depth[is_band]
    evidence += _CROWN * (is_crown & is_in & (head > 0.4))[is_band]
    stiffness = patch * np.where(is_profile, _PROFILE_STIFFNESS, _STIFFNESS)
    is_in = _drop_scraps(_cut_band(evidence, is_band, is_in, tones, stiffness), patch)
    return _soften(is_in, smoothstep(blur_grid(head, patch / 2), 0.1, 0.35), tones, patch)


def _flag_heads(faces: Sequence[Disc], shape: tuple[int, ...], patch: float) -> Flags:
    """Flag the crowns of small heads, the features of large ones, and the room beside those.

    A small head's hair is thinner than the doubt, so the cut would leave it bald. On a large head
    that is seen from the side, a stiff cut would round off the nose and the lips.
    """
    down, across = np.indices(shape)
    flags = np.zeros((3, *shape), dtype=bool)
    for x, y, width in faces:
        u, v = (across - x) / width, (down - y) / width
        if width < _SMALL_FACE * patch:
            flags[0] |= np.hypot(u, v + 0.4) < 0.65
        else:
            flags[1] |= np.hypot(u, v - 0.1) < 0.75
            flags[2] |= np.hypot(u, v) < 1.4
    return flags


def _measure_strangeness(tones: Numbers, is_band: Flags, is_sure: Flags, patch: float) -> Numbers:
    """Give the distance from each colour in the band to the most alike of the sure ones nearby."""
    own, places = tones[is_band], np.array(np.nonzero(is_band))
    if not is_sure.any():
        return np.full(len(own), 4 * _NOISE)
    nearest = ndimage.distance_transform_edt(~is_sure, return_distances=False, return_indices=True)
    sure = tones[tuple(nearest)].reshape(-1, 3)
    least = np.full(len(own), np.inf, dtype=np.float32)
    for reach, turn in product(_REACHES, np.arange(8) * np.pi / 4):
        step = (reach * patch * np.array([[np.sin(turn + reach)], [np.cos(turn + reach)]])).round()
        at = np.ravel_multi_index(tuple(places + step.astype(int)), is_band.shape, mode="clip")
        change = sure.take(at, axis=0) - own
        np.minimum(least, np.einsum("ij,ij->i", change, change), out=least)
    return np.sqrt(least, dtype=float) + _NOISE


def _cut_band(
    evidence: Numbers, is_band: Flags, is_in: Flags, tones: Numbers, stiffness: Numbers
) -> Flags:
    """Part the band's pixels by a minimum cut. Each has `evidence` that it is of the sitter."""
    count = len(evidence)
    source, sink = count, count + 1
    nodes = np.where(is_in, source, sink)
    nodes[is_band] = np.arange(count)
    starts = [np.where(evidence > 0, source, np.arange(count))]
    ends = [np.where(evidence > 0, np.arange(count), sink)]
    costs = [abs(evidence)]
    first, rest, every = slice(None, -1), slice(1, None), slice(None)
    for here, there in (
        ((every, first), (every, rest)),
        ((first, every), (rest, every)),
        ((first, first), (rest, rest)),
        ((first, rest), (rest, first)),
    ):
        is_tied = is_band[here] | is_band[there]
        a, b = nodes[here][is_tied], nodes[there][is_tied]
        change = ((tones[here][is_tied] - tones[there][is_tied]) ** 2).sum(axis=1)
        cost = stiffness[here][is_tied] * (0.06 + 1 / (1 + change / _NOISE**2))
        starts += [a, b]
        ends += [b, a]
        costs += [cost if every in here else cost / np.sqrt(2)] * 2
    capacities = (np.concatenate(costs) * _UNIT).round().astype(np.int32)
    links = np.concatenate(starts).astype(np.int32), np.concatenate(ends).astype(np.int32)
    graph = sparse.csr_matrix((capacities, links), (count + 2, count + 2))
    spare = graph - maximum_flow(graph, source, sink).flow
    return np.isin(nodes, breadth_first_order(spare > 0, source, return_predecessors=False))


def _drop_scraps(is_in: Flags, patch: float) -> Flags:
    """Drop the crumbs of sitter, which would each cost a lift of the pen, and close pinholes."""
    for least in (4 * patch**2, patch**2 / 2):
        pieces, _ = ndimage.label(is_in)
        areas = np.bincount(pieces.ravel(), is_in.ravel())
        is_in = ~(is_in & (areas >= min(least, areas.max()))[pieces])
    return is_in


def _soften(is_in: Flags, is_hair: Numbers, tones: Numbers, patch: float) -> Numbers:
    """Smooth the outline. Round hair, a pixel is of the sitter as far as its colour is."""
    hard = is_in.astype(float)
    # The outline is drawn in by about a pixel, since the pixels on it hold some background.
    smooth = smoothstep(blur_grid(hard, 2.2), 0.45, 0.8)
    near = blur_grid(hard, patch / 4)
    inner, outer = (
        np.dstack([blur_grid(tones[..., k] * side, patch / 3) for k in range(3)])
        / (blur_grid(side, patch / 3)[..., None] + 1e-6)
        for side in (hard * (near > 0.75), (1 - hard) * (near < 0.25))
    )
    contrast = ((inner - outer) ** 2).sum(axis=2)
    share = ((tones - outer) * (inner - outer)).sum(axis=2) / (contrast + 1e-6)
    wispy = smoothstep(share + 1.6 * (near - 0.5), 0.15, 0.95) * smoothstep(near, 0.03, 0.25)
    wispy = np.maximum(wispy, smoothstep(near, 0.7, 0.9))
    is_told = is_hair * smoothstep(np.sqrt(contrast), 0.1, 0.3)
    matte: Numbers = smooth + (wispy - smooth) * is_told
    return matte

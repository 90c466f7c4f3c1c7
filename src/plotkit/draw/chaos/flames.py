"""Playing a fractal flame, and framing it.

A flame is a chaos game whose maps also bend the plane, by the formulas in `variations.py`. Its
values are in `formats/flame/model.py`. Thousands of points, called walkers, jump at once, so that
NumPy needs no compiler.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plotkit.draw.chaos.variation_input import Moved, Pair
from plotkit.draw.chaos.variations import VARIATIONS
from plotkit.errors import InputError
from plotkit.formats.flame.model import (
    Affine,
    Flame,
    Transform,
    list_symmetry_transforms,
    make_turn,
)
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Indices, Numbers, Points, norm
from plotkit.recipe.schema.flame import PRE_VARIATIONS

_Choices = NDArray[np.unsignedinteger[Any]]

#: About so many samples are yielded at a time.
_BLOCK = 1 << 17
#: A few walkers settle, and the rest start as their copies, which costs far fewer jumps.
_SCOUTS = 256
_MOST_COPIES = 64
#: The copies of a scout go their own ways within so many jumps.
_PARTING = 6
#: A walker that starts at random is on the attractor after so many jumps.
_SETTLING = 20
_LONGEST_SETTLING = 200
#: A walker that gets this far from the centre starts again.
_ESCAPED = 1e10
#: The flame escapes when fewer than `_FEWEST` of its walkers are settled and this near.
_NEAR = 1e6
_FEWEST = 0.02
#: Odds are rounded to one part in this many, so that a choice is one look-up.
_TICKETS = 1 << 14
#: flam3 draws half the opacity a tenth as dense.
_OPACITY_POWER = math.log2(10)

#: Many flames thin out for ever, so this share of the points may lie beyond each side of a frame.
_BEYOND = 0.002
#: A flame that ends within this share of its size beyond those sides is shown whole.
_TIPS = 0.12
_AIR = 0.02


@dataclass(frozen=True, eq=False)
class FlameSamples:
    #: These have y down, and are turned as the camera turns them.
    points: Points
    #: Each is from 0 to 1.
    colors: Numbers
    #: What each point adds to the density, from 0 to 1. None, if each adds 1.
    opacities: Numbers | None


def play(flame: Flame, stream: Stream, count: int) -> Iterator[FlameSamples]:
    """Yield exactly `count` finite points of the flame, a block at a time."""
    if not any(transform.weight for transform in flame.transforms):
        raise InputError("no transform can be picked. Make a weight more than zero.")
    transforms = (*flame.transforms, *list_symmetry_transforms(flame.symmetry))
    walkers = _Walkers(transforms, stream)
    # A longer game can afford to wait for maps that contract slowly.
    walkers.skip(min(_SETTLING + count // 3000, _LONGEST_SETTLING))
    walkers.multiply(min(1 + count // (16 * _SCOUTS), _MOST_COPIES))
    walkers.skip(_PARTING)
    while count > 0:
        # The yield stays outside this, or the caller's warnings would be silenced too.
        with np.errstate(all="ignore"):
            samples = _take_samples(flame, walkers, stream, min(count, _BLOCK))
        count -= len(samples.points)
        yield samples


def find_camera_frame(flame: Flame) -> Bounds | None:
    if flame.camera is None:
        return None
    x, y = flame.camera.center
    across, down = flame.camera.width / 2, flame.camera.height / 2
    return x - across, y - down, x + across, y + down


def find_frame(points: Points, symmetry: int) -> Bounds:
    """Frame a flame that has no camera, from some of its points."""
    lows, highs = np.quantile(points, [[0, _BEYOND], [1, 1 - _BEYOND]], axis=0)
    if abs(symmetry) > 2:
        highs = np.tile(np.quantile(norm(points), [1, 1 - 3 * _BEYOND])[:, None], 2)
        lows = -highs
    size = max((highs[1] - lows[1]).max(), 1e-9)
    low = np.where(lows[1] - lows[0] < _TIPS * size, lows[0], lows[1]) - _AIR * size
    high = np.where(highs[0] - highs[1] < _TIPS * size, highs[0], highs[1]) + _AIR * size
    # The frame is rounded, so that the last bits of sine and cosine cannot move it.
    places = 3 - int(np.floor(np.log10(size)))
    left, top, right, bottom = np.concatenate([low, high]).round(places).tolist()
    return left, top, right, bottom


def apply_transform(transform: Transform, x: Numbers, y: Numbers, stream: Stream) -> Pair:
    """Send the points through one transform."""
    inputs = Moved(*_apply_affine(transform.affine, x, y), transform, stream)
    for name in PRE_VARIATIONS:
        if weight := transform.variations.get(name):
            part_x, part_y = VARIATIONS[name](inputs)
            x, y = inputs.x + weight * part_x, inputs.y + weight * part_y
            inputs = Moved(x, y, transform, stream)
    sum_x, sum_y = np.zeros(len(x)), np.zeros(len(x))
    # They are sorted, so that the order in which they were written changes no random number.
    for name, weight in sorted(transform.variations.items()):
        if weight and name not in PRE_VARIATIONS:
            part_x, part_y = VARIATIONS[name](inputs)
            sum_x += weight * part_x
            sum_y += weight * part_y
    return _apply_affine(transform.post, sum_x, sum_y) if transform.post else (sum_x, sum_y)


class _Walkers:
    """Points in play. Each jump sorts them by transform, so that each transform gets a slice."""

    def __init__(self, transforms: tuple[Transform, ...], stream: Stream) -> None:
        self._transforms, self._stream = transforms, stream
        self._tickets = _make_tickets(transforms)
        self.x, self.y = self._scatter(_SCOUTS)
        self.colors = stream.take(_SCOUTS)
        #: The transform that each took last.
        self.last = np.zeros(_SCOUTS, dtype=np.int64)
        #: How many more jumps each must make before it counts.
        self.waits = np.zeros(_SCOUTS, dtype=np.int8)

    def multiply(self, copies: int) -> None:
        self.x, self.y = np.tile(self.x, copies), np.tile(self.y, copies)
        self.colors = np.tile(self.colors, copies)
        self.last = np.tile(self.last, copies)
        self.waits = np.tile(self.waits, copies)

    def skip(self, jumps: int) -> None:
        with np.errstate(all="ignore"):
            for _ in range(jumps):
                self.jump()

    def jump(self) -> None:
        """Move every walker, into new arrays."""
        choices = self._choose_transforms()
        order = np.argsort(choices, kind="stable")
        x, y, colors = self.x[order], self.y[order], self.colors[order]
        counts = np.bincount(choices, minlength=len(self._transforms))
        start = 0
        for transform, count in zip(self._transforms, counts.tolist(), strict=True):
            if count:
                part = slice(start, start + count)
                x[part], y[part] = apply_transform(transform, x[part], y[part], self._stream)
                colors[part] = _blend_colors(transform, colors[part])
                start += count
        self.x, self.y, self.colors = x, y, colors
        self.last = np.repeat(np.arange(len(counts)), counts)
        self.waits = self.waits[order]
        self.waits -= self.waits > 0
        self._restart_escaped()

    def _choose_transforms(self) -> _Choices:
        drawn = (self._stream.take(len(self.x)) * _TICKETS).astype(np.int64)
        if len(self._tickets) > _TICKETS:
            drawn += self.last * _TICKETS
        return self._tickets[drawn]

    def _restart_escaped(self) -> None:
        distances = np.abs(self.x) + np.abs(self.y)
        if distances.max() < _NEAR:
            return
        escaped = np.flatnonzero(~(distances < _ESCAPED))  # This catches NaN too.
        self.x[escaped], self.y[escaped] = self._scatter(len(escaped))
        self.waits[escaped] = _SETTLING
        if np.mean((distances < _NEAR) & (self.waits == 0)) < _FEWEST:
            raise _explain_escape()

    def _scatter(self, count: int) -> Pair:
        return 2 * self._stream.take(count) - 1, 2 * self._stream.take(count) - 1


def _make_tickets(transforms: tuple[Transform, ...]) -> _Choices:
    """List the transforms' numbers, each as often as its odds, to draw from.

    If the odds depend on the last transform, there is one such run for each transform.
    """
    weights = np.array([transform.weight for transform in transforms], dtype=float)
    linked = any(transform.chaos for transform in transforms)
    # The narrowest type sorts fastest.
    numbers = np.arange(len(weights), dtype=np.min_scalar_type(len(weights)))
    runs = []
    for number, transform in enumerate(transforms if linked else transforms[:1], start=1):
        odds = weights.copy()
        factors = (transform.chaos or ())[: len(odds)]
        odds[: len(factors)] *= factors
        if not odds.any():
            if transform.weight:
                raise InputError(
                    f"no transform can follow transform {number}. "
                    "Make one of its chaos weights more than zero."
                )
            odds = weights
        ends = np.rint(np.cumsum(odds) / odds.sum() * _TICKETS).astype(np.int64)
        runs.append(np.repeat(numbers, np.diff(ends, prepend=0)))
    return np.concatenate(runs)


def _take_samples(flame: Flame, walkers: _Walkers, stream: Stream, most: int) -> FlameSamples:
    steps = []
    for _ in range(math.ceil(most / len(walkers.x))):
        walkers.jump()
        x, y, colors = _view_walkers(flame, walkers, stream)
        usable = (walkers.waits == 0) & np.isfinite(x + y)
        steps.append((x, y, colors, walkers.last, usable))
    x, y, colors, last, usable = map(np.concatenate, zip(*steps, strict=True))
    kept = np.flatnonzero(usable)
    if not len(kept):
        raise _explain_escape()
    if len(kept) > most:
        # Take them from all over, since the walkers are sorted by transform.
        kept = kept[np.arange(most) * len(kept) // most]
    if len(kept) < len(x):
        x, y, colors, last = x[kept], y[kept], colors[kept], last[kept]
    return FlameSamples(
        np.column_stack([x, y]), np.clip(colors, 0, 1), _find_opacities(flame, last)
    )


def _view_walkers(
    flame: Flame, walkers: _Walkers, stream: Stream
) -> tuple[Numbers, Numbers, Numbers]:
    """Give the places where the walkers are drawn, and their colours."""
    x, y, colors = walkers.x, walkers.y, walkers.colors
    if final := flame.final:
        x, y = apply_transform(final, x, y, stream)
        colors = _blend_colors(final, colors)
        if final.opacity < 1:
            passes = stream.take(len(x)) < final.opacity
            x, y = np.where(passes, x, walkers.x), np.where(passes, y, walkers.y)
            colors = np.where(passes, colors, walkers.colors)
    if flame.camera and flame.camera.rotation:
        x, y = _apply_affine(make_turn(flame.camera.rotation, flame.camera.center), x, y)
    return x, y, colors


def _find_opacities(flame: Flame, last: Indices) -> Numbers | None:
    if all(transform.opacity == 1 for transform in flame.transforms):
        return None
    transforms = (*flame.transforms, *list_symmetry_transforms(flame.symmetry))
    opacities: Numbers = np.array([each.opacity**_OPACITY_POWER for each in transforms])[last]
    return opacities


def _apply_affine(affine: Affine, x: Numbers, y: Numbers) -> Pair:
    a, b, c, d, e, f = affine
    return a * x + c * y + e, b * x + d * y + f


def _blend_colors(transform: Transform, colors: Numbers) -> Numbers:
    return colors * (1 - transform.color_speed) + transform.color * transform.color_speed


def _explain_escape() -> InputError:
    return InputError(
        "this flame's points nearly all fly off to infinity. "
        "Make its affine coefficients or its variations' weights smaller."
    )

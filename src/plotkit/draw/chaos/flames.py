"""Fractal flames."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plotkit.draw.chaos.variations import VARIATIONS
from plotkit.draw.chaos.variations.moved import Moved, Pair
from plotkit.errors import InputError
from plotkit.formats.flame.model import Affine, Flame, Transform, symmetry_transforms, turn_about
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Indices, Numbers, Points, norm
from plotkit.recipe.schema.flame import PRE_VARIATIONS

# WAS geometry.flame.engine:
# Playing a flame: thousands of walkers jump at once, so that NumPy needs no compiler.

_Choices = NDArray[np.unsignedinteger[Any]]

#: About how many samples are yielded at a time.
_BLOCK = 1 << 17
#: A few walkers settle, and the rest start as their copies, which costs far fewer jumps.
_SCOUTS = 256
_MOST_COPIES = 64
#: Jumps in which copies of a scout go their own ways.
_PARTING = 6
#: Jumps before a walker that starts at random is on the attractor.
_SETTLING = 20
_LONGEST_SETTLING = 200
#: Past this, a walker starts again.
_ESCAPED = 1e10
#: The flame escapes when fewer than `_FEWEST` of its walkers are settled and this near.
_NEAR = 1e6
_FEWEST = 0.02
#: Odds are rounded to one part in this many, so that a choice is one look-up.
_TICKETS = 1 << 14
#: flam3 draws half the opacity a tenth as dense.
_OPACITY_POWER = math.log2(10)


@dataclass(frozen=True, eq=False)
class FlameSamples:
    #: With y down, and turned as the camera turns them.
    points: Points
    #: From 0 to 1.
    colors: Numbers
    #: What each point adds to the density, from 0 to 1. None, if each adds 1.
    opacities: Numbers | None


def play(flame: Flame, stream: Stream, count: int) -> Iterator[FlameSamples]:
    """Exactly `count` finite points of the flame, a block at a time."""
    if not any(transform.weight for transform in flame.transforms):
        raise InputError("no transform can be picked. Make a weight more than zero.")
    transforms = (*flame.transforms, *symmetry_transforms(flame.symmetry))
    walkers = _Walkers(transforms, stream)
    # A longer game can afford to wait for maps that contract slowly.
    walkers.skip(min(_SETTLING + count // 3000, _LONGEST_SETTLING))
    walkers.multiply(min(1 + count // (16 * _SCOUTS), _MOST_COPIES))
    walkers.skip(_PARTING)
    while count > 0:
        # Not around the yield, which would silence the caller's warnings too.
        with np.errstate(all="ignore"):
            samples = _take(flame, walkers, stream, min(count, _BLOCK))
        count -= len(samples.points)
        yield samples


def camera_frame(flame: Flame) -> Bounds | None:
    if flame.camera is None:
        return None
    x, y = flame.camera.center
    across, down = flame.camera.width / 2, flame.camera.height / 2
    return x - across, y - down, x + across, y + down


def apply(transform: Transform, x: Numbers, y: Numbers, stream: Stream) -> Pair:
    """Where one transform sends the points."""
    inputs = Moved(*_affine(transform.affine, x, y), transform, stream)
    for name in PRE_VARIATIONS:
        if weight := transform.variations.get(name):
            part_x, part_y = VARIATIONS[name](inputs)
            x, y = inputs.x + weight * part_x, inputs.y + weight * part_y
            inputs = Moved(x, y, transform, stream)
    sum_x, sum_y = np.zeros(len(x)), np.zeros(len(x))
    # Sorted, so that the order in which they were written changes no random number.
    for name, weight in sorted(transform.variations.items()):
        if weight and name not in PRE_VARIATIONS:
            part_x, part_y = VARIATIONS[name](inputs)
            sum_x += weight * part_x
            sum_y += weight * part_y
    return _affine(transform.post, sum_x, sum_y) if transform.post else (sum_x, sum_y)


class _Walkers:
    """Points in play. Each jump sorts them by transform, so that each transform gets a slice."""

    def __init__(self, transforms: tuple[Transform, ...], stream: Stream) -> None:
        self._transforms, self._stream = transforms, stream
        self._tickets = _tickets(transforms)
        self.x, self.y = self._anywhere(_SCOUTS)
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
        choices = self._choose()
        order = np.argsort(choices, kind="stable")
        x, y, colors = self.x[order], self.y[order], self.colors[order]
        counts = np.bincount(choices, minlength=len(self._transforms))
        start = 0
        for transform, count in zip(self._transforms, counts.tolist(), strict=True):
            if count:
                part = slice(start, start + count)
                x[part], y[part] = apply(transform, x[part], y[part], self._stream)
                colors[part] = _blend(transform, colors[part])
                start += count
        self.x, self.y, self.colors = x, y, colors
        self.last = np.repeat(np.arange(len(counts)), counts)
        self.waits = self.waits[order]
        self.waits -= self.waits > 0
        self._restart_escaped()

    def _choose(self) -> _Choices:
        drawn = (self._stream.take(len(self.x)) * _TICKETS).astype(np.int64)
        if len(self._tickets) > _TICKETS:
            drawn += self.last * _TICKETS
        return self._tickets[drawn]

    def _restart_escaped(self) -> None:
        distances = np.abs(self.x) + np.abs(self.y)
        if distances.max() < _NEAR:
            return
        escaped = np.flatnonzero(~(distances < _ESCAPED))  # NaN too
        self.x[escaped], self.y[escaped] = self._anywhere(len(escaped))
        self.waits[escaped] = _SETTLING
        if np.mean((distances < _NEAR) & (self.waits == 0)) < _FEWEST:
            raise _escape()

    def _anywhere(self, count: int) -> Pair:
        return 2 * self._stream.take(count) - 1, 2 * self._stream.take(count) - 1


def _tickets(transforms: tuple[Transform, ...]) -> _Choices:
    """Transforms' numbers, each as often as its odds: one run, or one after each transform."""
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


def _take(flame: Flame, walkers: _Walkers, stream: Stream, most: int) -> FlameSamples:
    steps = []
    for _ in range(math.ceil(most / len(walkers.x))):
        walkers.jump()
        x, y, colors = _view(flame, walkers, stream)
        usable = (walkers.waits == 0) & np.isfinite(x + y)
        steps.append((x, y, colors, walkers.last, usable))
    x, y, colors, last, usable = map(np.concatenate, zip(*steps, strict=True))
    kept = np.flatnonzero(usable)
    if not len(kept):
        raise _escape()
    if len(kept) > most:
        # From all over, since the walkers are sorted by transform.
        kept = kept[np.arange(most) * len(kept) // most]
    if len(kept) < len(x):
        x, y, colors, last = x[kept], y[kept], colors[kept], last[kept]
    return FlameSamples(np.column_stack([x, y]), np.clip(colors, 0, 1), _opacities(flame, last))


def _view(flame: Flame, walkers: _Walkers, stream: Stream) -> tuple[Numbers, Numbers, Numbers]:
    """Where the walkers are drawn, and in what colours."""
    x, y, colors = walkers.x, walkers.y, walkers.colors
    if final := flame.final:
        x, y = apply(final, x, y, stream)
        colors = _blend(final, colors)
        if final.opacity < 1:
            passes = stream.take(len(x)) < final.opacity
            x, y = np.where(passes, x, walkers.x), np.where(passes, y, walkers.y)
            colors = np.where(passes, colors, walkers.colors)
    if flame.camera and flame.camera.rotation:
        x, y = _affine(turn_about(flame.camera.rotation, flame.camera.center), x, y)
    return x, y, colors


def _opacities(flame: Flame, last: Indices) -> Numbers | None:
    if all(transform.opacity == 1 for transform in flame.transforms):
        return None
    transforms = (*flame.transforms, *symmetry_transforms(flame.symmetry))
    opacities: Numbers = np.array([each.opacity**_OPACITY_POWER for each in transforms])[last]
    return opacities


def _affine(affine: Affine, x: Numbers, y: Numbers) -> Pair:
    a, b, c, d, e, f = affine
    return a * x + c * y + e, b * x + d * y + f


def _blend(transform: Transform, colors: Numbers) -> Numbers:
    return colors * (1 - transform.color_speed) + transform.color * transform.color_speed


def _escape() -> InputError:
    return InputError(
        "this flame's points nearly all fly off to infinity. "
        "Make its affine coefficients or its variations' weights smaller."
    )


# WAS geometry.flame.framing:
# A frame for a flame that has no camera.

# Many flames thin out for ever, so this share of the points may lie beyond each side.
_BEYOND = 0.002
# A flame that ends within this share of its size beyond those is shown whole.
_TIPS = 0.12
_AIR = 0.02


def frame_round(points: Points, symmetry: int) -> Bounds:
    lows, highs = np.quantile(points, [[0, _BEYOND], [1, 1 - _BEYOND]], axis=0)
    if abs(symmetry) > 2:
        highs = np.tile(np.quantile(norm(points), [1, 1 - 3 * _BEYOND])[:, None], 2)
        lows = -highs
    size = max((highs[1] - lows[1]).max(), 1e-9)
    low = np.where(lows[1] - lows[0] < _TIPS * size, lows[0], lows[1]) - _AIR * size
    high = np.where(highs[0] - highs[1] < _TIPS * size, highs[0], highs[1]) + _AIR * size
    # Rounded, so that the last bits of sine and cosine cannot move it.
    places = 3 - int(np.floor(np.log10(size)))
    left, top, right, bottom = np.concatenate([low, high]).round(places).tolist()
    return left, top, right, bottom

"""A flame from a seed: one of a few builds, tried with new numbers until it looks well.

Transforms picked wholly at random nearly always give grey mush. Each build holds an arrangement
that is known to give structure, and leaves the rest to chance.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from plotkit.errors import InputError
from plotkit.geometry.flame.engine import play
from plotkit.geometry.flame.framing import frame_round
from plotkit.geometry.flame.model import Affine, Flame, Transform
from plotkit.geometry.invention.judging import Looks, looks_of, shortfall
from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.randomness import Stream

_MOST_TRIED = 45
_SAMPLE = 40_000
# These keep the plane in bounds, and fold it into veils and curls rather than dust.
_FOLDS = ("sinusoidal", "swirl", "polar", "handkerchief", "heart", "disc", "diamond", "ex", "julia")
_LENSES = ("bubble", "eyefish", "fisheye", "horseshoe", "cylinder")


def invent_flame(stream: Stream, symmetry: int | None) -> Flame:
    build = stream.pick(_BUILDS)
    best, least = None, np.inf
    for _ in range(_MOST_TRIED):
        flame = _finished(build(stream), symmetry)
        try:
            points = np.vstack([x.points for x in play(flame, Stream(0, "trial"), _SAMPLE)])
        except InputError:
            continue
        faults = _faults(looks_of(points, frame_round(points, flame.symmetry)), build is _spiral)
        if faults < least:
            best, least = flame, faults
        if faults == 0:
            break
    if best is None:
        raise InputError("this seed gives no flame worth drawing. Try another seed.")
    return best


def _faults(looks: Looks, is_spiral: bool) -> float:
    return shortfall(
        looks.spread - 0.18,
        0.45 - looks.spread,
        looks.detail - 0.33,
        looks.contrast - 0.42,
        0.04 - looks.cropped,
        looks.grain - (0.45 if is_spiral else 0.58),  # A spiral's order shows even in specks.
        0.24 - looks.haze,
    )


def _finished(flame: Flame, symmetry: int | None) -> Flame:
    """With weights that sum to 1, colours spread over the pens, and numbers short to write."""
    total = sum(transform.weight for transform in flame.transforms)
    last = max(len(flame.transforms) - 1, 1)
    transforms = tuple(
        replace(
            transform,
            affine=tuple(round(number, 3) + 0.0 for number in transform.affine),
            variations={name: round(weight, 3) for name, weight in transform.variations.items()},
            weight=round(transform.weight / total, 3),
            color=round(index / last, 3),
        )
        for index, transform in enumerate(flame.transforms)
    )
    return Flame(transforms, symmetry=symmetry or flame.symmetry)


def _turn(degrees: float, scale: float, x: float = 0, y: float = 0, squash: float = 1) -> Affine:
    cos, sin = cos_sin(degrees)
    return scale * cos, scale * sin, -scale * sin * squash, scale * cos * squash, x, y


def _anywhere(stream: Stream, low: float, high: float, shift: float, squash: float = 1) -> Affine:
    return _turn(
        stream.between(0, 360),
        stream.between(low, high),
        stream.between(-shift, shift),
        stream.between(-shift, shift),
        stream.between(squash, 1),
    )


def _bent(stream: Stream, names: tuple[str, ...]) -> dict[str, float]:
    share = stream.pick((1, 1, stream.between(0.3, 0.8)))
    bent = {stream.pick(names): share}
    return bent if share == 1 else bent | {"linear": 1 - share}


def _spiral(stream: Stream) -> Flame:
    """One gentle turn, taken most of the time, repeats a small seed round and inwards."""
    arms = stream.pick((1, 1, 2, 2, 3, 3, 5, 6))
    twist = stream.pick((-1, 1)) * stream.between(25, 50) / arms**0.8
    degrees = 360 / arms + twist
    if abs(degrees - 90) < 17:  # That makes four hooked arms, which can look like a swastika.
        degrees = 360 / arms - twist
    shrink = stream.between(0.86, 0.93) ** (1 / arms**0.6)
    turn = Transform(
        _turn(degrees, shrink), {"linear": 1}, weight=1 / (1.02 - shrink**2), color_speed=0.08
    )
    size = stream.between(0.16, 0.4)
    name = stream.pick((*_FOLDS, *_LENSES, "linear", "linear", "linear"))
    seed = Transform(
        _anywhere(stream, 0.7, 1.5, 0.4), {name: 1}, post=_turn(0, round(size, 3), 1), color_speed=1
    )
    return Flame((turn, seed))


def _julian(stream: Stream) -> Flame:
    """Roots of the plane set copies of the whole in rings, round a small lens."""
    transforms = [
        Transform(
            _anywhere(stream, 0.7, 1.1, 0.2),
            {stream.pick(("bubble", "bubble", "disc", "eyefish")): stream.between(0.15, 0.45)},
            weight=stream.between(0.15, 0.4),
        )
    ]
    for ring in range(stream.pick((1, 2, 2))):
        power = stream.pick((2, 2, 3, 3, 5, 6) if ring == 0 else (3, 5, 6, 7, 8, 10))
        name = stream.pick(("julian", "julian", "juliascope"))
        transforms.append(
            Transform(
                _anywhere(stream, 0.6, 1.2, 0.9),
                {name: stream.between(0.5, 1)},
                {f"{name}_power": power, f"{name}_dist": stream.pick((1, 1, -1, -0.5))},
                weight=stream.between(1, 2) if ring == 0 else stream.between(0.3, 0.8),
            )
        )
    return Flame(tuple(transforms))


def _rosette(stream: Stream) -> Flame:
    """Two folds, turned about the centre."""
    order = stream.pick((3, 4, 5, 5, 6, 6, 7, 8))
    folds = (
        Transform(
            _anywhere(stream, 0.3, 0.9, 1, 0.3), _bent(stream, (*_FOLDS, *_LENSES)), weight=weight
        )
        for weight in (1, stream.between(0.3, 1))
    )
    # Four hooked arms can look like a swastika, which a mirror prevents.
    mirrored = stream.chance(0.4) or order == 4
    return Flame(tuple(folds), symmetry=-order if mirrored else order)


def _plume(stream: Stream) -> Flame:
    """A long, slowly curling map with small offshoots: feathers, fronds and smoke."""
    bend = {
        "linear": 1,
        stream.pick((*_FOLDS[:-1], "spherical", "bubble")): stream.between(-0.08, 0.08),
    }
    degrees = stream.pick((-1, 1)) * stream.between(8, 45)
    stem = Transform(
        _turn(degrees, stream.between(0.82, 0.93), 0.3), bend, weight=6, color_speed=0.1
    )
    shoots = (
        Transform(
            _anywhere(stream, 0.2, 0.55, 1, 0.3),
            _bent(stream, (*_FOLDS, *_LENSES)),
            weight=0.7,
            color_speed=0.9,
        )
        for _ in range(stream.pick((1, 2, 2)))
    )
    return Flame((stem, *shoots), symmetry=stream.pick((1, 1, 1, -1, 2)))


def _veil(stream: Stream) -> Flame:
    """Two or three free folds."""
    folds = (
        Transform(
            _anywhere(stream, 0.5, 1.1, 0.9, 0.4),
            _bent(stream, (*_FOLDS, *_LENSES)),
            weight=stream.between(0.4, 1),
        )
        for _ in range(stream.pick((2, 2, 3)))
    )
    return Flame(tuple(folds), symmetry=stream.pick((-1, -1, -1, -2, 3)))


_BUILDS: tuple[Callable[[Stream], Flame], ...] = (_spiral, _julian, _rosette, _plume, _veil)
